import { TamisError } from "../../support/errors.js";
import { createKernels } from "../kernels/kernels.js";
import type { SparseMatrix } from "../sparse-matrix.js";

const PANEL_WIDTH = 32;

/**
 * Whether S + diag(shifts) is LLᵀ for some L, where S has this lower triangle. With no ordering and no pivoting, this
 * takes half the time of an LDLᵀ on a dense matrix.
 */
export function hasCholeskyFactor(lower: SparseMatrix, shifts: Float64Array, checkpoint = (): void => {}): boolean {
  const { rows: size, rowStart, columnIndex, values } = lower;
  const kernels = createKernels({
    checkpoint,
    outOfMemory: () => {
      throw new TamisError(`Out of memory while factoring a dense matrix of order ${size}.`);
    },
  });
  const stride = size + 4; // The kernel writes whole tiles.
  const base = kernels.allocate(8 * stride * stride) >>> 0;
  const scratch = kernels.allocate(16 * stride * PANEL_WIDTH);
  const matrix = new Float64Array(kernels.memory.buffer, base, stride * stride);
  // With the order of the variables reversed, a row of the triangle is a column of it.
  for (let i = 0; i < size; i++) {
    const end = (size - 1 - i) * stride + size - 1;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) matrix[end - columnIndex[k]] = values[k];
    matrix[end - i] += shifts[i];
  }
  for (let first = 0; first < size; first += PANEL_WIDTH) {
    checkpoint();
    const end = Math.min(size, first + PANEL_WIDTH);
    for (let j = first; j < end; j++) if (!eliminate(matrix, stride, first, j, size)) return false;
    const panel = base + 8 * (first * stride + end);
    kernels.updateLower(base + 8 * (end * stride + end), panel, panel, size - end, end - first, stride, scratch);
  }
  return true;
}

/** Turns column j into that of L, given the panel's earlier columns. A zero pivot needs a zero column. */
function eliminate(matrix: Float64Array, stride: number, first: number, j: number, size: number): boolean {
  const column = j * stride;
  for (let k = first; k < j; k += 2) {
    const [a, b] = [k * stride, Math.min(k + 1, j - 1) * stride];
    const [p, q] = [matrix[a + j], k + 1 < j ? matrix[b + j] : 0];
    for (let i = j; i < size; i++) matrix[column + i] -= p * matrix[a + i] + q * matrix[b + i];
  }
  const entries = matrix.subarray(column + j, column + size);
  if (!(entries[0] > 0)) return entries.every((entry) => entry === 0);
  const factor = 1 / Math.sqrt(entries[0]);
  for (let i = 0; i < entries.length; i++) entries[i] *= factor;
  return true;
}
