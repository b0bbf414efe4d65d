import { evaluateNode, evaluateNodes } from "../../expression/evaluate.js";
import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { Random } from "../../support/random.js";

const RELATIVE_TOLERANCE = 1e-12;

/** A traced graph's values at one point, to be compared with what the real functions return there. */
export class GraphSample {
  private readonly values: Float64Array;
  private disturbed?: Float64Array;

  constructor(
    private readonly graph: ExpressionGraph,
    private readonly x: ArrayLike<number>,
    private readonly parameters: ArrayLike<number> = [],
  ) {
    this.values = evaluateNodes(graph, x, parameters);
  }

  agrees(outputs: readonly NodeId[], real: ArrayLike<number>): boolean {
    return outputs.length === real.length && outputs.every((node, index) => this.agreesAt(node, real[index]));
  }

  private agreesAt(node: NodeId, real: number): boolean {
    const traced = this.values[node];
    if (!Number.isFinite(real) || !Number.isFinite(traced)) return Object.is(real, traced);
    const error = Math.abs(traced - real) - RELATIVE_TOLERANCE * Math.abs(real);
    if (error <= 0) return true;
    this.disturbed ??= this.disturb();
    return error <= Math.abs(this.disturbed[node] - traced);
  }

  /**
   * The graph rounds as the function does, except in `hypot`, `log2`, `log10` and powers. Cancellation can magnify
   * that without limit, so its effect is measured, by disturbing those nodes far more than rounding does.
   */
  private disturb(): Float64Array {
    const { graph } = this;
    const random = new Random(1);
    const values = new Float64Array(this.values.length);
    for (let node = 0; node < values.length; node++) {
      const operator = graph.operator[node];
      const isInexact = operator === Op.Sqrt || operator === Op.Log || operator === Op.Power;
      const factor = isInexact ? 1 + RELATIVE_TOLERANCE * random.normal() : 1;
      values[node] = factor * evaluateNode(graph, node, values, this.x, this.parameters);
    }
    return values;
  }
}
