import { addScaledRow, diagonalPattern, rowDot, type SparseMatrix, withValues, zeroMatrix } from "./sparse-matrix.js";
import { filled } from "./vector.js";

/**
 * S + Σₖ wₖ·vₖvₖᵀ: a sparse matrix plus a few outer products. The outer products keep the Hessian of a squared long
 * sum, and a limited-memory approximation, linear in size. Most matrices have none.
 */
export interface SymmetricMatrix {
  /** The lower triangle of S. A diagonal entry may be absent. */
  readonly lower: SparseMatrix;
  /** Row k is vₖ. */
  readonly outer: SparseMatrix;
  /** wₖ, of either sign or zero. */
  readonly outerWeights: Float64Array;
}

export function symmetricFromLower(lower: SparseMatrix): SymmetricMatrix {
  return { lower, outer: zeroMatrix(0, lower.columns), outerWeights: new Float64Array(0) };
}

/** It shares `entries`. */
export function diagonalMatrix(entries: Float64Array): SymmetricMatrix {
  return symmetricFromLower(withValues(diagonalPattern(entries.length), entries));
}

export function identityMatrix(size: number): SymmetricMatrix {
  return diagonalMatrix(filled(size, 1));
}

/** S·x for the symmetric S with this lower triangle. */
export function multiplyLower(
  { rows, rowStart, columnIndex, values }: SparseMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(rows),
): Float64Array {
  let i = 0;
  for (; i + 4 <= rows && rowStart[i + 4] - rowStart[i] === 4 * i + 10; i += 4) multiplyFullRows(values, i, x, out);
  for (; i < rows; i++) {
    let sum = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = columnIndex[k];
      sum += values[k] * x[j];
      if (j !== i) out[j] += values[k] * x[i];
    }
    out[i] = sum;
  }
  return out;
}

/** Rows i to i + 3 of a triangle that is full so far. They need no indices, and share each load of x and store. */
function multiplyFullRows(values: Float64Array, i: number, x: Float64Array, out: Float64Array): void {
  const a = ((i * (i + 1)) / 2) | 0;
  const b = a + i + 1;
  const c = b + i + 2;
  const d = c + i + 3;
  const xa = x[i];
  const xb = x[i + 1];
  const xc = x[i + 2];
  const xd = x[i + 3];
  let sumA = 0;
  let sumB = 0;
  let sumC = 0;
  let sumD = 0;
  for (let j = 0; j < i; j++) {
    const entry = x[j];
    const p = values[a + j];
    const q = values[b + j];
    const r = values[c + j];
    const s = values[d + j];
    sumA += p * entry;
    sumB += q * entry;
    sumC += r * entry;
    sumD += s * entry;
    out[j] += p * xa + q * xb + (r * xc + s * xd);
  }
  out[i] = sumA + values[a + i] * xa + values[b + i] * xb + values[c + i] * xc + values[d + i] * xd;
  out[i + 1] = sumB + values[b + i] * xa + values[b + i + 1] * xb + values[c + i + 1] * xc + values[d + i + 1] * xd;
  out[i + 2] = sumC + values[c + i] * xa + values[c + i + 1] * xb + values[c + i + 2] * xc + values[d + i + 2] * xd;
  out[i + 3] = sumD + values[d + i] * xa + values[d + i + 1] * xb + values[d + i + 2] * xc + values[d + i + 3] * xd;
}

export function multiplySymmetric(
  { lower, outer, outerWeights }: SymmetricMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(lower.rows),
): Float64Array {
  multiplyLower(lower, x, out);
  for (let k = 0; k < outer.rows; k++) addScaledRow(out, outerWeights[k] * rowDot(outer, k, x), outer, k);
  return out;
}

/** Both triangles, row-major. */
export function symmetricToDense(
  { lower, outer, outerWeights }: SymmetricMatrix,
  out: Float64Array = new Float64Array(lower.rows ** 2),
): Float64Array {
  const size = lower.rows;
  out.fill(0);
  for (let i = 0; i < size; i++) {
    for (let k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
      out[i * size + lower.columnIndex[k]] = out[lower.columnIndex[k] * size + i] = lower.values[k];
    }
  }
  for (let row = 0; row < outer.rows; row++) {
    for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) {
      addScaledRow(out.subarray(outer.columnIndex[k] * size), outerWeights[row] * outer.values[k], outer, row);
    }
  }
  return out;
}

/** The same entries, not copied, in a matrix of this larger order. */
export function padded({ lower, outer, outerWeights }: SymmetricMatrix, size: number): SymmetricMatrix {
  const rowStart = new Int32Array(size + 1).fill(lower.rowStart[lower.rows]);
  rowStart.set(lower.rowStart);
  return { lower: { ...lower, rows: size, columns: size, rowStart }, outer: { ...outer, columns: size }, outerWeights };
}

export function diagonalOf({ lower, outer, outerWeights }: SymmetricMatrix): Float64Array {
  const diagonal = new Float64Array(lower.rows);
  for (let i = 0; i < lower.rows; i++) {
    const last = lower.rowStart[i + 1] - 1;
    if (last >= lower.rowStart[i] && lower.columnIndex[last] === i) diagonal[i] = lower.values[last];
  }
  for (let row = 0; row < outer.rows; row++) {
    for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) {
      diagonal[outer.columnIndex[k]] += outerWeights[row] * outer.values[k] ** 2;
    }
  }
  return diagonal;
}
