import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { requireWritable } from "./files.js";

/** Two paths to one regular file, or to one place, have the same identity. A device may take any number of outputs. */
function identityOf(file: string | number): string | undefined {
  let stats: BigIntStats;
  try {
    stats = typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return typeof file === "number" ? undefined : resolve(file);
  }
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/**
 * Fails before any work if an output, given by its flag, cannot be written, or would replace an input or another
 * output. An input is a path or a descriptor, and `noun` is what the inputs hold.
 */
export function checkOutputs(
  outputs: Readonly<Record<string, string | undefined>>,
  inputs: readonly (string | number)[],
  noun: "model" | "data",
): void {
  const given = Object.entries(outputs).filter((entry): entry is [string, string] => entry[1] !== undefined);
  if (given.length === 0) return;
  const owners = new Map(inputs.map((input) => [identityOf(input), `the ${noun}`]));
  for (const [flag, path] of given) {
    if (path === "" || path.startsWith("-")) {
      throw new TamisError(`${flag} needs the name of a file, but was given ${describe(path)}.`);
    }
    requireWritable(path);
    const identity = identityOf(path);
    if (identity !== undefined && owners.has(identity)) {
      throw new TamisError(`${flag} ${path} would replace ${owners.get(identity)}. Choose another name.`);
    }
    owners.set(identity, `the file of ${flag}`);
    // In "--report *.nl", the first model would be taken for the report's name.
    const [extension] = /\.(nl|sif|m?js|xlsx?)$/i.exec(path) ?? [];
    if (extension && flag.startsWith("--")) {
      throw new TamisError(`${flag} does not write ${extension} files, but was given ${path}. Choose another name.`);
    }
  }
}
