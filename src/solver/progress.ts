import type { Trial } from "../globalization/filter/filter.js";

/** The state after an iteration, in the user's own terms. */
export interface Progress {
  /** Counted over all attempts. An attempt's starting point has the number of the iteration before it. */
  readonly iteration: number;
  /** The index of the attempt in the result's `attempts`. */
  readonly attempt: number;
  readonly method: string;
  /** Why this attempt is being made. */
  readonly reason: string;
  readonly seconds: number;
  readonly x: number[];
  readonly multipliers: number[];
  /** NaN where the method had no need to evaluate it. */
  readonly objective: number;
  /** The largest violation of a constraint. */
  readonly violation: number;
  /** The method's measure of first-order error; NaN where it has none. */
  readonly stationarity: number;
  /** What is particular to the method, such as its radius or step type. */
  readonly details: Readonly<Record<string, number | string | undefined>>;
  /** The points tried in this iteration, in the method's own (scaled) measures. */
  readonly trials: readonly Trial[];
  /** The filter's entries, in the same measures. */
  readonly filter: readonly Trial[];
  /** The method has set the problem aside to restore feasibility, so the trials may be in other measures. */
  readonly isRestoring: boolean;
}
