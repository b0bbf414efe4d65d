import { Op } from "../../expression/operators.js";
import { quote } from "../../formats/file-errors.js";
import { suggest } from "../../support/spelling.js";
import { FormulaError, type FormulaSource, type Span } from "./formula-error.js";
import { FUNCTIONS, type StepWriter } from "./functions.js";
import { FormulaParser, STRAY_COMMA, type Syntax } from "./syntax.js";

/** One operation, on the results of earlier steps. `Op.Variable` marks the step of a name. */
export interface Step {
  readonly operator: Op;
  readonly operands: readonly number[];
  readonly weights: readonly number[];
  readonly value: number;
}

/** A name that a formula uses, and where it first does. */
export interface Name extends Span {
  readonly name: string;
  readonly step: number;
  /** Whether it only ever stands before a `^`, as the e of e^x does. */
  isOnlyBase: boolean;
}

export interface Side extends Span {
  readonly step: number;
}

/** A parsed formula: a list of steps that can be run any number of times, with the names bound anew each time. */
export interface Formula extends Span {
  readonly source: FormulaSource;
  readonly steps: readonly Step[];
  /** In order of first use. */
  readonly names: readonly Name[];
  /** One for a plain expression, two for `a <= b`, three for `a <= b <= c`. */
  readonly sides: readonly Side[];
  /** The comparisons between the sides: "=", "!=", "<=", ">=", "<" or ">". */
  readonly relations: readonly string[];
}

/** Parses a text that is one formula. */
export function parseFormula(source: FormulaSource): Formula {
  const parser = new FormulaParser(source);
  const syntax = parser.readFormula();
  if (!parser.isAtEnd) parser.unexpected();
  return toFormula(source, syntax);
}

export function toFormula(source: FormulaSource, syntax: Syntax): Formula {
  const writer = new FormulaWriter(source);
  const { terms, operators: relations } = chain(syntax, RELATIONS);
  const sides = terms.map((term) => ({ start: term.start, end: term.end, step: writer.write(term) }));
  const { start, end } = syntax;
  return { source, start, end, steps: writer.steps, names: [...writer.names.values()], sides, relations };
}

const RELATIONS = ["=", "!=", "<=", ">=", "<", ">"];
const ADDITIONS = ["+", "-"];
const PRODUCTS = ["*", "/"];
const CONNECTIVES = ["&&", "||"];
const OPERATORS: Readonly<Record<string, Op>> = {
  "*": Op.Multiply,
  "/": Op.Divide,
  "&&": Op.And,
  "||": Op.Or,
  "=": Op.Equal,
  "<": Op.Less,
  "<=": Op.LessOrEqual,
};

/** The terms of a run of these operators. Such a run leans left, and is as deep as it is long. */
function chain(syntax: Syntax, among: readonly string[]): { terms: Syntax[]; operators: string[] } {
  const terms: Syntax[] = [];
  const operators: string[] = [];
  let rest = syntax;
  for (; "left" in rest && among.includes(rest.operator); rest = rest.left) {
    terms.push(rest.right);
    operators.push(rest.operator);
  }
  return { terms: [rest, ...terms.reverse()], operators: operators.reverse() };
}

/** Turns syntax into steps. It recurses only as deeply as the parser let the formula nest. */
class FormulaWriter implements StepWriter {
  readonly steps: Step[] = [];
  readonly names = new Map<string, Name>();

  constructor(private readonly source: FormulaSource) {}

  apply(operator: Op, ...operands: number[]): number {
    return this.steps.push({ operator, operands, weights: [], value: 0 }) - 1;
  }

  number(value: number): number {
    return this.steps.push({ operator: Op.Constant, operands: [], weights: [], value }) - 1;
  }

  sum(operands: number[], weights: number[]): number {
    return this.steps.push({ operator: Op.Sum, operands, weights, value: 0 }) - 1;
  }

  write(syntax: Syntax, isBase = false): number {
    switch (syntax.type) {
      case "Literal":
        if (!Number.isFinite(syntax.value)) this.fail(syntax, "this number is too large.");
        return this.number(syntax.value);
      case "Identifier":
        return this.name(syntax.name, syntax, isBase);
      case "ParenthesizedExpression":
        return this.write(syntax.expression);
      case "UnaryExpression": {
        const operand = this.write(syntax.argument);
        if (syntax.operator === "!") return this.apply(Op.Not, operand);
        return syntax.operator === "-" ? this.sum([operand], [-1]) : operand;
      }
      case "BinaryExpression":
      case "LogicalExpression":
        if (syntax.operator !== "^") return this.run(syntax, syntax.operator);
        return this.apply(Op.Power, this.write(syntax.left, true), this.write(syntax.right));
      case "ConditionalExpression":
        return this.apply(
          Op.Select,
          ...[syntax.test, syntax.consequent, syntax.alternate].map((part) => this.write(part)),
        );
      case "CallExpression":
        return this.call(syntax.callee, syntax.arguments, syntax);
      case "MemberExpression":
        return this.call(syntax.object, [syntax.property], syntax);
      case "SequenceExpression":
        this.fail(syntax, STRAY_COMMA);
    }
  }

  private name(name: string, { start, end }: Span, isBase: boolean): number {
    const known = this.names.get(name) ?? { name, start, end, step: this.apply(Op.Variable), isOnlyBase: true };
    known.isOnlyBase &&= isBase;
    this.names.set(name, known);
    return known.step;
  }

  private run(syntax: Syntax, operator: string): number {
    const family = [ADDITIONS, PRODUCTS, CONNECTIVES].find((members) => members.includes(operator)) ?? RELATIONS;
    const { terms, operators } = chain(syntax, family);
    const operands = terms.map((term) => this.write(term));
    if (family === ADDITIONS) return this.sum(operands, [1, ...operators.map((sign) => (sign === "-" ? -1 : 1))]);
    if (family !== RELATIONS)
      return operands.reduce((left, right, k) => this.apply(OPERATORS[operators[k - 1]], left, right));
    // a < b < c means a < b and b < c.
    return operators
      .map((relation, k) => this.compare(relation, operands[k], operands[k + 1]))
      .reduce((left, right) => this.apply(Op.And, left, right));
  }

  private compare(relation: string, left: number, right: number): number {
    if (relation === "!=") return this.apply(Op.Not, this.apply(Op.Equal, left, right));
    if (relation.startsWith(">")) return this.apply(OPERATORS[relation.replace(">", "<")], right, left);
    return this.apply(OPERATORS[relation], left, right);
  }

  private call(callee: Syntax, given: Syntax[], whole: Span): number {
    if (callee.type !== "Identifier") this.fail(whole, "write * before a bracket to multiply.");
    const name = callee.name.toLowerCase().replace(/^math\./, "");
    const definition = FUNCTIONS.get(name);
    if (!definition) {
      const advice = name.length < 3 || name.startsWith("$") ? "" : ` ${suggest(name, [...FUNCTIONS.keys()])}`;
      this.fail(callee, `${quote(callee.name)} is not a function. To multiply, write * before the bracket.${advice}`);
    }
    const { arity } = definition;
    if (arity === "several" ? given.length < 2 : given.length !== arity) {
      const expected = arity === "several" ? "2 or more arguments" : `${arity} argument${arity > 1 ? "s" : ""}`;
      this.fail(whole, `${name} takes ${expected}, but has ${given.length}.`);
    }
    return definition.write(
      this,
      given.map((argument) => this.write(argument)),
    );
  }

  private fail(span: Span, reason: string): never {
    throw new FormulaError(this.source, span, reason);
  }
}
