import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { columnNorms } from "../../linalg/sparse-sizes.js";
import { compress } from "../../subproblems/least-squares/damped-model.js";

/** (JᵀJ)⁻¹ as far as it exists. */
export interface InverseCurvature {
  readonly rank: number;
  /** The pseudo-inverse, whose entries mean something only between parameters that are determined. */
  readonly matrix: number[][];
  /** Whether each parameter takes part in a combination that has no effect. */
  readonly isUndetermined: boolean[];
  readonly norms: Float64Array;
}

/**
 * From the singular values of J with its columns scaled to unit length, so that units do not matter and JᵀJ is never
 * formed. Those below `resolution` count as 0. The columns of held parameters are left out.
 */
export function invertCurvature(
  jacobian: SparseMatrix,
  isHeld: readonly boolean[],
  resolution: number,
): InverseCurvature {
  const norms = columnNorms(jacobian);
  const scales = norms.map((norm, j) => (isHeld[j] || norm === 0 ? Infinity : norm));
  const pairs = compress(jacobian, scales).singularPairs();
  const kept = pairs.filter(({ value }) => value > resolution);
  const lost = pairs.filter(({ value }) => !(value > resolution));
  const entry = (i: number, j: number): number =>
    kept.reduce((sum, { value, vector }) => sum + (vector[i] * vector[j]) / value ** 2, 0) / scales[i] / scales[j];
  return {
    rank: kept.length,
    matrix: isHeld.map((_, i) => isHeld.map((_, j) => entry(Math.min(i, j), Math.max(i, j)))),
    isUndetermined: isHeld.map((held, j) => !held && lost.some(({ vector }) => vector[j] ** 2 > resolution)),
    norms,
  };
}
