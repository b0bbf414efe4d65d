import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { parseParameters } from "../src/cli/model-flags.js";
import type { SolveOptions } from "../src/solver/options.js";
import { TamisError } from "../src/support/errors.js";
import { sharedPath } from "../test/support/reference-data.js";
import { numberIn, type Row, readCsv } from "./csv.js";

/** What Ipopt did on a problem. */
export interface Reference {
  readonly solved: boolean;
  readonly objective: number;
  readonly evaluations: number;
}

/** One problem to run. */
export interface Case {
  /** Unique within a run. */
  readonly name: string;
  readonly path: string;
  readonly parameters?: Record<string, number>;
  /** In place of the file's own start. */
  readonly start?: number[];
  /** On top of the run's. */
  readonly options?: SolveOptions;
  readonly class?: string;
  readonly n?: number;
  readonly m?: number;
  readonly reference?: Reference;
  /** The statuses that are right, where that is not just `optimal`. */
  readonly expected?: readonly string[];
}

export interface Selection {
  readonly class?: string;
  readonly names?: string;
  readonly minSize?: number;
  readonly maxSize?: number;
  readonly every?: number;
}

function cutestCase(row: Row): Case {
  return {
    name: row.name as string,
    path: sharedPath("cutest", "sif", `${row.name}.SIF`),
    parameters: row.parameters ? parseParameters(row.parameters.split(/[ ;]/)) : undefined,
    class: row.class ?? row.family,
    n: Number(row.n),
    m: Number(row.m),
    reference: {
      solved: row.ipopt_status === "Solve_Succeeded",
      objective: numberIn(row.ipopt_objective),
      evaluations: numberIn(row.ipopt_f_evals),
    },
  };
}

function nlCase(row: Row): Case {
  return {
    name: basename(row.file as string, ".nl"),
    path: sharedPath("nl", "files", row.file as string),
    class: row.expect,
    n: Number(row.n),
    m: Number(row.m),
    options: row.expect === "integer" ? { relaxIntegers: true } : undefined,
    expected: row.expect === "infeasible" || row.expect === "unbounded" ? [row.expect] : undefined,
    reference: {
      solved: row.status === "Solve_Succeeded",
      objective: numberIn(row.objective),
      evaluations: numberIn(row.evaluations),
    },
  };
}

const wellFormed = (): Row[] =>
  readCsv(sharedPath("cutest", "reference.csv")).filter((row) => row.class !== "malformed");
const isOverdetermined = (row: Row): boolean => row.ipopt_status === "Not_Enough_Degrees_Of_Freedom";
const size = ({ n = 0, m = 0 }: Case): number => Math.max(n, m);

export const SETS: Readonly<Record<string, () => Case[]>> = {
  core: () =>
    wellFormed()
      .filter((row) => !isOverdetermined(row))
      .map(cutestCase),
  small: () => SETS.core().filter((entry) => size(entry) <= 100),
  overdetermined: () =>
    wellFormed()
      .filter(isOverdetermined)
      .map((row) => ({ ...cutestCase(row), expected: ["optimal", "infeasible"] })),
  large: () => readCsv(sharedPath("cutest", "large.csv")).map(cutestCase),
  nl: () =>
    readCsv(sharedPath("nl", "reference.csv"))
      .filter((row) => row.expect !== "refuse")
      .map(nlCase),
};

/** A set's name, a folder, or a file, which may be followed by parameters: "DTOC5.SIF:N=5000". */
function casesOf(source: string): Case[] {
  if (Object.hasOwn(SETS, source)) return SETS[source]();
  const [, path, settings] = /^(.*?)(?::([^:]+=[^:]+))?$/.exec(source) as RegExpExecArray;
  if (!existsSync(path)) {
    throw new TamisError(`"${path}" is not a file, a folder or one of the sets ${Object.keys(SETS).join(", ")}.`);
  }
  const files = statSync(path).isDirectory()
    ? readdirSync(path)
        .filter((name) => /\.(sif|nl|m?js)$/i.test(name))
        .sort()
        .map((name) => join(path, name))
    : [path];
  return files.map((file) => ({
    name: basename(file, extname(file)) + (settings ? `:${settings}` : ""),
    path: file,
    parameters: settings ? parseParameters(settings.split(",")) : undefined,
  }));
}

/** Matches the names in a list such as "HS71,LUKVL*". */
export function namePattern(list: string): RegExp {
  return new RegExp(
    `^(${list
      .replace(/[^\w*,]/g, "\\$&")
      .replaceAll(",", "|")
      .replaceAll("*", ".*")})$`,
    "i",
  );
}

export function selectCases(sources: readonly string[], selection: Selection = {}): Case[] {
  const { minSize = 0, maxSize = Infinity, every = 1 } = selection;
  const classes = selection.class?.replace(/\bconstrained\b/, "linear,nonlinear,equations").split(",");
  const names = selection.names && namePattern(selection.names);
  const distinct = new Map(sources.flatMap(casesOf).map((entry) => [entry.name, entry]));
  const cases = [...distinct.values()]
    .filter((entry) => !classes || classes.includes(entry.class ?? ""))
    .filter((entry) => (!names || names.test(entry.name)) && size(entry) >= minSize && size(entry) <= maxSize)
    .filter((_, index) => index % every === 0);
  if (cases.length === 0) throw new TamisError("No problem matches the selection.");
  return cases;
}
