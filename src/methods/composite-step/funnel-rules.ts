import type { Measures } from "../../globalization/filter/filter.js";
import { Funnel } from "../../globalization/funnel/funnel.js";
import { reductionRatio } from "../../globalization/trust-region/reduction-ratio.js";
import type { FunnelOptions } from "./funnel-options.js";
import type { FunnelLimits, FunnelStep } from "./funnel-step.js";

/** A trial step as Section 2.5 sees it. */
export interface FunnelVerdict {
  readonly type: "f" | "c";
  readonly step: FunnelStep;
  /** v at the iterate and at the trial. */
  readonly before: number;
  readonly after: number;
  /** ρᶠ or ρᶜ. */
  readonly ratio: number;
  /** Absent if the trial is accepted. */
  readonly rejection?: string;
}

/**
 * The f- and c-iterations of Sampaio and Toint (2015): Section 2.5, with the radius rules of Algorithm 4.1.
 * Violations are v = ½‖C‖². Repair: lengths are in the ∞-norm, or a rejection need not shrink a box.
 */
export class FunnelRules implements FunnelLimits {
  /** Δᶠ. */
  objectiveRadius: number;
  /** Δᶜ. */
  violationRadius: number;
  private readonly funnel: Funnel;

  constructor(
    private readonly options: FunnelOptions,
    firstViolation: number,
  ) {
    const { radius, largestRadius, funnelFloor, funnelFactor, funnelShare, funnelGainShare } = options;
    this.objectiveRadius = this.violationRadius = Math.min(radius, largestRadius);
    this.funnel = new Funnel(Math.max(funnelFloor, funnelFactor * firstViolation), funnelShare, funnelGainShare);
  }

  get radius(): number {
    return Math.min(this.objectiveRadius, this.violationRadius); // (2.19)
  }

  get violationBound(): number {
    return this.funnel.bound;
  }

  /** Changes nothing. The trial's objective is read only if the verdict depends on it. */
  judge(step: FunnelStep, iterate: Measures, trial: Measures): FunnelVerdict {
    const { acceptedRatio, violationShare } = this.options;
    const [before, after] = [iterate.violation, trial.violation];
    const isObjectiveType = step.aimsAtObjective && this.funnel.admits(after); // (2.35)
    const ratio = isObjectiveType
      ? reductionRatio(iterate.objective, trial.objective, step.objectiveReduction) // (2.37)
      : (before - after) / step.violationReduction;
    const gainsEnough = step.normalLength > 0 && step.violationReduction >= violationShare * step.normalReduction; // (2.38)

    let rejection: string | undefined;
    if (!Number.isFinite(after)) rejection = "undefined";
    else if (!this.funnel.admits(after)) rejection = "funnel";
    else if (!isObjectiveType && !(gainsEnough && after < before && ratio >= acceptedRatio)) rejection = "violation";
    else if (!Number.isFinite(trial.objective)) rejection = "undefined";
    else if (ratio < acceptedRatio) rejection = "objective";
    return { type: isObjectiveType ? "f" : "c", step, before, after, ratio, rejection };
  }

  /** Steps 6.2 and 7.2: the radii and the funnel after a success. */
  accept(verdict: FunnelVerdict): void {
    const { type, step, before, after, ratio } = verdict;
    const { goodRatio, roomShare, growthFactor, largestRadius } = this.options;
    const grown = (radius: number, length: number): number =>
      Math.min(Math.max(growthFactor * length, radius), largestRadius);
    if (type === "f" && ratio >= goodRatio) this.objectiveRadius = grown(this.objectiveRadius, step.length);
    if (type === "f" ? after < roomShare * this.funnel.bound : ratio >= goodRatio) {
      this.violationRadius = grown(this.violationRadius, this.violationLength(step));
    }
    if (type === "c") this.funnel.tighten(before, after); // (2.39)
  }

  /** After a move outside the paper's rules that lowered v: the funnel narrows, and the radii start afresh. */
  jump(before: number, after: number): void {
    this.funnel.tighten(before, after);
    this.objectiveRadius = this.violationRadius = Math.min(this.options.radius, this.options.largestRadius);
  }

  /** Steps 6.5 and 7.5: the radius after a failure. */
  shrink({ type, step }: FunnelVerdict): void {
    const { shrinkFactor } = this.options;
    if (type === "f") this.objectiveRadius = shrinkFactor * step.length;
    else this.violationRadius = shrinkFactor * (this.violationLength(step) || this.violationRadius);
  }

  /**
   * Δᶜ bounds the whole step by (2.19), and yet the paper sets it from ‖n‖, which is 0 along linear constraints.
   * Our variant sets it from ‖d‖.
   */
  private violationLength({ length, normalLength }: FunnelStep): number {
    return this.options.violationRadiusFollows === "step" ? length : normalLength;
  }
}
