import type { ExpressionGraph } from "../../expression/graph.js";
import { type Fail, quote } from "../file-errors.js";
import { pastLimit } from "../limits.js";
import {
  binaryOperators,
  intrinsics,
  type Operation,
  type Operator,
  prefixOperators,
  type Typed,
} from "./fortran-operations.js";

/** What an expression is read against. */
export interface FortranScope {
  readonly graph: ExpressionGraph;
  readonly nestingLimit: number;
  readonly lookUp: (name: string) => Typed;
  /** Stands in for a name followed by brackets that is no intrinsic function. */
  readonly unknownCall: (name: string) => Typed;
  readonly fail: Fail;
}

/** An open bracket, with the function it belongs to, if any, and the number of values that were there before it. */
interface Bracket {
  readonly name: string;
  readonly valuesBefore: number;
}

/** Fortran ignores case, and blanks even inside a token. */
export function fortranText(text: string): string {
  return text.replace(/\s/g, "").toUpperCase();
}

/** Adds a Fortran 77 expression to the scope's graph, by Dijkstra's shunting-yard algorithm. */
export function parseFortran(source: string, scope: FortranScope): Typed {
  const text = fortranText(source);
  // A number (in 1.GT.X the dot is the operator's), a name with any bracket after it, or an operator.
  const tokens =
    /((?:\d+(?:\.(?![A-Z]{2,5}\.)\d*)?|\.\d+)(?:[ED][+-]?\d+)?)|([A-Z]\w*)(\()?|\.[A-Z]+\.|\*\*|[<>=/]=|./gs;
  const stack = new ShuntingYard(scope);
  let expectsValue = true;
  for (const [token, number, name, call] of text.matchAll(tokens)) {
    const unexpected = (): never => scope.fail(`unexpected ${quote(token)} in the expression ${quote(text)}`);
    if (!expectsValue) {
      if (token === ")") stack.closeBracket();
      else if (token === ",") stack.endArgument();
      else stack.pushBinary(binaryOperators.get(token) ?? unexpected(), token === "**");
      expectsValue = token !== ")";
    } else if (token === "(" || call !== undefined) {
      stack.push({ name: name ?? "", valuesBefore: stack.values.length });
    } else if (number !== undefined) {
      const node = scope.graph.constant(Number(number.replace("D", "E")));
      stack.values.push({ node, isInteger: /^\d+$/.test(number) });
      expectsValue = false;
    } else if (name !== undefined || token === ".TRUE." || token === ".FALSE.") {
      stack.values.push(
        name ? scope.lookUp(name) : { node: scope.graph.constant(Number(token === ".TRUE.")), isInteger: true },
      );
      expectsValue = false;
    } else {
      stack.push(prefixOperators.get(token) ?? unexpected());
    }
  }
  if (expectsValue) scope.fail(`the expression ${quote(text)} is incomplete`);
  if (stack.reduceToBracket() !== undefined) scope.fail(`a bracket is not closed in the expression ${quote(text)}`);
  return stack.values[0];
}

class ShuntingYard {
  readonly values: Typed[] = [];
  private readonly waiting: (Operator | Bracket)[] = [];

  constructor(private readonly scope: FortranScope) {}

  push(item: Operator | Bracket): void {
    const { nestingLimit, fail } = this.scope;
    if (this.waiting.push(item) > nestingLimit) fail(pastLimit("the expression nests", nestingLimit, "levels"));
  }

  pushBinary(operator: Operator, groupsToTheRight: boolean): void {
    this.reduce(operator.precedence + Number(groupsToTheRight));
    this.push(operator);
  }

  /** Applies the operators after the innermost open bracket, and returns that bracket. */
  reduceToBracket(): Bracket | undefined {
    this.reduce(0);
    return this.waiting.at(-1) as Bracket | undefined;
  }

  endArgument(): void {
    if (!this.reduceToBracket()?.name) this.scope.fail("a comma stands outside the arguments of a function");
  }

  closeBracket(): void {
    const { name, valuesBefore } = this.reduceToBracket() ?? this.scope.fail("a closing bracket has no opening one");
    this.waiting.pop();
    if (name === "") return;
    const count = this.values.length - valuesBefore;
    const intrinsic = intrinsics.get(name);
    if (intrinsic === undefined) {
      this.values.splice(valuesBefore, count, this.scope.unknownCall(name));
    } else if (intrinsic.operandCount === Infinity ? count < 2 : count !== intrinsic.operandCount) {
      this.scope.fail(`${name} cannot take ${count} argument${count === 1 ? "" : "s"}`);
    } else {
      this.apply(intrinsic, count);
    }
  }

  private reduce(precedence: number): void {
    for (
      let top = this.waiting.at(-1);
      top && "build" in top && top.precedence >= precedence;
      top = this.waiting.at(-1)
    ) {
      this.waiting.pop();
      this.apply(top, top.operandCount);
    }
  }

  private apply({ build, result }: Operation, count: number): void {
    const operands = this.values.splice(-count);
    const allIntegers = operands.every((operand) => operand.isInteger);
    const node = build(
      this.scope.graph,
      operands.map((operand) => operand.node),
      allIntegers,
    );
    this.values.push({ node, isInteger: result === "same" ? allIntegers : result === "integer" });
  }
}
