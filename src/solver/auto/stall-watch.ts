import type { Standing } from "../attempt.js";
import { isUnmoved } from "./doubts.js";

/** Each variable with the last one before it that has its value. */
function equalPairs(x: Float64Array): [number, number][] {
  const pairs: [number, number][] = [];
  const lastWith = new Map<number, number>();
  x.forEach((value, j) => {
    const earlier = lastWith.get(value);
    if (earlier !== undefined) pairs.push([earlier, j]);
    lastWith.set(value, j);
  });
  return pairs;
}

/** Follows an attempt, and says when it has stopped making headway. */
export class StallWatch {
  /** The largest magnitude of the objective on the way. */
  objectiveSize = 0;
  /** The first iterate, with NaN for each variable that has since moved. */
  private unmoved?: Float64Array;
  /** The pairs of variables that have been equal at every iterate. */
  private twins?: [number, number][];
  private iterations = 0;
  private lastProgress = 0;
  private violation = Infinity;
  private error = Infinity;
  private objective = Infinity;

  constructor(
    /** The most iterations without clear progress. */
    private readonly patience: number,
    private readonly feasibilityTolerance: number,
    watchesTwins: boolean,
  ) {
    if (!watchesTwins) this.twins = [];
  }

  get isStalled(): boolean {
    return this.iterations - this.lastProgress > this.patience;
  }

  get hasUnmovedVariable(): boolean {
    return this.unmoved?.some((value) => !Number.isNaN(value)) ?? true;
  }

  get hasTwinVariables(): boolean {
    return this.twins !== undefined && this.twins.length > 0;
  }

  readonly giveUp = ({
    objective,
    violation,
    iteration: { point, error = Infinity },
  }: Standing): string | undefined => {
    this.iterations++;
    this.unmoved ??= point.x.slice();
    for (let j = 0; j < point.x.length; j++) if (!isUnmoved(point.x[j], this.unmoved[j])) this.unmoved[j] = Number.NaN;
    this.twins = (this.twins ?? equalPairs(point.x)).filter(([a, b]) => isUnmoved(point.x[a], point.x[b]));
    if (Number.isFinite(objective)) this.objectiveSize = Math.max(this.objectiveSize, Math.abs(objective));
    // Each record moves only on a clear gain, so that many small gains add up to one.
    if (violation < 0.9 * this.violation && this.violation > this.feasibilityTolerance) {
      this.violation = violation;
      this.lastProgress = this.iterations;
    }
    if (Math.max(error, violation) < 0.5 * this.error) {
      this.error = Math.max(error, violation);
      this.lastProgress = this.iterations;
    }
    if (violation <= 1e-2 && objective + 0.01 * Math.abs(objective) < this.objective) {
      this.objective = objective;
      this.lastProgress = this.iterations;
    }

    return this.isStalled ? `It made no clear progress in ${this.patience} iterations.` : undefined;
  };
}
