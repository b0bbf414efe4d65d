import type { Problem } from "../problem.js";

/** A point and the multipliers of its constraints. Those of the bounds follow from them. */
export interface Estimate {
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
  /** A direction along which the objective is claimed to fall for ever. `undo` drops it. */
  readonly ray?: Float64Array;
}

/** A problem that stands for another, and the way back. */
export interface Reformulation {
  readonly problem: Problem;
  undo(estimate: Estimate): Estimate;
}

export function unchanged(problem: Problem): Reformulation {
  return { problem, undo: (estimate) => estimate };
}
