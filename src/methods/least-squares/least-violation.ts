import { scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Iteration, MethodRun, Outcome } from "../method.js";
import type { ResidualDescent, ResidualStep } from "./residual-descent.js";

export interface Goal {
  /** Whether the iterate is close enough to a root. */
  isMet(): boolean;
  /** ε_d. */
  readonly gradientTolerance: number;
  describe(step: ResidualStep): Iteration;
}

/** Runs ARC(S) on a problem's equations until the goal is met, or else returns the claim that it cannot be. */
export function* reduceViolation(descent: ResidualDescent, goal: Goal): MethodRun<Outcome | undefined> {
  const infeasible = (point: Point, note?: string): Outcome => {
    return { reason: "infeasible", point, multipliers: scaled(-1, point.excess), note };
  };
  while (!goal.isMet()) {
    const { point, scaledGradientNorm } = descent.iterate;
    // Departure: (3.1) would call a gentle slope or a hilltop infeasible. The model must have nothing left to offer.
    const isStationary = scaledGradientNorm <= goal.gradientTolerance && !descent.hasNegativeCurvature();
    if (isStationary && descent.isIdle) return infeasible(point);
    const step = descent.advance();
    if (step.stall) return infeasible(point, isStationary ? undefined : step.stall);
    yield goal.describe(step);
  }
  return undefined;
}
