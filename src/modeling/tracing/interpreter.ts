import type { AnyNode } from "acorn";
import type { ExpressionGraph } from "../../expression/graph.js";
import { Arithmetic } from "./arithmetic.js";
import { Environment } from "./environment.js";
import { evaluateExpression } from "./expressions.js";
import type { Allowance } from "./limits.js";
import { Memory } from "./memory.js";
import { OuterScope, type Scope } from "./outer-scope.js";
import { type FunctionSyntax, hoistedNames } from "./parse.js";
import { bind } from "./patterns.js";
import { executeAll } from "./statements.js";
import { Builtin, Cell, Closure, List, refuse, refuseAs, type Value } from "./values.js";

/** Runs JavaScript on values that may depend on the variables, recording what it computes in a graph. */
export class Interpreter {
  readonly arithmetic: Arithmetic;
  readonly memory: Memory;
  readonly outer: OuterScope;
  closureCount = 0;

  constructor(
    graph: ExpressionGraph,
    scope: Scope,
    readonly allowance: Allowance,
  ) {
    this.arithmetic = new Arithmetic(graph);
    this.memory = new Memory(this.arithmetic, allowance);
    this.outer = new OuterScope(scope, allowance);
  }

  evaluate(node: AnyNode, environment: Environment): Value {
    this.allowance.descend();
    const value = evaluateExpression(this, node, environment);
    this.allowance.ascend();
    return value;
  }

  lookUp(name: string, environment: Environment): Value {
    const cell = environment.find(name);
    return cell ? cell.value : this.outer.get(name);
  }

  closure(syntax: FunctionSyntax, environment: Environment): Closure {
    this.closureCount++;
    return new Closure(syntax, environment);
  }

  call(callee: Value, values: Value[], receiver?: Value): Value {
    this.allowance.descend();
    let result: Value;
    if (callee instanceof Closure) result = this.enter(callee, values, receiver);
    else if (callee instanceof Builtin && callee.call) result = callee.call(this as never, values);
    else refuseAs(callee, "a function");
    this.allowance.ascend();
    return result;
  }

  private enter(callee: Closure, values: Value[], receiver: Value): Value {
    const { memory } = this;
    const { syntax } = callee;
    if (syntax.async || syntax.generator) refuse("is or calls an async function or a generator");
    const target = memory.open();
    const environment = new Environment(callee.environment);
    const declare = (name: string, value: Value): unknown => environment.cells.set(name, new Cell(memory.now, value));
    if (syntax.type !== "ArrowFunctionExpression") {
      if (syntax.type === "FunctionExpression" && syntax.id) declare(syntax.id.name, callee);
      declare("this", receiver);
      declare("arguments", new List(memory.now, values));
    }
    for (const name of hoistedNames(syntax)) declare(name, undefined);
    syntax.params.forEach((parameter, index) => {
      if (parameter.type !== "RestElement") bind(this, parameter, values[index], environment, "declare");
      else bind(this, parameter.argument, memory.list(values.slice(index)), environment, "declare");
    });
    if (syntax.body.type !== "BlockStatement") return this.evaluate(syntax.body, environment);
    executeAll(this, syntax.body.body, environment, { name: "return", target });
    return memory.close(target);
  }
}
