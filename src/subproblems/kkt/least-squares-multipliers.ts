import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { KktSystem } from "./kkt-system.js";

/** The δ_c that picks small multipliers when dependent rows leave a choice. */
const DEPENDENT_ROWS_SHIFT = 1e-8;

/**
 * The y that minimizes ‖gradient − Jᵀy‖² + Σ Cᵢ·yᵢ², where C is `rowDiagonal`; undefined if the data are not finite.
 * It replaces the factors that `system` holds.
 */
export function leastSquaresMultipliers(
  system: KktSystem,
  jacobian: SparseMatrix,
  gradient: Float64Array,
  rowDiagonal?: Float64Array,
): Float64Array | undefined {
  const { variables, rows } = system;
  for (const dual of [0, DEPENDENT_ROWS_SHIFT]) {
    if (system.factor({ jacobian, rowDiagonal }, { primal: 1, dual }).negative !== rows && dual === 0) continue;
    const vector = new Float64Array(variables + rows);
    vector.set(gradient);
    if (system.solve(vector) < Infinity) return vector.slice(variables);
  }
  return undefined;
}
