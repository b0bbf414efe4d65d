import type { SparseMatrix, SparsePattern } from "./sparse-matrix.js";
import type { SymmetricMatrix } from "./symmetric-matrix.js";
import { extended } from "./vector.js";

/** The matrix whose row k is row `rows[k]` of A. A row may be taken twice. */
export function selectRows(a: SparseMatrix, rows: ArrayLike<number>): SparseMatrix {
  const rowStart = new Int32Array(rows.length + 1);
  for (let k = 0; k < rows.length; k++) rowStart[k + 1] = rowStart[k] + a.rowStart[rows[k] + 1] - a.rowStart[rows[k]];
  const columnIndex = new Int32Array(rowStart[rows.length]);
  const values = new Float64Array(columnIndex.length);
  for (let k = 0; k < rows.length; k++) {
    for (let to = rowStart[k], from = a.rowStart[rows[k]]; to < rowStart[k + 1]; to++, from++) {
      columnIndex[to] = a.columnIndex[from];
      values[to] = a.values[from];
    }
  }
  return { rows: rows.length, columns: a.columns, rowStart, columnIndex, values };
}

/** [A, E], where E has `count` columns and one entry in each row i: `entries[i]`, in its column `columnOf(i)`. */
export function appendColumns(
  a: SparseMatrix,
  count: number,
  columnOf: (row: number) => number,
  entries: ArrayLike<number>,
): SparseMatrix {
  const rowStart = a.rowStart.map((start, i) => start + i);
  const columnIndex = new Int32Array(rowStart[a.rows]);
  const values = new Float64Array(columnIndex.length);
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.rowStart[i]; k < a.rowStart[i + 1]; k++) {
      columnIndex[k + i] = a.columnIndex[k];
      values[k + i] = a.values[k];
    }
    columnIndex[rowStart[i + 1] - 1] = a.columns + columnOf(i);
    values[rowStart[i + 1] - 1] = entries[i];
  }
  return { rows: a.rows, columns: a.columns + count, rowStart, columnIndex, values };
}

/** The rows of A and then those of B. */
export function stackRows(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const count = a.rowStart[a.rows];
  const rowStart = new Int32Array(a.rows + b.rows + 1);
  rowStart.set(a.rowStart);
  for (let i = 1; i <= b.rows; i++) rowStart[a.rows + i] = count + b.rowStart[i];
  const columnIndex = new Int32Array(count + b.columnIndex.length);
  const values = new Float64Array(columnIndex.length);
  for (const [block, offset] of [
    [a, 0],
    [b, count],
  ] as const) {
    columnIndex.set(block.columnIndex, offset);
    values.set(block.values, offset);
  }
  return { rows: a.rows + b.rows, columns: a.columns, rowStart, columnIndex, values };
}

/** H + weight·JᵀJ, with the rows of J left as outer products so that a long one causes no fill. */
export function withSquaredRows(hessian: SymmetricMatrix, jacobian: SparseMatrix, weight: number): SymmetricMatrix {
  const outer = stackRows(hessian.outer, jacobian);
  return { lower: hessian.lower, outer, outerWeights: extended(hessian.outerWeights, outer.rows, weight) };
}

/** The part of a pattern in these ascending rows and columns, and the position that each entry came from. */
export function subPattern(
  whole: SparsePattern,
  rows: Int32Array,
  columns: Int32Array,
): { pattern: SparsePattern; source: Int32Array } {
  const newColumn = new Int32Array(whole.columns).fill(-1);
  for (let j = 0; j < columns.length; j++) newColumn[columns[j]] = j;
  const rowStart = new Int32Array(rows.length + 1);
  const columnIndex = new Int32Array(whole.columnIndex.length);
  const source = new Int32Array(whole.columnIndex.length);
  let size = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let k = whole.rowStart[rows[i]]; k < whole.rowStart[rows[i] + 1]; k++) {
      if (newColumn[whole.columnIndex[k]] < 0) continue;
      columnIndex[size] = newColumn[whole.columnIndex[k]];
      source[size++] = k;
    }
    rowStart[i + 1] = size;
  }
  return {
    pattern: { rows: rows.length, columns: columns.length, rowStart, columnIndex: columnIndex.subarray(0, size) },
    source: source.subarray(0, size),
  };
}
