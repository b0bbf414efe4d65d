import type { Analysis } from "./analysis.js";
import { evaluateNode } from "./evaluate.js";

/** The values of the nodes that depend on parameters alone, kept up to date with an array that its owner may change. */
export class ParameterValues {
  /** Indexed by node. */
  readonly values: Float64Array;
  private readonly seen: Float64Array;
  private version = 0;
  private isComplete = false;

  constructor(
    private readonly analysis: Analysis,
    private readonly parameters: Float64Array = new Float64Array(0),
  ) {
    this.values = new Float64Array((analysis.fixedNodes.at(-1) ?? -1) + 1);
    this.seen = new Float64Array(parameters.length);
  }

  /** Brings `values` up to date. The number returned changes whenever they may have. */
  refresh(): number {
    const { parameters, seen, values } = this;
    for (let k = 0; k < seen.length; k++) if (!Object.is(parameters[k], seen[k])) this.isComplete = false;
    if (!this.isComplete) {
      this.version++;
      seen.set(parameters);
      for (const node of this.analysis.fixedNodes)
        values[node] = evaluateNode(this.analysis.folding.graph, node, values, [], seen);
      this.isComplete = true;
    }
    return this.version;
  }
}
