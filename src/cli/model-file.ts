import { existsSync } from "node:fs";
import { defaultLimits, type ReadLimits } from "../formats/limits.js";
import type { NlModel } from "../formats/nl/read-nl.js";
import type { AlgebraicModel } from "../problem/problem.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { readBytes } from "./files.js";

export interface ReadFileOptions {
  /** Values for a SIF file's `$-PARAMETER`s, or the argument of a module whose default export is a function. */
  readonly parameters?: Record<string, number>;
  readonly limits?: Partial<ReadLimits>;
}

/**
 * Reads a `.nl` file with the names in its `.row` and `.col` files, a `.SIF` file, or a `.js` or `.mjs` module whose
 * default export is a model. A module is code, and is run.
 *
 * @example
 * ```ts
 * import { solve } from "tamis";
 * import { readModelFile } from "tamis/node";
 *
 * const result = solve(await readModelFile("examples/tank.SIF"));
 * ```
 */
export async function readModelFile(path: string, options: ReadFileOptions = {}): Promise<AlgebraicModel> {
  if (typeof path !== "string") throw new TamisError(`path must be a string, but is ${describe(path)}.`);
  const { parameters = {}, limits } = options;
  // Each reader is loaded when it is needed, to keep the executable's start short.
  if (/\.sif$/i.test(path)) {
    const source = readBytes(path, limits?.textBytes ?? defaultLimits.textBytes);
    const { readSif } = await import("../formats/sif/read-sif.js");
    return readSif(source, { fileName: path, parameters, limits });
  }
  if (!/\.nl$/i.test(path)) throw new TamisError(`${path}: a model file's name must end in .nl, .SIF, .js or .mjs.`);
  const [parameter] = Object.keys(parameters);
  if (parameter !== undefined) {
    throw new TamisError(`${path}: there is no parameter ${describe(parameter)}. A .nl file has no parameters.`);
  }
  return readNlFile(path, limits);
}

export function isModulePath(path: string): boolean {
  return /\.m?js$/.test(path);
}

export async function readNlFile(path: string, limits?: Partial<ReadLimits>): Promise<NlModel> {
  const { nlBytes, textBytes } = { ...defaultLimits, ...limits };
  const source = readBytes(path, nlBytes);
  const [rowNames, columnNames] = ["row", "col"].map((extension) => {
    const stub = path.slice(0, -"nl".length);
    const found = [stub + extension, stub + extension.toUpperCase()].find((candidate) => existsSync(candidate));
    return found === undefined ? undefined : readBytes(found, textBytes);
  });
  const { readNl } = await import("../formats/nl/read-nl.js");
  return readNl(source, { fileName: path, rowNames, columnNames, limits });
}
