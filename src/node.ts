/**
 * What needs Node: files, batches and journals.
 * @module tamis/node
 */
import { readBytes } from "./cli/files.js";
import { readNamesBeside } from "./cli/model-file.js";
import { defaultLimits } from "./formats/limits.js";
import { type ReadModelOptions, readModel } from "./modeling/builder/readers.js";
import type { LoadedModel } from "./modeling/builder/types.js";
import { describe, isRecord } from "./support/arguments.js";
import { TamisError } from "./support/errors.js";

export { solveBatch } from "./batch/solve-batch.js";
export type { BatchInput, BatchOptions, BatchRecord } from "./batch/types.js";
export { type FileJournalOptions, fileJournal } from "./cli/journal-file.js";

/**
 * Reads a `.SIF` file, or a `.nl` file with the names in the `.row` and `.col` files beside it.
 *
 * @example
 * ```ts
 * import { solve } from "tamis";
 * import { readModelFile } from "tamis/node";
 *
 * const result = solve(readModelFile("examples/tank.SIF", { parameters: { VOLUME: 20 } }));
 * ```
 */
export function readModelFile(path: string, options: Pick<ReadModelOptions, "parameters"> = {}): LoadedModel {
  if (typeof path !== "string") throw new TamisError(`path must be a string, but is ${describe(path)}.`);
  if (!isRecord(options)) throw new TamisError(`options must be an object, but is ${describe(options)}.`);
  const isNl = /\.nl$/i.test(path);
  const contents = readBytes(path, isNl ? defaultLimits.nlBytes : defaultLimits.textBytes);
  return readModel(contents, { ...(isNl && readNamesBeside(path)), fileName: path, ...options });
}
