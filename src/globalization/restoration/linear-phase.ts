import { Degree } from "../../expression/functions.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { identityMatrix } from "../../linalg/symmetric-matrix.js";
import { combine, project } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import { linearRows } from "../../problem/reformulation/linear-rows.js";
import { ActiveSetSolver } from "../../subproblems/qp/active-set-solver.js";

export interface LinearStart {
  readonly point: Point;
  /** Present if the linear constraints are inconsistent: the multipliers that prove it. */
  readonly conflict?: Float64Array;
}

/** The point nearest to the start that meets the bounds and the linear constraints. */
export function satisfyLinearConstraints(problem: Problem, checkpoint: () => void): LinearStart {
  const start = new Point(problem, project(problem.start, problem.lower, problem.upper));
  const rows = linearRows(problem, start.x);
  if (!rows) return { point: start };

  const values = combine(rows.constant, 1, multiply(rows.matrix, start.x));
  const shifted = (bounds: Float64Array, absent: number): Float64Array =>
    bounds.map((bound, i) => (problem.functions.constraintDegree[i] === Degree.Linear ? bound - values[i] : absent));
  const [rowLower, rowUpper] = [
    shifted(problem.constraintLower, -Infinity),
    shifted(problem.constraintUpper, Infinity),
  ];
  if (rowLower.every((lower, i) => lower <= 1e-9 && rowUpper[i] >= -1e-9)) return { point: start };

  const size = start.x.length;
  const projection = new ActiveSetSolver({ checkpoint }).solve({
    hessian: identityMatrix(size),
    gradient: new Float64Array(size),
    matrix: rows.matrix,
    rowLower,
    rowUpper,
    lower: combine(problem.lower, -1, start.x),
    upper: combine(problem.upper, -1, start.x),
  });
  if (projection.status === "failed") return { point: start };
  const conflict = projection.status === "infeasible" ? projection.rowMultipliers : undefined;
  return { point: start.moved(projection.x), conflict };
}
