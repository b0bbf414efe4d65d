import { Degree } from "../../expression/functions.js";
import { rowDot, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import type { Problem } from "../problem.js";

/** The linear constraints as A·x + constant. The other rows are zero. */
export interface LinearRows {
  readonly matrix: SparseMatrix;
  readonly constant: Float64Array;
}

export function linearRows(problem: Problem, x: Float64Array): LinearRows | undefined {
  const { constraintDegree } = problem.functions;
  if (!constraintDegree.includes(Degree.Linear)) return undefined;
  const source = problem.functions.linearPart?.() ?? problem.functions;
  const matrix = withValues(problem.functions.jacobianPattern);
  const constraints = new Float64Array(matrix.rows);
  source.constraints(x, constraints);
  source.jacobian(x, matrix.values);
  const constant = constraints.map((value, i) => {
    if (constraintDegree[i] === Degree.Linear) return value - rowDot(matrix, i, x);
    matrix.values.fill(0, matrix.rowStart[i], matrix.rowStart[i + 1]);
    return 0;
  });
  return { matrix, constant };
}
