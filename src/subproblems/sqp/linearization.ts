import { multiply } from "../../linalg/sparse-matrix.js";
import { clamp, combine } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";

/** Where J·d must lie. */
export interface RowBounds {
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

/** The linearized constraints, with `constraints` in place of their values at the point if that is given. */
export function rowBoundsAt(point: Point, constraints = point.constraints): RowBounds {
  return {
    rowLower: combine(point.problem.constraintLower, -1, constraints),
    rowUpper: combine(point.problem.constraintUpper, -1, constraints),
  };
}

/** The steps that keep the point within its bounds, and within an ℓ∞ trust region. */
export function stepBoundsAt({ problem, x }: Point, radius = Infinity): { lower: Float64Array; upper: Float64Array } {
  const [lower, upper] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let j = 0; j < x.length; j++) {
    lower[j] = Math.max(problem.lower[j] - x[j], -radius);
    upper[j] = Math.min(problem.upper[j] - x[j], radius);
  }
  return { lower, upper };
}

/** `Point.excess` as the linearized constraints predict it after a step. */
export function excessAlong(point: Point, direction: Float64Array, bounds = rowBoundsAt(point)): Float64Array {
  const excess = multiply(point.jacobian, direction);
  for (let i = 0; i < excess.length; i++) excess[i] -= clamp(excess[i], bounds.rowLower[i], bounds.rowUpper[i]);
  return excess;
}
