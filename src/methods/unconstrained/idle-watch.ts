/** Steps in a row that may promise nothing above rounding error and reach no smaller gradient. */
const MOST_IDLE_STEPS = 12;

export const SMALL_STEP = "The step became too small.";
export const NO_CHANGE = "The objective no longer changes by more than its rounding error.";

/** Notices when a run only wanders within the rounding error of its objective. */
export class IdleWatch {
  private idleSteps = 0;
  private leastGradient = Infinity;

  /** The latest step promised nothing above rounding error. */
  get isIdle(): boolean {
    return this.idleSteps > 0;
  }

  /** To be asked once for each step. */
  hasStalled(isBelowRounding: boolean, gradientNorm: () => number): boolean {
    if (!isBelowRounding) {
      this.idleSteps = 0;
      this.leastGradient = Infinity;
      return false;
    }
    const norm = gradientNorm();
    this.idleSteps = norm < 0.9 * this.leastGradient ? 1 : this.idleSteps + 1;
    if (this.idleSteps === 1) this.leastGradient = norm;
    return this.idleSteps > MOST_IDLE_STEPS;
  }
}
