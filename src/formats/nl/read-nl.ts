import type { AlgebraicModel } from "../../problem/problem.js";
import { TamisError } from "../../support/errors.js";
import { IntegerList } from "../columns.js";
import { decodeText, utf16Encoding } from "../decode-text.js";
import { checkSource, withinMemory } from "../file-errors.js";
import { defaultLimits, type ReadOptions } from "../limits.js";
import { BinaryScanner } from "./binary-scanner.js";
import { type NlHeader, readHeader } from "./header.js";
import { readSegments } from "./segments.js";
import { TextScanner } from "./text-scanner.js";
import type { NlSuffix } from "./vector-segments.js";

export interface NlOptions extends ReadOptions {
  /** The contents of the .row file: the constraints' names, one a line. */
  readonly rowNames?: string | Uint8Array;
  /** The contents of the .col file: the variables' names, one a line. */
  readonly columnNames?: string | Uint8Array;
}

/** A model with what a .sol file has to say back. */
export interface NlModel extends AlgebraicModel {
  readonly header: NlHeader;
  readonly suffixes: readonly NlSuffix[];
}

/**
 * Reads a text or binary AMPL .nl file (Gay, "Writing .nl Files", 2005). The first objective is the model's.
 */
export function readNl(source: string | Uint8Array, options: NlOptions = {}): NlModel {
  const fileName = options.fileName ?? ".nl source";
  const limits = { ...defaultLimits, ...options.limits };
  checkSource(source, fileName, limits.nlBytes);
  return withinMemory(fileName, () => {
    const bytes = plainBytes(source, fileName, limits.textBytes);
    const text = new TextScanner(bytes, fileName);
    const header = readHeader(text, limits);
    if (header.format !== "g" && typeof source === "string") {
      throw new TamisError(`${fileName}: a binary .nl file must be given as bytes, not as a string`);
    }
    const scanner = header.format === "g" ? text : new BinaryScanner(bytes, text.position, header, fileName);
    const stub = fileName.replace(/\.nl$/i, "");
    return {
      ...readSegments(scanner, header, limits),
      name: options.fileName && stub.slice(Math.max(stub.lastIndexOf("/"), stub.lastIndexOf("\\")) + 1),
      header,
      integers: integersOf(header),
      variableName: readNames(options.columnNames, `${stub}.col`, header.variables, 0, limits.textBytes),
      constraintName: readNames(
        options.rowNames,
        `${stub}.row`,
        header.constraints,
        header.objectives,
        limits.textBytes,
      ),
    };
  });
}

/** The file without a byte-order mark, in a one-byte encoding and with line feeds. A usual file is not copied. */
function plainBytes(source: string | Uint8Array, fileName: string, limit: number): Uint8Array {
  if (typeof source !== "string" && utf16Encoding(source) === undefined) {
    const start = source[0] === 0xef && source[1] === 0xbb && source[2] === 0xbf ? 3 : 0;
    const beginning = source.subarray(0, 256);
    const hasOnlyReturns = beginning.includes(13) && !beginning.includes(10);
    if (!hasOnlyReturns) return new Uint8Array(source.buffer, source.byteOffset + start, source.length - start);
  }
  return new TextEncoder().encode(decodeText(source, fileName, limit));
}

function integersOf({ integerRuns }: NlHeader): Int32Array | undefined {
  const integers = new IntegerList();
  for (const [start, end] of integerRuns) for (let j = start; j < end; j++) integers.push(j);
  return integers.length > 0 ? integers.toArray() : undefined;
}

/** A .row file may go on to name the objectives, which are `spare` in number. */
function readNames(
  source: string | Uint8Array | undefined,
  fileName: string,
  count: number,
  spare: number,
  limit: number,
): ((index: number) => string) | undefined {
  if (source === undefined) return undefined;
  const text = decodeText(source, fileName, limit).trimEnd();
  const starts = new IntegerList();
  for (let at = 0; at < text.length; at = text.indexOf("\n", at) + 1 || text.length) starts.push(at);
  if (starts.length < count || starts.length > count + spare) {
    throw new TamisError(
      `${fileName}: the file has ${starts.length} names where ${count} are needed, so it may belong to another model`,
    );
  }
  starts.push(text.length);
  return (index) => text.slice(starts.items[index], starts.items[index + 1]).trim();
}
