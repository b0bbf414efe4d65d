import { rowIndices, type SparsePattern } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { SecantPair } from "./secant-updates.js";

/** A quasi-Newton matrix that is zero outside the rows and columns of some variables. */
export interface Approximation {
  /** Those variables, in ascending order. A pair has an entry for each. */
  readonly variables: Int32Array;
  /** Changed in place by `learn`. */
  readonly matrix: SymmetricMatrix;
  learn(pair: SecantPair): void;
}

/** A square pattern over `variables` as a pattern over all `size` variables, with its entries in the same order. */
export function embedPattern(pattern: SparsePattern, variables: Int32Array, size: number): SparsePattern {
  const rowStart = new Int32Array(size + 1);
  for (const row of rowIndices(pattern)) rowStart[variables[row] + 1]++;
  for (let i = 0; i < size; i++) rowStart[i + 1] += rowStart[i];
  return { rows: size, columns: size, rowStart, columnIndex: pattern.columnIndex.map((column) => variables[column]) };
}
