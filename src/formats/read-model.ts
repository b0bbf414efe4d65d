import type { AlgebraicModel } from "../problem/problem.js";
import { TamisError } from "../support/errors.js";
import { quote } from "./file-errors.js";
import { type NlOptions, readNl } from "./nl/read-nl.js";
import { readSif, type SifOptions } from "./sif/read-sif.js";

export interface ModelFileOptions extends NlOptions, SifOptions {
  /** Its extension, in either case, chooses the format. */
  readonly fileName: string;
}

/**
 * Reads a `.nl` or `.SIF` file.
 */
export function readModel(source: string | Uint8Array, options: ModelFileOptions): AlgebraicModel {
  const fileName = options?.fileName;
  if (typeof fileName !== "string") throw new TamisError("fileName is needed, because its extension gives the format");
  if (/\.sif$/i.test(fileName)) return readSif(source, options);
  if (!/\.nl$/i.test(fileName)) throw new TamisError(`${fileName}: the name of a model file must end in .nl or .SIF`);
  const [parameter] = Object.keys(options.parameters ?? {});
  if (parameter !== undefined) {
    throw new TamisError(`${fileName}: there is no parameter ${quote(parameter)}. A .nl file has no parameters.`);
  }
  return readNl(source, options);
}
