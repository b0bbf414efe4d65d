import { existsSync } from "node:fs";
import { defaultLimits } from "../formats/limits.js";
import type { NlModel, NlOptions } from "../formats/nl/read-nl.js";
import type { AlgebraicModel } from "../problem/problem.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { readBytes } from "./files.js";

interface ReadFileOptions {
  /** Values for a SIF file's `$-PARAMETER`s, or the argument of a module whose default export is a function. */
  readonly parameters?: Record<string, number>;
}

/** Reads the model in a file of any kind that the command line takes. */
export async function readModelFile(path: string, options: ReadFileOptions = {}): Promise<AlgebraicModel> {
  const { parameters = {} } = options;
  // Each reader is loaded when it is needed, to keep the executable's start short.
  if (isModulePath(path)) return (await import("./model-module.js")).importModel(path, parameters);
  if (/\.sif$/i.test(path)) {
    const source = readBytes(path, defaultLimits.textBytes);
    const { readSif } = await import("../formats/sif/read-sif.js");
    return readSif(source, { fileName: path, parameters });
  }
  if (!/\.nl$/i.test(path)) {
    const hint = /\.(csv|tsv|xlsx)$/i.test(path) ? ' For a table of data, use "tamis fit".' : "";
    throw new TamisError(`${path}: a model file's name must end in .nl, .SIF, .js or .mjs.${hint}`);
  }
  const [parameter] = Object.keys(parameters);
  if (parameter !== undefined) {
    throw new TamisError(`${path}: there is no parameter ${describe(parameter)}. A .nl file has no parameters.`);
  }
  return readNlFile(path);
}

export function isModulePath(path: string): boolean {
  return /\.m?js$/.test(path);
}

/** The contents of the .row and .col files beside a .nl file, where they exist. */
export function readNamesBeside(path: string): Pick<NlOptions, "rowNames" | "columnNames"> {
  const stub = path.slice(0, -"nl".length);
  const [rowNames, columnNames] = ["row", "col"].map((extension) => {
    const found = [stub + extension, stub + extension.toUpperCase()].find((candidate) => existsSync(candidate));
    const names = found === undefined ? undefined : readBytes(found, defaultLimits.textBytes);
    // Pyomo leaves the files empty when it is not asked for names.
    return names?.length ? names : undefined;
  });
  return { rowNames, columnNames };
}

export async function readNlFile(path: string): Promise<NlModel> {
  const source = readBytes(path, defaultLimits.nlBytes);
  const { readNl } = await import("../formats/nl/read-nl.js");
  return readNl(source, { fileName: path, ...readNamesBeside(path) });
}
