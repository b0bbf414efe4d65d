import { matrixFromEntries, type SparseMatrix } from "../../linalg/sparse-matrix.js";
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
  if (isList(value)) return readRows(value, name, rows, columns);
  const given = fieldsOf(value, name, ["rows", "columns", "values"]);
  const values = finiteVector(given.values, `${name}.values`);
  const indices = (key: string, count: number): Int32Array =>
    Int32Array.from(finiteVector(given[key], `${name}.${key}`, values.length), (index, k) => {
      if (Number.isInteger(index) && index >= 0 && index < count) return index;
      throw new TamisError(`${name}.${key}[${k}] must be a whole number from 0 to ${count - 1}, but is ${index}.`);
    });
  return matrixFromEntries(rows, columns, indices("rows", rows), indices("columns", columns), values);
}

function readRows(list: ArrayLike<unknown>, name: string, rows: number, columns: number): SparseMatrix {
  if (list.length !== rows) throw new TamisError(`${name} must have ${rows} rows, but has ${list.length}.`);
  const dense = Array.from(list, (row, i) => finiteVector(row, `${name}[${i}]`, columns));
  const rowStart = new Int32Array(rows + 1);
  const [columnIndex, values] = [new Int32Array(rows * columns), new Float64Array(rows * columns)];
  let size = 0;
  for (const [i, row] of dense.entries()) {
    for (let j = 0; j < columns; j++) {
      if (row[j] === 0) continue;
      columnIndex[size] = j;
      values[size++] = row[j];
    }
    rowStart[i + 1] = size;
  }
  return { rows, columns, rowStart, columnIndex: columnIndex.subarray(0, size), values: values.subarray(0, size) };
}

/** The lower triangle of a matrix that must be symmetric, up to rounding. */
export function lowerTriangle(matrix: SparseMatrix, name: string): SparseMatrix {
  const { rows, rowStart, columnIndex, values } = matrix;
  const diagonal = new Float64Array(rows);
  const compare = (i: number, j: number, entry: number, mirror: number): void => {
    if (entry === mirror || Math.abs(entry - mirror) <= 1e-12 * Math.sqrt(Math.abs(diagonal[i] * diagonal[j]))) return;
    throw new TamisError(
      `${name} must be symmetric, but entry (${i}, ${j}) is ${entry} and (${j}, ${i}) is ${mirror}.`,
    );
  };
  // The first entry above the diagonal, in each row, that has not yet met its mirror image.
  const unmatched = rowStart.slice(0, rows);
  const start = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) {
    for (; unmatched[i] < rowStart[i + 1] && columnIndex[unmatched[i]] <= i; unmatched[i]++) {
      if (columnIndex[unmatched[i]] === i) diagonal[i] = values[unmatched[i]];
    }
    start[i + 1] = start[i] + unmatched[i] - rowStart[i];
  }
  /** Entry (j, i), after checking that those skipped on the way are zero. */
  const advance = (j: number, i: number): number => {
    for (; unmatched[j] < rowStart[j + 1] && columnIndex[unmatched[j]] <= i; unmatched[j]++) {
      if (columnIndex[unmatched[j]] === i) return values[unmatched[j]++];
      compare(j, columnIndex[unmatched[j]], values[unmatched[j]], 0);
    }
    return 0;
  };
  const lower = {
    ...matrix,
    rowStart: start,
    columnIndex: new Int32Array(start[rows]),
    values: new Float64Array(start[rows]),
  };
  for (let i = 0; i < rows; i++) {
    for (let at = start[i], k = rowStart[i]; at < start[i + 1]; at++, k++) {
      const j = columnIndex[k];
      lower.columnIndex[at] = j;
      lower.values[at] = values[k];
      if (j < i) compare(i, j, values[k], advance(j, i));
    }
  }
  for (let j = 0; j < rows; j++) advance(j, rows);
  return lower;
}
