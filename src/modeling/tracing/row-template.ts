import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { GraphSample } from "./agreement.js";
import { type TraceOptions, trace, variableNodes } from "./trace.js";

/** A model `(t, x) => number`, traced once with the graph's parameters standing for `t`. */
export class RowTemplate {
  private constructor(
    readonly graph: ExpressionGraph,
    readonly output: NodeId,
  ) {}

  /** The template, or why there is none. `t` is a number if `predictors` is "scalar", and otherwise that many. */
  static trace(
    fn: unknown,
    predictors: number | "scalar",
    variables: number,
    options?: TraceOptions,
  ): RowTemplate | string {
    const graph = new ExpressionGraph();
    const row =
      predictors === "scalar" ? graph.parameter(0) : Array.from({ length: predictors }, (_, k) => graph.parameter(k));
    const { outputs, reason } = trace(fn, graph, [row, variableNodes(graph, variables)], options);
    if (!outputs) return reason;
    return outputs.length === 1 ? new RowTemplate(graph, outputs[0]) : "does not return one number";
  }

  /** Whether `real` is the template's value for this row at x. */
  agrees(row: ArrayLike<number>, x: ArrayLike<number>, real: number): boolean {
    return new GraphSample(this.graph, x, row).agrees([this.output], [real]);
  }
}
