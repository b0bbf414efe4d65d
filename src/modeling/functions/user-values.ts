import { fullPattern, patternFromEntries, type SparsePattern } from "../../linalg/sparse-matrix.js";
import { describe, isList } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";

/** The most entries of a Jacobian or Hessian that comes without a sparsity. */
const MOST_DENSE_ENTRIES = 25_000_000;

/** A fresh plain array, which the user's function may keep or change. */
export function toPlain(vector: Float64Array): number[] {
  const array: number[] = [];
  for (let i = 0; i < vector.length; i++) array.push(vector[i]);
  return array;
}

/** Copies an array that the user's function `name` returned into `out`, by default in order. */
export function readVector(
  answer: unknown,
  name: string,
  out: Float64Array,
  positions?: ArrayLike<number>,
  row?: number,
): void {
  const { length } = positions ?? out;
  const place = row === undefined ? "" : ` in row ${row}`;
  if (!isList(answer) || answer.length !== length) {
    throw new TamisError(`${name} must return an array of length ${length}${place}, but returned ${describe(answer)}.`);
  }
  for (let k = 0; k < length; k++) {
    const entry = answer[k];
    if (typeof entry !== "number") {
      throw new TamisError(`${name} must return numbers, but entry ${k}${place} is ${describe(entry)}.`);
    }
    out[positions ? positions[k] : k] = entry;
  }
}

/** A number for all, or an array of `length`, as a vector. `missing` is the infinity that stands for no bound. */
export function readBound(given: unknown, name: string, length: number, missing: number): Float64Array {
  if (isList(given) && given.length !== length) {
    throw new TamisError(`${name} must have length ${length}, but has length ${given.length}.`);
  }
  return Float64Array.from({ length }, (_, k) => {
    const entry = isList(given) ? given[k] : (given ?? missing);
    if (typeof entry === "number" && (Number.isFinite(entry) || entry === missing)) return entry;
    const expected = Number.isNaN(missing) ? "a finite number" : `a finite number or ${missing}`;
    throw new TamisError(`${isList(given) ? `${name}[${k}]` : name} must be ${expected}, but is ${describe(entry)}.`);
  });
}

/** `lower` and `upper` of the object that the user calls `owner`. */
export function readRange(
  given: { readonly lower?: unknown; readonly upper?: unknown },
  owner: string,
  length: number,
): { lower: Float64Array; upper: Float64Array } {
  const lower = readBound(given.lower, `${owner}.lower`, length, -Infinity);
  const upper = readBound(given.upper, `${owner}.upper`, length, Infinity);
  const crossed = lower.findIndex((bound, k) => bound > upper[k]);
  if (crossed < 0) return { lower, upper };
  const name = (side: "lower" | "upper"): string => `${owner}.${side}${isList(given[side]) ? `[${crossed}]` : ""}`;
  throw new TamisError(`${name("lower")} is ${lower[crossed]}, which is above ${name("upper")}, ${upper[crossed]}.`);
}

function requireDenseFits(name: string, rows: number, columns: number): void {
  if (rows * columns <= MOST_DENSE_ENTRIES) return;
  throw new TamisError(`${name} is needed: ${rows} by ${columns} is past the limit of ${MOST_DENSE_ENTRIES} entries.`);
}

/** The pattern of a matrix whose sparsity, which the user calls `name`, was not given. */
export function densePattern(name: string, rows: number, columns: number): SparsePattern {
  requireDenseFits(name, rows, columns);
  return fullPattern(rows, columns);
}

/** How the rows that a user's function returns map onto a sparse matrix. */
export class Layout {
  readonly pattern: SparsePattern;
  private readonly rowPositions: Int32Array[] = [];
  /** In a symmetric matrix, the position of the mirror image of each entry that the user gives. */
  private readonly mirrors: Int32Array;
  private readonly positions: Int32Array;

  /** Without `sparsity`, every entry is present. A symmetric matrix gets both triangles. */
  constructor(sparsity: unknown, name: string, rows: number, columns: number, isSymmetric = false) {
    if (sparsity === undefined) requireDenseFits(name, rows, columns);
    if (sparsity !== undefined && !(isList(sparsity) && sparsity.length === rows)) {
      throw new TamisError(`${name} must be an array of ${rows} arrays of indices, but is ${describe(sparsity)}.`);
    }
    const all = sparsity ? [] : Array.from({ length: columns }, (_, j) => j);
    const [entryRow, entryColumn, starts]: number[][] = [[], [], [0]];
    const lastRow = new Int32Array(columns).fill(-1);
    for (let i = 0; i < rows; i++) {
      const row = sparsity ? (sparsity as ArrayLike<unknown>)[i] : all;
      if (!isList(row)) throw new TamisError(`${name}[${i}] must be an array of indices, but is ${describe(row)}.`);
      for (let k = 0; k < row.length; k++) {
        const j = row[k];
        if (typeof j !== "number" || lastRow[j] === undefined || lastRow[j] === i) {
          throw new TamisError(`${name}[${i}][${k}] must be a new index below ${columns}, but is ${describe(j)}.`);
        }
        lastRow[j] = i;
        entryRow.push(i);
        entryColumn.push(j);
      }
      starts.push(entryRow.length);
    }
    const { pattern, position } = isSymmetric
      ? patternFromEntries(rows, columns, entryRow.concat(entryColumn), entryColumn.concat(entryRow))
      : patternFromEntries(rows, columns, entryRow, entryColumn);
    this.pattern = pattern;
    this.positions = position;
    this.mirrors = position.subarray(entryRow.length);
    for (let i = 0; i < rows; i++) this.rowPositions.push(position.subarray(starts[i], starts[i + 1]));
  }

  read(answer: unknown, name: string, values: Float64Array): void {
    const { rows } = this.pattern;
    if (!isList(answer) || answer.length !== rows) {
      throw new TamisError(`${name} must return an array of ${rows} rows, but returned ${describe(answer)}.`);
    }
    for (let i = 0; i < rows; i++) readVector(answer[i], name, values, this.rowPositions[i], i);
    if (this.mirrors.length === 0) return;
    // Entries that were given win over mirror images, so that the checker sees both triangles as they are.
    const given = this.positions.subarray(0, this.mirrors.length);
    const copies = Float64Array.from(given, (position) => values[position]);
    for (let k = 0; k < copies.length; k++) values[this.mirrors[k]] = copies[k];
    for (let k = 0; k < copies.length; k++) values[given[k]] = copies[k];
  }
}
