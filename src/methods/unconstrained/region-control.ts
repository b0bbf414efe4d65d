import { roundingNoise } from "../../globalization/rounding/rounding-noise.js";
import { reductionRatio } from "../../globalization/trust-region/reduction-ratio.js";
import type { Point } from "../../problem/point.js";
import { SUBPROBLEM_OPTION } from "../../subproblems/regularized/model-solvers.js";
import type { ModelStep } from "../../subproblems/regularized/step-control.js";
import { FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import type { Descent } from "./descent.js";
import type { Region } from "./region-shapes.js";

export const REGION_OPTIONS = {
  subproblem: SUBPROBLEM_OPTION,
  radius: numberOption(1, POSITIVE, "Δ₀: the first trust-region radius."),
  successRatio: numberOption(0.01, FRACTION, "η₁: the ratio ρ from which a step is a success."),
  growthRatio: numberOption(0.9, FRACTION, "η₂: the ratio from which the radius may grow."),
  sharpShrink: numberOption(0.0625, FRACTION, "γ₁: the factor on the radius after an undefined trial."),
  shrink: numberOption(0.25, FRACTION, "γ₂: the factor on the radius after any other failure."),
  growth: numberOption(2, { atLeast: 1 }, "γ₃: the most that the radius grows by."),
};

/** A step that has been tried. */
export interface RegionTrial extends ModelStep {
  readonly point: Point;
  /** ρ. */
  readonly ratio: number;
  /** ‖s‖ ≤ Δ. */
  readonly isInside: boolean;
  /** Inside, and ρ ≥ η₁. */
  readonly isSuccess: boolean;
  /** Why it cannot be accepted by any test. */
  readonly veto?: string;
}

const LARGEST_RADIUS = 1e100;

/** The radius Δ and the ceiling f_sup, with the rules for them that the filter-trust-region papers share. */
export class RegionControl {
  radius: number;

  constructor(
    private readonly descent: Descent<Region>,
    private readonly options: OptionValues<typeof REGION_OPTIONS>,
    public ceiling: number,
  ) {
    this.radius = options.radius;
  }

  /** Evaluates the objective at the trial, and the gradient unless the trial is above the ceiling. */
  evaluate(step: ModelStep, point: Point): RegionTrial {
    const { descent, options, ceiling } = this;
    let ratio = reductionRatio(descent.point.objective, point.objective, step.reduction);
    let veto = point.objective > ceiling + roundingNoise(ceiling) ? "above the ceiling" : undefined;
    if ((veto || ratio < options.successRatio) && descent.isHiddenProgress(point, step.reduction)) {
      ratio = 1; // Departure: the values are noise, and the gradient has spoken.
      veto = undefined;
    }
    if (!Number.isFinite(point.objective) || !(veto || point.isDifferentiable)) {
      ratio = -Infinity;
      veto = "undefined";
    }
    // Without the slack, rounding would put steps on the boundary outside it, and the radius would never change.
    const isInside = step.length <= this.radius * (1 + 1e-10);
    return { ...step, point, ratio, isInside, isSuccess: isInside && ratio >= options.successRatio, veto };
  }

  /** (2.7) of Gould, Sainvitu and Toint. A step that ignored the radius says nothing about it. */
  resize({ isInside, ratio, length }: RegionTrial, wasAccepted: boolean): void {
    const { successRatio, growthRatio, sharpShrink, shrink, growth } = this.options;
    if (!isInside) return;
    if (ratio >= growthRatio && wasAccepted) {
      this.radius = Math.min(LARGEST_RADIUS, Math.max(this.radius, growth * Math.min(length, this.radius)));
    } else if (!(ratio >= successRatio && wasAccepted)) {
      // Departure: skip the iterations that would only try the same rejected step again.
      do this.radius *= ratio > -Infinity ? shrink : sharpShrink;
      while (!wasAccepted && this.radius >= length && this.radius > 0);
    }
  }

  /** The columns of the log; `test` names the one that accepted the step. */
  details(filterSize: number, trial?: RegionTrial, test?: string): Record<string, number | string | undefined> {
    const model = trial && (trial.isConvex ? "convex" : "nonconvex");
    const { radius, ceiling } = this;
    return { radius, step: trial?.length, ratio: trial?.ratio, model, test, filter: filterSize, ceiling };
  }
}
