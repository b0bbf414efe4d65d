import { readFileSync } from "node:fs";
import Papa from "papaparse";

export type Row = Readonly<Record<string, string | undefined>>;

export function readCsv(path: string): Row[] {
  return Papa.parse<Row>(readFileSync(path, "utf8"), { header: true, skipEmptyLines: true, delimiter: "," }).data;
}

/** An empty cell is NaN, not 0. */
export function numberIn(cell: string | undefined): number {
  return cell ? Number(cell) : Number.NaN;
}
