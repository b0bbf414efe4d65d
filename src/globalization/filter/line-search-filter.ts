import { decreasesEnough, type Origin, ROUNDOFF } from "../line-search/armijo.js";
import { type Envelope, Filter, isFinitePair, type Measures, pairOf } from "./filter.js";

/** The constants of Wächter and Biegler (2006), §2.3. */
export interface FilterConstants {
  /** γ_θ. */
  readonly violationMargin: number;
  /** γ_φ. */
  readonly objectiveMargin: number;
  /** δ. */
  readonly switchingFactor: number;
  /** s_θ. */
  readonly violationExponent: number;
  /** s_φ. */
  readonly slopeExponent: number;
  /** η_φ. */
  readonly armijoFactor: number;
  /** γ_α. */
  readonly minimumStepFactor: number;
  /** θ_min: only at or below this violation may the switching condition hold. Infinity leaves that to (19) alone. */
  readonly smallViolation: number;
  /** θ_max. */
  readonly largestViolation: number;
  /** The share of the objective that is put down to rounding in every comparison. */
  readonly roundoff: number;
}

/** The paper's values, for a start with this violation. */
export function standardFilterConstants(startViolation: number): FilterConstants {
  return {
    violationMargin: 1e-5,
    objectiveMargin: 1e-8,
    switchingFactor: 1,
    violationExponent: 1.1,
    slopeExponent: 2.3,
    armijoFactor: 1e-8,
    minimumStepFactor: 0.05,
    smallViolation: 1e-4 * Math.max(1, startViolation),
    largestViolation: 1e4 * Math.max(1, startViolation),
    roundoff: ROUNDOFF,
  };
}

export type Rejection = "undefined" | "violation too large" | "Armijo" | "no progress" | "filter";

/** Which trial points a filter line search accepts. Equation numbers are those of Wächter and Biegler (2006). */
export class LineSearchFilter {
  readonly filter = new Filter();

  constructor(readonly constants: FilterConstants) {}

  /** Sufficient progress in either measure, (18). */
  readonly envelope: Envelope = (trial, entry) => {
    const { violationMargin, objectiveMargin, roundoff } = this.constants;
    return (
      (entry.violation > 0 && trial.violation <= (1 - violationMargin) * entry.violation) ||
      trial.objective - entry.objective <= roundoff * Math.abs(entry.objective) - objectiveMargin * entry.violation
    );
  };

  /** The switching condition (19): the step promises more for the objective than there is violation to remove. */
  isSwitching({ violation, slope }: Origin, length: number): boolean {
    const { switchingFactor, violationExponent, slopeExponent } = this.constants;
    return slope < 0 && length * (-slope) ** slopeExponent > switchingFactor * violation ** violationExponent;
  }

  /** The Armijo condition (20). */
  decreasesEnough(origin: Origin, trial: Measures, length: number): boolean {
    const { armijoFactor, roundoff } = this.constants;
    return decreasesEnough(origin.objective, trial.objective, armijoFactor * length * origin.slope, roundoff);
  }

  /** Why the trial, a step of this length from the origin, is not acceptable; undefined if it is. */
  rejection(origin: Origin, trial: Measures, length: number): Rejection | undefined {
    if (trial.violation > this.constants.largestViolation) return "violation too large";
    if (!isFinitePair(trial)) return "undefined";
    if (origin.violation <= this.constants.smallViolation && this.isSwitching(origin, length)) {
      if (!this.decreasesEnough(origin, trial, length)) return "Armijo";
    } else if (!this.envelope(trial, origin)) {
      return "no progress";
    }
    return this.filter.accepts(trial, this.envelope) ? undefined : "filter";
  }

  /** Notes an accepted step. The origin joins the filter unless the step was one for the objective, (22). */
  record(origin: Origin, trial: Measures, length: number): void {
    if (this.isSwitching(origin, length) && this.decreasesEnough(origin, trial, length)) return;
    this.filter.add(pairOf(origin));
  }

  /** α_min of (23): below it the linear models promise too little for any test to pass. It is 0 at feasible points. */
  minimumStep({ violation, slope }: Origin): number {
    const { violationMargin, objectiveMargin, switchingFactor, violationExponent, slopeExponent } = this.constants;
    let length = violationMargin;
    if (slope < 0) length = Math.min(length, (objectiveMargin * violation) / -slope);
    if (slope < 0 && violation <= this.constants.smallViolation) {
      length = Math.min(length, (switchingFactor * violation ** violationExponent) / (-slope) ** slopeExponent || 0);
    }
    return this.constants.minimumStepFactor * length;
  }
}
