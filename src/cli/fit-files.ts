import { formatCount } from "../formats/limits.js";
import { TABLE_LIMITS } from "../formats/table/options.js";
import { writeCsv } from "../formats/table/write-csv.js";
import { combine, equal } from "../linalg/vector.js";
import type { TableFit } from "../modeling/fitting/fit-table.js";
import { TamisError } from "../support/errors.js";
import { readBytes, writeAtomically } from "./files.js";

export const STANDARD_INPUT = "-";

export async function readTableBytes(path: string): Promise<Uint8Array> {
  if (path !== STANDARD_INPUT) return readBytes(path, TABLE_LIMITS.bytes);
  if (process.stdin.isTTY) throw new TamisError("Name a file of data, or pipe a table into standard input.");
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of process.stdin) {
    size += piece.length;
    if (size > TABLE_LIMITS.bytes) {
      throw new TamisError(`Cannot read standard input: the limit is ${formatCount(TABLE_LIMITS.bytes)} bytes.`);
    }
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** A row for each that was fitted: its line in the data, the columns used, the fitted value and the residual. */
export function writeFitted(path: string, { formula, columns, lines, observed, fitted }: TableFit): void {
  const unused = (name: string): string => (formula.columns.includes(name) ? `${name} (fit)` : name);
  const table = [
    { name: unused("line"), values: lines },
    ...formula.columns.map((name, k) => ({ name, values: columns[k] })),
    ...(equal(observed, columns[0]) ? [] : [{ name: unused("observed"), values: observed }]),
    { name: unused("fitted"), values: fitted },
    { name: unused("residual"), values: combine(observed, -1, fitted) },
  ];
  writeAtomically(path, Buffer.concat(Array.from(writeCsv(table), (piece) => Buffer.from(piece))));
}
