import { clamp } from "../../linalg/vector.js";
import type { Direction, Iterate } from "./barrier-iterate.js";
import type { Residuals } from "./residuals.js";

/** κ_ε. */
const SUBPROBLEM_TOLERANCE = 10;
/** κ_μ. */
const LINEAR_DECREASE = 0.2;
/** θ_μ. */
const SUPERLINEAR_POWER = 1.5;
/** How many earlier errors a free iterate is compared with. */
const REFERENCE_COUNT = 4;
/** The share of the largest of them that it must get below. */
const REQUIRED_PROGRESS = 0.9999;
/** μ stays above this multiple of the share of the first infeasibility that remains. */
const INFEASIBILITY_GUARD = 0.01;

/**
 * The barrier parameter μ. It is either monotone, falling by (7) each time its barrier problem is solved, or adaptive
 * in the manner of Nocedal, Wächter and Waltz (2009): free to change at every iteration for as long as the error
 * keeps falling, and monotone in between.
 */
export class BarrierParameter {
  isFree: boolean;
  /** μ need not fall below this. */
  floor = 1e-30;
  private readonly references: number[] = [];
  private first?: { readonly averageGap: number; readonly infeasibility: number };

  constructor(
    public value: number,
    private readonly isAdaptive: boolean,
  ) {
    this.isFree = isAdaptive;
  }

  /** Whether the barrier problem for the current μ is solved well enough to leave it. */
  isSolved(residuals: Residuals): boolean {
    return residuals.error(this.value) <= SUBPROBLEM_TOLERANCE * this.value;
  }

  /** Chooses the mode for a new iterate, and in monotone mode μ too. `isStuck`: the last step achieved nothing. */
  update(residuals: Residuals, isStuck: boolean): void {
    const { references } = this;
    const error = residuals.error(0);
    const progresses =
      !isStuck && (references.length < REFERENCE_COUNT || error <= REQUIRED_PROGRESS * Math.max(...references));
    if (this.isAdaptive && progresses) {
      this.isFree = true;
      if (references.push(error) > REFERENCE_COUNT) references.shift();
      return;
    }
    if (this.isFree) {
      this.isFree = false;
      this.value = this.limited(0.8 * residuals.averageGap, residuals);
      return;
    }
    for (let isForced = isStuck; this.value > this.floor && (isForced || this.isSolved(residuals)); isForced = false) {
      this.value = Math.max(this.floor, Math.min(LINEAR_DECREASE * this.value, this.value ** SUPERLINEAR_POWER));
    }
  }

  /** Mehrotra's (1992) rule: the more the step for μ = 0 would shrink the products gap·z, the smaller μ. */
  probe({ primal, duals }: Iterate, residuals: Residuals, affine: Direction): void {
    const { gaps } = primal;
    const { variable, sign } = primal.form.bounds;
    const primalLength = Math.min(1, affine.primalReach);
    const dualLength = Math.min(1, affine.dualReach);
    let total = 0;
    for (let b = 0; b < gaps.length; b++) {
      total +=
        (gaps[b] + primalLength * sign[b] * affine.values[variable[b]]) * (duals[b] + dualLength * affine.duals[b]);
    }
    const centering = clamp((total / residuals.totalGap) ** 3, 1e-6, 1); // σ
    if (centering > 0) this.value = this.limited(centering * residuals.averageGap, residuals);
  }

  /** A μ that outran the infeasibility would pin the iterates to bounds which they may yet have to leave. */
  private limited(value: number, { primalError, dualError, averageGap }: Residuals): number {
    const infeasibility = Math.max(primalError, dualError);
    this.first ??= { averageGap, infeasibility: Math.max(1, infeasibility) };
    const least = Math.min((INFEASIBILITY_GUARD * infeasibility) / this.first.infeasibility, averageGap);
    return Math.max(this.floor, Math.min(Math.max(value, least), 1e3 * this.first.averageGap));
  }
}
