import { isRecord } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";

/** The version of this container, of the sections in it and of the operators' numbers. */
const MODEL_FORMAT = 1;

export type Sections = Record<string, Uint8Array | undefined>;

export function damaged(cause: string): TamisError {
  return new TamisError(`The stored model is damaged: ${cause}.`);
}

/** A line of JSON with the name and length of each section, and then their bytes. */
export function joinSections(sections: Record<string, ArrayBufferView | string | undefined>): Uint8Array {
  const parts = Object.entries(sections).flatMap(([name, part]): [string, Uint8Array][] => {
    if (part === undefined) return [];
    if (typeof part === "string") return [[name, Buffer.from(part)]];
    return [[name, new Uint8Array(part.buffer, part.byteOffset, part.byteLength)]];
  });
  const lengths = Object.fromEntries(parts.map(([name, bytes]) => [name, bytes.length]));
  const header = Buffer.from(`${JSON.stringify({ format: MODEL_FORMAT, lengths })}\n`);
  return Buffer.concat([header, ...parts.map(([, bytes]) => bytes)]);
}

export function parseSection(bytes: Uint8Array | undefined, name: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(bytes));
    if (isRecord(value)) return value;
  } catch {
    // Reported below.
  }
  throw damaged(`its ${name} is not an object in JSON`);
}

/** Each section is a copy, and so is aligned for any typed array. */
export function splitSections(bytes: Uint8Array): Sections {
  let position = bytes.indexOf(0x0a) + 1;
  const { format, lengths } = parseSection(bytes.subarray(0, position), "header");
  if (format !== MODEL_FORMAT || !isRecord(lengths)) {
    throw new TamisError(`The stored model is not in format ${MODEL_FORMAT}. Use one version of Tamis everywhere.`);
  }
  const sections: Sections = Object.create(null);
  for (const [name, length] of Object.entries(lengths as Record<string, number>)) {
    if (!Number.isInteger(length) || length < 0 || position + length > bytes.length) throw damaged("it is cut short");
    sections[name] = new Uint8Array(bytes.subarray(position, position + length));
    position += length;
  }
  return sections;
}
