import { matrixFromEntries, rowIndices, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { diagonalOf, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { describe, finiteVector, isList, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { suggest } from "../../support/spelling.js";

/** The user's object, which may have these keys and no others. */
export function fieldsOf(value: unknown, name: string, keys: readonly string[]): Record<string, unknown> {
  if (!isRecord(value)) throw new TamisError(`${name} must be { ${keys.join(", ")} }, but is ${describe(value)}.`);
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    throw new TamisError(`Unknown key ${describe(unknown)} in ${name}. ${suggest(unknown, keys)}`);
  return value;
}

/** The user's `Matrix`, which must have this shape. */
export function readMatrix(value: unknown, name: string, rows: number, columns: number): SparseMatrix {
  if (isList(value)) return compress(readRows(value, name, rows, columns), columns);
  const given = fieldsOf(value, name, ["rows", "columns", "values"]);
  const values = finiteVector(given.values, `${name}.values`);
  const indices = (key: string, count: number): Int32Array =>
    Int32Array.from(finiteVector(given[key], `${name}.${key}`, values.length), (index, k) => {
      if (Number.isInteger(index) && index >= 0 && index < count) return index;
      throw new TamisError(`${name}.${key}[${k}] must be a whole number from 0 to ${count - 1}, but is ${index}.`);
    });
  return matrixFromEntries(rows, columns, indices("rows", rows), indices("columns", columns), values);
}

function readRows(list: ArrayLike<unknown>, name: string, rows: number, columns: number): Float64Array[] {
  if (list.length !== rows) throw new TamisError(`${name} must have ${rows} rows, but has ${list.length}.`);
  return Array.from(list, (row, i) => finiteVector(row, `${name}[${i}]`, columns));
}

/** The nonzero entries of the rows. If most are, zeros are kept too, since a full matrix multiplies faster. */
function compress(dense: readonly Float64Array[], columns: number): SparseMatrix {
  const rowStart = new Int32Array(dense.length + 1);
  for (const [i, row] of dense.entries()) {
    let count = 0;
    for (let j = 0; j < row.length; j++) if (row[j] !== 0) count++;
    rowStart[i + 1] = rowStart[i] + count;
  }
  const isWhole = rowStart[dense.length] > 0.75 * dense.reduce((sum, row) => sum + row.length, 0);
  if (isWhole) for (const [i, row] of dense.entries()) rowStart[i + 1] = rowStart[i] + row.length;
  const columnIndex = new Int32Array(rowStart[dense.length]);
  const matrix = withValues({ rows: dense.length, columns, rowStart, columnIndex });
  for (const [i, row] of dense.entries()) {
    for (let j = 0, k = rowStart[i]; j < row.length; j++) {
      if (row[j] === 0 && !isWhole) continue;
      columnIndex[k] = j;
      matrix.values[k++] = row[j];
    }
  }
  return matrix;
}

/** The lower triangle of the user's `Matrix`, which must be symmetric up to rounding. */
export function readSymmetric(value: unknown, name: string, size: number): SparseMatrix {
  const requireClose = (i: number, j: number, entry: number, mirror: number, diagonals: number): void => {
    if (Math.abs(entry - mirror) <= 1e-12 * Math.sqrt(Math.abs(diagonals))) return;
    throw new TamisError(
      `${name} must be symmetric, but entry (${i}, ${j}) is ${entry} and (${j}, ${i}) is ${mirror}.`,
    );
  };
  if (isList(value)) {
    const dense = readRows(value, name, size, size);
    for (const [i, row] of dense.entries()) {
      for (let j = 0; j < i; j++)
        if (row[j] !== dense[j][i]) requireClose(i, j, row[j], dense[j][i], row[i] * dense[j][j]);
    }
    return compress(
      dense.map((row, i) => row.subarray(0, i + 1)),
      size,
    );
  }
  const matrix = readMatrix(value, name, size, size);
  const [rows, columns] = [rowIndices(matrix), matrix.columnIndex];
  const folded = (side: (i: number, j: number) => boolean): SparseMatrix =>
    matrixFromEntries(
      size,
      size,
      rows.map((i, k) => Math.max(i, columns[k])),
      rows.map((i, k) => Math.min(i, columns[k])),
      matrix.values.map((entry, k) => (side(rows[k], columns[k]) ? entry : 0)),
    );
  const [lower, upper] = [folded((i, j) => i >= j), folded((i, j) => i <= j)];
  const diagonal = diagonalOf(symmetricFromLower(lower));
  rowIndices(lower).forEach((i, k) => {
    const j = lower.columnIndex[k];
    requireClose(i, j, lower.values[k], upper.values[k], diagonal[i] * diagonal[j]);
  });
  return lower;
}
