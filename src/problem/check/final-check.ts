import { rowDot } from "../../linalg/sparse-matrix.js";
import { combine, scaled } from "../../linalg/vector.js";
import type { InterruptionCause } from "../budget.js";
import { Point } from "../point.js";
import { hasCrossedBounds, type Problem } from "../problem.js";
import type { Estimate } from "../reformulation/reformulation.js";
import { isLimit, type Status } from "../result.js";
import { INFEASIBILITY_TOLERANCE, measureInfeasibility } from "./infeasibility.js";
import { measureOptimality, type Optimality, USER_UNITS } from "./optimality.js";
import { isEndlessDescent } from "./ray.js";
import type { Tolerances } from "./stopping-test.js";

/** Why a method stopped. It is a claim, which the final check confirms or not. */
export type StopReason = "converged" | "unbounded" | "stalled" | InterruptionCause;

export interface Criteria extends Tolerances {
  readonly objectiveLimit: number;
}

/** What a point is. */
export interface Verdict extends Optimality {
  readonly status: Status;
  readonly point: Point;
}

/** The error up to which a point that cannot be improved is `acceptable`. */
const ACCEPTABLE_ERROR = 1e-4;

/** Evaluates the user's own problem, stated as a minimization, at a method's answer, and decides the status. */
export function finalCheck(problem: Problem, estimate: Estimate, reason: StopReason, criteria: Criteria): Verdict {
  const point = new Point(problem, estimate.x);
  const { tolerance, feasibilityTolerance } = criteria;
  const errorOf = (measured: Optimality): number => Math.max(measured.stationarity, measured.complementarity);
  let optimality = measureOptimality(point, estimate.multipliers);
  if (hasCrossedBounds(problem)) {
    const overlaps = [
      combine(problem.lower, -1, problem.upper),
      combine(problem.constraintLower, -1, problem.constraintUpper),
    ];
    const violation = overlaps.reduce(
      (worst, overlap) => overlap.reduce((a, b) => Math.max(a, b), worst),
      optimality.violation,
    );
    return { ...optimality, violation, status: "infeasible", point };
  }
  const isFeasible = optimality.violation <= feasibilityTolerance;

  const { hessian } = problem.functions;
  const ranToItsEnd = reason === "converged" || reason === "stalled";
  let terms: Float64Array | undefined;
  if (problem.gradientTerms && ranToItsEnd && isFeasible && errorOf(optimality) > tolerance) {
    terms = problem.gradientTerms(point.x);
    optimality = measureOptimality(point, estimate.multipliers, USER_UNITS, undefined, terms);
  }
  if (hessian && ranToItsEnd && isFeasible && optimality.stationarity > tolerance) {
    const matrix = hessian.allocate();
    hessian.evaluate(point.x, 1, scaled(-1, optimality.multipliers.constraints), matrix);
    optimality = measureOptimality(point, estimate.multipliers, USER_UNITS, matrix, terms);
  }

  const decide = (): Status => {
    const isEndless =
      point.objective <= -criteria.objectiveLimit || (estimate.ray && isEndlessDescent(point, estimate.ray));
    if (isEndless && isFeasibleToRounding(point, criteria)) return "unbounded";
    if (!point.isDefined) return isLimit(reason) ? reason : isInfeasible() ? "infeasible" : "evaluation-error";
    if (isFeasible && errorOf(optimality) <= tolerance) return "optimal";
    if (isLimit(reason) || reason === "evaluation-error") return reason;
    if (isFeasible) return errorOf(optimality) <= Math.max(ACCEPTABLE_ERROR, tolerance) ? "acceptable" : "stalled";
    return isInfeasible() ? "infeasible" : "stalled";
  };
  const isInfeasible = (): boolean =>
    reason === "infeasible" &&
    !isFeasible &&
    [estimate.multipliers, scaled(-1, point.excess)].some(
      (weights) => measureInfeasibility(point, weights) <= INFEASIBILITY_TOLERANCE,
    );
  return { ...optimality, status: decide(), point };
}

/** Far out along a ray, rounding alone violates a row by more than any absolute tolerance. */
export function isFeasibleToRounding(point: Point, { feasibilityTolerance }: Tolerances): boolean {
  if (point.largestViolation <= feasibilityTolerance) return true;
  const magnitudes = { ...point.jacobian, values: point.jacobian.values.map(Math.abs) };
  const size = point.x.map(Math.abs);
  return point.excess.every(
    (excess, i) => Math.abs(excess) <= feasibilityTolerance + 1e-12 * rowDot(magnitudes, i, size),
  );
}
