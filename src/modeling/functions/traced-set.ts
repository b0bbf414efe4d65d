import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { clamp } from "../../linalg/vector.js";
import type { Domain } from "../../problem/differences/step-scales.js";
import { Random } from "../../support/random.js";
import { GraphSample } from "../tracing/agreement.js";
import type { Scope } from "../tracing/outer-scope.js";
import { trace, variableNodes } from "../tracing/trace.js";
import type { UserFunction } from "./user-function.js";

/** How far from the start the further points of comparison lie, as a share of each variable's magnitude. */
const PROBE_DISTANCES = [0.01, 0.3];

/** Below this `evaluationLimit`, checking a trace would take too large a share of the calls. */
export const LEAST_LIMIT_FOR_TRACING = 10;

/** The points besides the start at which a trace is compared with its function. */
export function probesNear(start: Float64Array, domain: Domain): Float64Array[] {
  const random = new Random(1);
  return PROBE_DISTANCES.map((distance) =>
    start.map((value, j) => {
      const move = distance * random.uniform(0.5, 1) * Math.max(Math.abs(value), domain.typical[j]);
      const isUpward = value + move <= domain.upper[j] && (value - move < domain.lower[j] || random.uniform() < 0.5);
      return clamp(isUpward ? value + move : value - move, domain.lower[j], domain.upper[j]);
    }),
  );
}

/** The user's functions that were traced into one graph, and agree with it wherever they have been compared. */
export class TracedSet {
  readonly graph = new ExpressionGraph();
  readonly outputs = new Map<UserFunction, NodeId[]>();
  /** Why a function is not among them, completing "it …". */
  readonly refusals = new Map<UserFunction, string>();

  constructor(candidates: readonly UserFunction[], scope: Scope | undefined, start: Float64Array, domain: Domain) {
    if (candidates.length === 0) return;
    const variables = variableNodes(this.graph, start.length);
    for (const user of candidates) {
      const { outputs, reason } = trace(user.declaration.fn, this.graph, [variables], { scope });
      if (outputs) this.outputs.set(user, outputs);
      else this.refusals.set(user, reason);
    }
    this.compareAt(start, "the start");
    for (const probe of probesNear(start, domain)) this.compareAt(probe, "a point near the start");
  }

  /** Calls each function at x, drops those that differ from the graph, and says whether all agreed. */
  compareAt(x: Float64Array, place: string): boolean {
    const { size } = this.outputs;
    if (size === 0) return true;
    const sample = new GraphSample(this.graph, x);
    for (const [user, outputs] of this.outputs) {
      if (sample.agrees(outputs, user.at(x))) continue;
      this.outputs.delete(user);
      this.refusals.set(user, `does not return what its source and options.scope say at ${place}`);
    }
    return this.outputs.size === size;
  }
}
