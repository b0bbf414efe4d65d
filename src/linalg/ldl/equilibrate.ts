import type { SparseMatrix } from "../sparse-matrix.js";

/**
 * Finds the diagonal S for which each nonzero row of S·A·S has largest magnitude 1, from A's lower triangle.
 * False if an entry is not finite. `largest` is workspace.
 */
export function equilibrate(lower: SparseMatrix, scale: Float64Array, largest: Float64Array): boolean {
  if (!findRowMaxima(lower, largest)) return false;
  // One step of Ruiz's scaling brings every entry to 1 or less.
  for (let i = 0; i < scale.length; i++) scale[i] = largest[i] > 1e-300 ? 1 / Math.sqrt(largest[i]) : 1;
  growRows(lower, scale, largest.fill(0));
  return true;
}

function findRowMaxima({ rows, rowStart, columnIndex, values }: SparseMatrix, largest: Float64Array): boolean {
  let total = 0;
  for (let i = 0; i < rows; i++) {
    let rowLargest = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const entry = Math.abs(values[k]);
      total += entry;
      if (entry > rowLargest) rowLargest = entry;
      if (entry > largest[columnIndex[k]]) largest[columnIndex[k]] = entry;
    }
    largest[i] = rowLargest;
  }
  return total < Infinity;
}

/** Each row in turn grows until it holds a 1, as in Bunch (1971). Starting from the last favors the constraints. */
function growRows(lower: SparseMatrix, scale: Float64Array, largestBelow: Float64Array): void {
  const { rows, rowStart, columnIndex, values } = lower;
  for (let i = rows - 1; i >= 0; i--) {
    const first = rowStart[i];
    let end = rowStart[i + 1];
    let bound = largestBelow[i];
    if (end > first && columnIndex[end - 1] === i) {
      const diagonal = Math.abs(values[--end]);
      if (diagonal > bound * bound) bound = Math.sqrt(diagonal);
    }
    for (let k = first; k < end; k++) {
      const entry = Math.abs(values[k]) * scale[columnIndex[k]];
      if (entry > bound) bound = entry;
    }
    if (bound > 1e-150) scale[i] = 1 / bound;
    for (let k = first; k < end; k++) {
      const entry = Math.abs(values[k]) * scale[i];
      if (entry > largestBelow[columnIndex[k]]) largestBelow[columnIndex[k]] = entry;
    }
  }
}
