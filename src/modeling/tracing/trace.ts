import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Interpreter } from "./interpreter.js";
import { Allowance } from "./limits.js";
import { itemsOf } from "./members.js";
import type { Scope } from "./outer-scope.js";
import { Foreign, List, refuseAs, Unknown, Untraceable, type Value } from "./values.js";

/** The nodes of a function's answer, or why there are none, completing "it …". */
export type Trace =
  | { readonly outputs: NodeId[]; readonly reason?: undefined }
  | { readonly outputs?: undefined; readonly reason: string };

export interface TraceOptions {
  readonly scope?: Scope;
  /** Replaces the usual limit on work. */
  readonly steps?: number;
}

/**
 * Adds what `fn` computes to `graph`, by interpreting its source; `fn` itself is never called. Each input is an
 * argument: a number or an array of numbers. The source does not show everything, so compare the outputs with the
 * real function (`agreement.ts`) before trusting them.
 */
export function trace(
  fn: unknown,
  graph: ExpressionGraph,
  inputs: readonly (NodeId | readonly NodeId[])[],
  { scope = {}, steps }: TraceOptions = {},
): Trace {
  const inputCount = inputs.reduce<number>((count, input) => count + (typeof input === "number" ? 1 : input.length), 0);
  const interpreter = new Interpreter(graph, scope, new Allowance(inputCount, steps));
  const { size } = graph;
  const toValue = (input: NodeId | readonly NodeId[]): Value =>
    typeof input === "number" ? new Unknown(input) : interpreter.memory.list(input.map(toValue));
  const toNode = (value: Value): NodeId =>
    typeof value === "number" || (value instanceof Unknown && !value.isBoolean)
      ? interpreter.arithmetic.node(value)
      : refuseAs(value, "its answer");
  try {
    const answer = interpreter.call(interpreter.outer.resolve(new Foreign(fn)), inputs.map(toValue));
    return { outputs: answer instanceof List ? itemsOf(interpreter, answer).map(toNode) : [toNode(answer)] };
  } catch (error) {
    if (!(error instanceof Untraceable)) throw error;
    // Nothing refers to the nodes of a trace that failed.
    graph.size = size;
    return { reason: error.message };
  }
}

/** The nodes of the first `count` variables. */
export function variableNodes(graph: ExpressionGraph, count: number): NodeId[] {
  return Array.from({ length: count }, (_, index) => graph.variable(index));
}
