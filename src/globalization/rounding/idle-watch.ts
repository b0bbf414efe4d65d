/** Steps in a row that may gain nothing above rounding error and reach no smaller gradient. */
const MOST_IDLE_STEPS = 12;
/** The allowance for rounding lets a ratio test accept, for no gain, a step that promises up to 1/η₁ times as much. */
const DOUBTFUL_MULTIPLE = 100;

export const SMALL_STEP = "The step became too small.";
export const NO_CHANGE = "The objective no longer changes by more than its rounding error.";

/** An iterate, and the step that is about to be tried from it. */
export interface Prospect {
  readonly x: Float64Array;
  readonly objective: number;
  readonly predictedReduction: number;
  /** The rounding error of the objective. */
  readonly noise: number;
  gradientNorm(): number;
}

/** Notices when a run only wanders within the rounding error of its objective. */
export class IdleWatch {
  private idleSteps = 0;
  private leastGradient = Infinity;
  private leastObjective = Infinity;
  private previous?: Float64Array;

  /** The latest step promised nothing that counts. */
  get isIdle(): boolean {
    return this.idleSteps > 0;
  }

  /** To be asked once for each step. */
  hasStalled({ x, objective, predictedReduction, noise, gradientNorm }: Prospect): boolean {
    const isRetry = x === this.previous;
    this.previous = x;
    if (predictedReduction > noise) {
      if (predictedReduction > DOUBTFUL_MULTIPLE * noise || objective < this.leastObjective) {
        [this.idleSteps, this.leastGradient, this.leastObjective] = [0, Infinity, objective];
        return false;
      }
      if (isRetry) return false;
    }
    const norm = gradientNorm();
    this.idleSteps = norm < 0.9 * this.leastGradient ? 1 : this.idleSteps + 1;
    if (this.idleSteps === 1) this.leastGradient = norm;
    return this.idleSteps > MOST_IDLE_STEPS;
  }
}
