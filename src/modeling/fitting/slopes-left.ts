import { multiplyTransposed, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { columnNorms, termSizes } from "../../linalg/sparse-sizes.js";
import { norm2 } from "../../linalg/vector.js";
import type { Domain } from "../../problem/differences/step-scales.js";

export interface SlopesLeft {
  /** For each parameter, the part of the residuals that moving it alone would remove, as a share of the data's size. */
  readonly shares: Float64Array;
  /** Whether it is on a bound, or is pressed against one that it has all but reached. */
  readonly isHeld: boolean[];
}

/**
 * Stationarity in the units of the data. The final check's tolerance is absolute for slopes below 1, so on its own it
 * would pass any fit to tiny numbers, and a parameter that has run off to where it has almost no effect.
 */
export function slopesLeft(
  x: Float64Array,
  residuals: Float64Array,
  jacobian: SparseMatrix,
  dataSize: number,
  { lower, upper }: Domain,
): SlopesLeft {
  // The last term forgives rounding, as `gradientTermsOf` does.
  const size = (dataSize || 1) + norm2(residuals) + 1e-7 * norm2(termSizes(jacobian, x));
  const gradient = multiplyTransposed(jacobian, residuals);
  const isHeld: boolean[] = [];
  const shares = columnNorms(jacobian).map((norm, j) => {
    const wanted = Math.abs(gradient[j]) / norm;
    const room = norm * (gradient[j] > 0 ? x[j] - lower[j] : upper[j] - x[j]);
    isHeld.push(x[j] === lower[j] || x[j] === upper[j] || room < 1e-3 * wanted);
    return Math.min(wanted, room) / size || 0;
  });
  return { shares, isHeld };
}
