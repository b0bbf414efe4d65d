import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readSif } from "../src/formats/sif/read-sif.js";
import { TamisError } from "../src/support/errors.js";
import { sharedPath } from "../test/support/reference-data.js";
import type { Case } from "./cases.js";
import { numberIn, type Row, readCsv } from "./csv.js";

/** A row of a paper's table, with the problem it refers to if we have it. */
export interface PaperRow {
  readonly row: Row;
  readonly label: string;
  readonly entry?: Case;
}

const OWN_PROBLEMS = fileURLToPath(new URL("problems", import.meta.url));

/** Names that CUTEst has changed since the papers. */
const RENAMED: Readonly<Record<string, string>> = {
  "3PK": "N3PK",
  DIXMAANA: "DIXMAANA1",
  DIXMAANE: "DIXMAANE1",
  DIXMAANI: "DIXMAANI1",
  S316322: "S316M322",
  TRYB: "TRYMB",
};

/** Sizes that no one suggested parameter gives, by "KEY:n". The tables on bounds leave fixed variables out of n. */
const SIZES: readonly (readonly [RegExp, (n: number) => Record<string, number>])[] = [
  [/^DIXMAAN/, (n) => ({ M: n / 3 })],
  [/^CRAGGLVY:/, (n) => ({ M: n / 2 - 1 })],
  [/^(TORSION.|NOBNDTOR):5184$/, () => ({ Q: 37 })],
  [/^JNLBRNG.:9604$/, () => ({ PT: 100, PY: 100 })],
  [/^OBSTCL..:9604$/, () => ({ PX: 100, PY: 100 })],
  [/^(LMINSURF|NLMSURF):5329$/, () => ({ P: 75 })],
  [/^CLPLATE.:10100$/, () => ({ P: 101 })],
  [/^CLPLATE.:4970$/, () => ({ P: 71 })],
  [/^RAYBEND.:2046$/, () => ({ NKNOTS: 1024 })],
  [/^HADAMALS:380$/, () => ({ N: 20 })],
  [/^SCOND1LS:5000$/, () => ({ N: 5000, LN: 4500 })],
];

/** "hs001" and "HS1" have one key, and so have "extended beale" and "extended-beale". */
export function keyOf(name: string): string {
  const key = name
    .toUpperCase()
    .replace(/\(.*\)/, "")
    .replace(/[^A-Z\d]/g, "")
    .replace(/^HS0+/, "HS");
  return RENAMED[key] ?? key;
}

function filesByKey(folder: string): [string, string][] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /\.(sif|nl|m?js)$/i.test(name)) : [];
  return names.map((name) => [keyOf(name.slice(0, -extname(name).length)), join(folder, name)]);
}

/** The setting that gives a SIF problem n variables: one that the file suggests, or n itself. */
function parametersForSize(path: string, n: number): Record<string, number> | undefined {
  const text = readFileSync(path, "utf8");
  const suggested = [...text.matchAll(/^[* ]IE (\S+)\s+(\d+)\s+\$-PARAMETER/gm)].map(([, name, value]) => ({
    name,
    value: Number(value),
  }));
  const guesses = [...new Set(suggested.map(({ name }) => name))].map((name) => ({ name, value: n }));
  const tooLarge = new Set<string>();
  if (guesses.length === 0 || readSif(text).start.length === n) return undefined;
  for (const { name, value } of [...suggested, ...guesses].sort((a, b) => a.value - b.value)) {
    if (value > n || tooLarge.has(name)) continue;
    try {
      const size = readSif(text, { parameters: { [name]: value }, limits: { sifWork: 1e7 } }).start.length;
      if (size === n) return { [name]: value };
      if (size > n) tooLarge.add(name);
    } catch (error) {
      // A guess may break a file's own conditions on its parameters.
      if (!(error instanceof TamisError)) throw error;
    }
  }
  return undefined;
}

function caseFor(row: Row, name: string, path: string): Case {
  const n = numberIn(row.n);
  const start = row.x0?.split(" ").map(Number);
  const known = SIZES.find(([pattern]) => pattern.test(`${keyOf(name)}:${n}`));
  if (known) return { name, path, start, parameters: known[1](n) };
  if (/\.sif$/i.test(path)) return { name, path, start, parameters: n > 0 ? parametersForSize(path, n) : undefined };
  // A module that exports a function of { n } has a size to choose.
  const takesSize = n > 0 && /export default[^;]*?\(\s*\{\s*n\b/.test(readFileSync(path, "utf8"));
  return { name, path, start, parameters: takesSize ? { n } : undefined };
}

/** Problems are looked for in bench/problems/ID/, then in CUTEst, then in bench/problems/. */
export function readPaper(id: string, keep: (row: Row) => boolean): PaperRow[] {
  const tables = readdirSync(sharedPath("published")).map((name) => name.replace(/\.csv$/, ""));
  if (!tables.includes(id)) throw new TamisError(`There is no table for "${id}". The tables are ${tables.join(", ")}.`);
  const files = new Map([OWN_PROBLEMS, sharedPath("cutest", "sif"), join(OWN_PROBLEMS, id)].flatMap(filesByKey));
  const seen = new Map<string, number>();
  const labelled = readCsv(sharedPath("published", `${id}.csv`)).map((row) => {
    const problem = row.problem as string;
    seen.set(problem, (seen.get(problem) ?? 0) + 1);
    return { row, label: seen.get(problem) === 1 ? problem : `${problem}#${seen.get(problem)}` };
  });
  return labelled
    .filter(({ row }) => keep(row))
    .map(({ row, label }) => {
      const path = files.get(keyOf(row.problem as string));
      return { row, label, entry: path === undefined ? undefined : caseFor(row, label, path) };
    });
}

/** A variant's columns have its name as a prefix. A cell reads as the plain one where the table has no such column. */
export function cellOf(row: Row, column: string, variant?: string): string | undefined {
  return (variant === undefined ? undefined : row[`${variant}_${column}`]) ?? row[column];
}

/** Tables mark a failure by a status, by a flag, or by leaving the counts out. */
export function isSolvedInPaper(row: Row, variant?: string): boolean {
  const status = cellOf(row, "status", variant);
  if (status !== undefined) return status === "solved" || status === "optimal";
  return !row.reported_failure && cellOf(row, "iterations", variant) !== "";
}
