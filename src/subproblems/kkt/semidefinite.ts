import { hasCholeskyFactor } from "../../linalg/dense/has-cholesky.js";
import { zeroMatrix } from "../../linalg/sparse-matrix.js";
import { diagonalOf, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { scaled } from "../../linalg/vector.js";
import { KktSystem } from "./kkt-system.js";

/** Whether no eigenvalue is negative once the diagonal has grown by 1e-10 of itself, which covers rounding. */
export function isSemidefinite(hessian: SymmetricMatrix, checkpoint?: () => void): boolean {
  const { lower, outer } = hessian;
  const diagonal = scaled(1e-10, diagonalOf(hessian));
  const isDense = outer.rows === 0 && lower.rows > 100 && lower.values.length > lower.rows ** 2 / 25;
  if (isDense) return hasCholeskyFactor(lower, diagonal, checkpoint);
  const jacobian = zeroMatrix(0, lower.rows);
  return new KktSystem(jacobian, hessian, { checkpoint }).factor({ hessian, diagonal, jacobian }).negative === 0;
}
