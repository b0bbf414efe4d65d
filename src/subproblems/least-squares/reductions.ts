import { multiply, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { dot } from "../../linalg/vector.js";

/** ½‖r‖² − ½‖r + J·step‖², without the cancellation. */
export function linearizedReduction(residual: Float64Array, jacobian: SparseMatrix, step: Float64Array): number {
  const change = multiply(jacobian, step);
  return -dot(residual, change) - dot(change, change) / 2;
}

/** ½‖before‖² − ½‖after‖², term by term so that the rounding of two long sums does not swamp their difference. */
export function squaresReduction(before: Float64Array, after: Float64Array): number {
  let reduction = 0;
  for (let i = 0; i < before.length; i++) reduction += ((before[i] - after[i]) * (before[i] + after[i])) / 2;
  return reduction;
}
