import type { StoppingTest } from "../../problem/check/stopping-test.js";
import type { Point } from "../../problem/point.js";

/**
 * Near a solution the objective's change can drown in its rounding error, so that no test on values can accept a
 * step. Such a step is good if it keeps the point feasible and clearly lowers the first-order error.
 */
export function isProgressBelowRounding(
  test: StoppingTest,
  from: Point,
  to: Point,
  predictedReduction: number,
  multipliers: Float64Array,
): boolean {
  const noise = 1e-10 * Math.max(test.units.objective, Math.abs(from.objective));
  if (!(Math.abs(predictedReduction) <= noise && test.isFeasible(to) && to.objective - from.objective <= noise))
    return false;
  return to.isDifferentiable && test.assess(to, multipliers).error <= 0.5 * test.assess(from, multipliers).error;
}

/** What rounding may add to a difference of objective values of this size. */
export function roundingNoise(value: number): number {
  return 10 * Number.EPSILON * Math.max(1, Math.abs(value));
}
