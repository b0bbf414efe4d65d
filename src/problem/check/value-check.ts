import { Degree, type Functions } from "../../expression/functions.js";
import { indicesWhere, scatter } from "../../linalg/indices.js";
import { hasCrossedBounds, type Problem } from "../problem.js";
import type { Estimate } from "../reformulation/reformulation.js";
import type { Status } from "../result.js";
import { type Criteria, finalCheck, type StopReason, type Verdict } from "./final-check.js";
import type { Optimality, Units } from "./optimality.js";

/** The functions of which a method may be given values only. */
export type ValuesOnly = "objective" | "all";

/**
 * The problem as presolve, scaling and the final check see it on behalf of a derivative-free method. Whoever asks
 * for a forbidden derivative gets zeros, and the request never reaches the user's functions.
 */
export function withValuesOnly(problem: Problem, which: ValuesOnly): Problem {
  const { objective, constraints, jacobian, jacobianPattern, constraintDegree, explain } = problem.functions;
  const hidden = (_: Float64Array, out: Float64Array): void => void out.fill(0);
  const functions: Functions = {
    objectiveDegree: Degree.General,
    constraintDegree: constraintDegree.map(() => Degree.General),
    jacobianPattern,
    objective,
    constraints,
    gradient: hidden,
    jacobian: which === "all" ? hidden : jacobian,
    explain,
  };
  return { ...problem, functions, gradientTerms: undefined };
}

/**
 * The final check without derivatives. The values are the user's own, and feasibility is judged from them; the
 * rest is the method's verdict, with the figures that it `measured` on its models in the working problem's `units`.
 */
export function valueCheck(
  problem: Problem,
  estimate: Estimate,
  reason: StopReason | "acceptable",
  criteria: Criteria,
  measured?: Optimality,
  units?: Units,
): Verdict {
  const verdict = finalCheck(problem, estimate, reason === "acceptable" ? "stalled" : reason, criteria);
  const { lower, upper } = problem;
  const free = indicesWhere(lower.length, (j) => lower[j] < upper[j]);
  const bounds = new Float64Array(lower.length);
  if (measured && units) {
    const unscaled = measured.multipliers.bounds.map(
      (value, j) => (value * (units.variables?.[j] ?? 1)) / units.objective,
    );
    scatter(unscaled, free, bounds);
  }
  const unmeasured = free.length === 0 ? 0 : Number.NaN;

  const decide = (): Status => {
    if (hasCrossedBounds(problem) || verdict.status === "unbounded" || !verdict.point.isDefined) return verdict.status;
    const isFeasible = verdict.violation <= criteria.feasibilityTolerance;
    if (reason === "converged" || reason === "acceptable") {
      return isFeasible ? (reason === "converged" ? "optimal" : reason) : "stalled";
    }
    return reason === "unbounded" || (reason === "infeasible" && isFeasible) ? "stalled" : reason;
  };
  return {
    ...verdict,
    status: decide(),
    stationarity: measured?.stationarity ?? unmeasured,
    complementarity: measured?.complementarity ?? unmeasured,
    multipliers: { constraints: verdict.multipliers.constraints, bounds },
  };
}
