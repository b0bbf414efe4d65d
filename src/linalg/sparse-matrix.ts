/** Compressed rows. Within a row the column indices ascend and none repeats. */
export interface SparsePattern {
  readonly rows: number;
  readonly columns: number;
  /** Row i occupies positions rowStart[i] to rowStart[i + 1] − 1. */
  readonly rowStart: Int32Array;
  readonly columnIndex: Int32Array;
}

export interface SparseMatrix extends SparsePattern {
  readonly values: Float64Array;
}

/** A matrix that shares the pattern's index arrays, so `a.columnIndex === b.columnIndex` means one pattern. */
export function withValues(
  { rows, columns, rowStart, columnIndex }: SparsePattern,
  values: Float64Array = new Float64Array(columnIndex.length),
): SparseMatrix {
  return { rows, columns, rowStart, columnIndex, values };
}

export function emptyPattern(rows: number, columns: number): SparsePattern {
  return { rows, columns, rowStart: new Int32Array(rows + 1), columnIndex: new Int32Array(0) };
}

export function zeroMatrix(rows: number, columns: number): SparseMatrix {
  return withValues(emptyPattern(rows, columns));
}

/** The pattern whose row i holds the columns from `first(i)` up to but excluding `end(i)`. */
export function bandPattern(
  rows: number,
  columns: number,
  first: (row: number) => number,
  end: (row: number) => number,
): SparsePattern {
  const rowStart = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) rowStart[i + 1] = rowStart[i] + end(i) - first(i);
  const columnIndex = new Int32Array(rowStart[rows]);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i], j = first(i); k < rowStart[i + 1]; k++, j++) columnIndex[k] = j;
  }
  return { rows, columns, rowStart, columnIndex };
}

export function diagonalPattern(size: number): SparsePattern {
  return bandPattern(
    size,
    size,
    (row) => row,
    (row) => row + 1,
  );
}

/** A full lower triangle. */
export function trianglePattern(size: number): SparsePattern {
  return bandPattern(
    size,
    size,
    () => 0,
    (row) => row + 1,
  );
}

/** Every entry present, so that the values are a row-major dense matrix. */
export function fullPattern(rows: number, columns: number): SparsePattern {
  return bandPattern(
    rows,
    columns,
    () => 0,
    () => columns,
  );
}

/**
 * The pattern of a list of (row, column) entries in any order, and the position in it of each entry.
 * Repeated entries share a position. Two counting sorts, so linear time.
 */
export function patternFromEntries(
  rows: number,
  columns: number,
  entryRow: ArrayLike<number>,
  entryColumn: ArrayLike<number>,
): { pattern: SparsePattern; position: Int32Array } {
  const count = entryRow.length;
  const order = sortByKey(entryRow, rows, sortByKey(entryColumn, columns));
  const rowStart = new Int32Array(rows + 1);
  const columnIndex = new Int32Array(count);
  const position = new Int32Array(count);
  let size = 0;
  let lastRow = -1;
  for (let k = 0; k < count; k++) {
    const entry = order[k];
    if (entryRow[entry] !== lastRow || entryColumn[entry] !== columnIndex[size - 1]) {
      lastRow = entryRow[entry];
      rowStart[lastRow + 1]++;
      columnIndex[size++] = entryColumn[entry];
    }
    position[entry] = size - 1;
  }
  for (let i = 0; i < rows; i++) rowStart[i + 1] += rowStart[i];
  return { pattern: { rows, columns, rowStart, columnIndex: columnIndex.slice(0, size) }, position };
}

/** A stable counting sort of the items in `order`, by default 0, 1, 2, … */
function sortByKey(key: ArrayLike<number>, keyCount: number, order?: Int32Array): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let k = 0; k < key.length; k++) next[key[k] + 1]++;
  for (let i = 0; i < keyCount; i++) next[i + 1] += next[i];
  const sorted = new Int32Array(key.length);
  for (let k = 0; k < key.length; k++) {
    const item = order ? order[k] : k;
    sorted[next[key[item]]++] = item;
  }
  return sorted;
}

/** The matrix with these entries; repeated ones add up. */
export function matrixFromEntries(
  rows: number,
  columns: number,
  entryRow: ArrayLike<number>,
  entryColumn: ArrayLike<number>,
  entryValue: ArrayLike<number>,
): SparseMatrix {
  const { pattern, position } = patternFromEntries(rows, columns, entryRow, entryColumn);
  const matrix = withValues(pattern);
  for (let k = 0; k < position.length; k++) matrix.values[position[k]] += entryValue[k];
  return matrix;
}

/** The row of each position. */
export function rowIndices({ rows, rowStart, columnIndex }: SparsePattern): Int32Array {
  const rowIndex = new Int32Array(columnIndex.length);
  for (let i = 0; i < rows; i++) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) rowIndex[k] = i;
  return rowIndex;
}

export function transpose(a: SparseMatrix): SparseMatrix {
  return matrixFromEntries(a.columns, a.rows, a.columnIndex, rowIndices(a), a.values);
}

/** Row `row` of A times x. */
export function rowDot({ rowStart, columnIndex, values }: SparseMatrix, row: number, x: Float64Array): number {
  let sum = 0;
  for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) sum += values[k] * x[columnIndex[k]];
  return sum;
}

/** target += factor·(row `row` of A). */
export function addScaledRow(target: Float64Array, factor: number, a: SparseMatrix, row: number): void {
  const { rowStart, columnIndex, values } = a;
  for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) target[columnIndex[k]] += factor * values[k];
}

/** A·x. */
export function multiply(a: SparseMatrix, x: Float64Array, out: Float64Array = new Float64Array(a.rows)): Float64Array {
  for (let i = 0; i < a.rows; i++) out[i] = rowDot(a, i, x);
  return out;
}

/** Aᵀ·y. */
export function multiplyTransposed(
  a: SparseMatrix,
  y: Float64Array,
  out: Float64Array = new Float64Array(a.columns),
): Float64Array {
  out.fill(0, 0, a.columns);
  for (let i = 0; i < a.rows; i++) if (y[i] !== 0) addScaledRow(out, y[i], a, i);
  return out;
}

export function samePattern(a: SparsePattern, b: SparsePattern): boolean {
  const same = (first: Int32Array, second: Int32Array): boolean =>
    first === second || (first.length === second.length && first.every((value, k) => value === second[k]));
  return same(a.rowStart, b.rowStart) && same(a.columnIndex, b.columnIndex);
}
