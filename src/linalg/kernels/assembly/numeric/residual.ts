import type { Doubles } from "../arrays";
import { add, copy, larger, largestMagnitude } from "../dense/vector-kernels";
import { matrixColumn, matrixRowStart, matrixSize, matrixValue, rowNorm } from "../matrix";

/** Stores b − A·x and returns maxᵢ |rᵢ| / (|bᵢ| + ‖Aᵢ‖₁·‖x‖∞), or Infinity if x is not finite. */
export function measureResidual(target: Doubles, x: Doubles, residual: Doubles): f64 {
  const column = matrixColumn;
  const value = matrixValue;
  const length = largestMagnitude(x, matrixSize);
  let error: f64 = 0;
  let total: f64 = 0;
  copy(residual, target, matrixSize);
  // From the last row up, so that each is complete when its turn ends.
  for (let i = matrixSize - 1; i >= 0; i--) {
    const own = x[i];
    let rest = residual[i];
    for (let k = matrixRowStart[i], end = matrixRowStart[i + 1]; k < end; k++) {
      rest -= value[k] * x[column[k]];
      residual[column[k]] -= value[k] * own;
    }
    residual[i] = rest;
    total += rest + own;
    error = larger(error, abs(rest) / (abs(target[i]) + rowNorm[i] * length + 1e-300));
  }
  return abs(total) < Infinity ? error : Infinity;
}

/** correction += x. */
export function addSolution(correction: Doubles, x: Doubles): void {
  add(correction, x, matrixSize);
}
