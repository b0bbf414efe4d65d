import type { SparseMatrix } from "./sparse-matrix.js";

export function columnNorms({ columns, columnIndex, values }: SparseMatrix): Float64Array {
  const squares = new Float64Array(columns);
  for (let k = 0; k < values.length; k++) squares[columnIndex[k]] += values[k] * values[k];
  return squares.map(Math.sqrt);
}

/** |J|·|x|: the size of the terms that make up each residual, which sets its rounding error. */
export function termSizes({ rows, rowStart, columnIndex, values }: SparseMatrix, x: Float64Array): Float64Array {
  const sizes = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sizes[i] += Math.abs(values[k] * x[columnIndex[k]]);
  }
  return sizes;
}
