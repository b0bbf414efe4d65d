import type { Doubles } from "../arrays";
import { clear, larger } from "../dense/vector-kernels";
import { matrixColumn, matrixRowStart, matrixSize, matrixValue, offDiagonalEnd, rowNorm, scale } from "../matrix";

/**
 * Finds the diagonal S for which each nonzero row of S·A·S has largest magnitude 1, and the norms of A's rows.
 * False if an entry is not finite.
 */
export function equilibrate(workspace: Doubles): bool {
  if (!measureRows(workspace)) return false;
  // One step of Ruiz's scaling brings every entry to 1 or less.
  for (let i = 0; i < matrixSize; i++) scale[i] = workspace[i] > 1e-300 ? 1 / sqrt(workspace[i]) : 1;
  clear(workspace, matrixSize);
  // Then each row in turn grows until it holds a 1, as in Bunch (1971). Starting from the last favors the constraints.
  growRows(workspace);
  return true;
}

function measureRows(largest: Doubles): bool {
  const column = matrixColumn;
  const value = matrixValue;
  const norm = rowNorm;
  let total: f64 = 0;
  for (let i = 0; i < matrixSize; i++) {
    let rowLargest: f64 = 0;
    let sum: f64 = 0;
    for (let k = matrixRowStart[i], end = matrixRowStart[i + 1]; k < end; k++) {
      const entry = abs(value[k]);
      const j = column[k];
      sum += entry;
      norm[j] += entry;
      rowLargest = larger(rowLargest, entry);
      largest[j] = larger(largest[j], entry);
    }
    largest[i] = rowLargest;
    norm[i] = sum;
    total += sum;
  }
  return total < Infinity;
}

function growRows(largestBelow: Doubles): void {
  const column = matrixColumn;
  const value = matrixValue;
  const factors = scale;
  for (let i = matrixSize - 1; i >= 0; i--) {
    const first = matrixRowStart[i];
    const end = offDiagonalEnd(i);
    let bound = end < matrixRowStart[i + 1] ? sqrt(abs(value[end])) : 0;
    for (let k = first; k < end; k++) bound = larger(bound, abs(value[k]) * factors[column[k]]);
    bound = larger(bound, largestBelow[i]);
    const factor = bound > 1e-150 ? 1 / bound : factors[i];
    factors[i] = factor;
    for (let k = first; k < end; k++) largestBelow[column[k]] = larger(largestBelow[column[k]], abs(value[k]) * factor);
  }
}
