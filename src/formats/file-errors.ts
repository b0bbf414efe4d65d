import { TamisError } from "../support/errors.js";
import { formatCount } from "./limits.js";

/** Throws a `TamisError` that gives the file, the place of the item being read, and this cause. */
export type Fail = (cause: string) => never;

export function lineError(fileName: string, line: number, cause: string): TamisError {
  return new TamisError(`${fileName}, line ${line}: ${cause}`);
}

/** A piece of a file, made short and safe to print on a terminal. */
export function quote(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`)}"`;
}

export function checkSource(source: string | Uint8Array, fileName: string, limit: number): void {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    throw new TamisError(`${fileName}: the source must be the file's contents, as a string or a Uint8Array`);
  }
  if (source.length > limit) {
    throw new TamisError(
      `${fileName}: the file has ${formatCount(source.length)} bytes, and the limit is ${formatCount(limit)}`,
    );
  }
}

/** Runs a reader, and reports a typed array that could not be allocated as the file's being too large. */
export function withinMemory<T>(fileName: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof RangeError && /allocation failed|out of memory/i.test(error.message))) throw error;
    throw new TamisError(`${fileName}: there is not enough memory for this model`, { cause: error });
  }
}
