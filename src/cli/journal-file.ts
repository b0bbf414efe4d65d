import { createHash } from "node:crypto";
import { closeSync, existsSync, fdatasyncSync, openSync, truncateSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Journal, JournalEntry } from "../modeling/simulation/types.js";
import { describe, isRecord } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { booleanOption, resolveOptions } from "../support/option-schema.js";
import { fileError, readBytes, writeAtomically } from "./files.js";

/** The options of `fileJournal`. */
export interface FileJournalOptions {
  /** Go on although the text of the functions has changed. Their values must not have. */
  acceptChangedSource?: boolean;
}

const FORMAT = "tamis-journal";
const VERSION = 1;
const MOST_BYTES = 256 * 2 ** 20;
const OPTIONS = { acceptChangedSource: booleanOption(false, "Go on although the text of the functions has changed.") };

/**
 * A journal in a file of JSON lines: a header that describes the problem, and then a line per evaluation. A solve
 * that is given an existing journal repeats none of the evaluations in it.
 *
 * @example
 * ```ts
 * import { mkdtempSync } from "node:fs";
 * import { tmpdir } from "node:os";
 * import { minimize } from "tamis";
 * import { fileJournal } from "tamis/node";
 *
 * const journal = fileJournal(`${mkdtempSync(`${tmpdir()}/runs-`)}/runs.jsonl`);
 * console.log(minimize(([x]) => Math.cosh(x - 3), [0], { derivatives: "none", journal }).x);
 * ```
 */
export function fileJournal(path: string, options?: FileJournalOptions): Journal {
  if (typeof path !== "string" || path === "") throw new TamisError(`path must name a file, but is ${describe(path)}.`);
  const { acceptChangedSource } = resolveOptions(OPTIONS, options, "options");
  const file = resolve(path); // A simulation may change the working folder.
  return {
    open(description) {
      const problem = { ...description, source: createHash("sha256").update(description.source).digest("hex") };
      const bytes = existsSync(file) ? readBytes(file, MOST_BYTES) : new Uint8Array();
      const header = `${JSON.stringify({ format: FORMAT, version: VERSION, problem })}\n`;
      const lines = new TextDecoder().decode(bytes).split("\n");
      if (lines.length === 1 && header.startsWith(lines[0])) {
        writeAtomically(file, header);
        return [];
      }
      requireSameProblem(path, parsed(lines[0]), acceptChangedSource ? { ...problem, source: undefined } : problem);
      const variables = description.start.split(",").length;
      const entries = lines.flatMap((line, index) => {
        const entry = index > 0 && readEntry(line, variables);
        if (entry) return [entry];
        if (index === 0 || index === lines.length - 1 || line.trim() === "") return [];
        throw new TamisError(`${path}:${index + 1}: this line of the journal is damaged. Delete it to go on.`);
      });
      // A last line without its end was cut off. If all else of it is there, the evaluation is not lost.
      const last = lines[lines.length - 1];
      if (last === "") return entries;
      if (lines.length === 1 || readEntry(last, variables)) appendDurably(file, "\n");
      else attempt(file, () => truncateSync(file, bytes.lastIndexOf(10) + 1));
      return entries;
    },
    append: (entry) => appendDurably(file, `${JSON.stringify(entry)}\n`),
  };
}

function parsed(line: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(line);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

function requireSameProblem(
  path: string,
  { format, version, problem: kept }: Record<string, unknown>,
  problem: Record<string, string | undefined>,
): void {
  if (format !== FORMAT || !isRecord(kept)) throw new TamisError(`${path}:1: this is not a journal of Tamis.`);
  if (version !== VERSION) {
    throw new TamisError(`${path}:1: the journal has version ${describe(version)}, and this Tamis reads ${VERSION}.`);
  }
  const changed = Object.keys(problem).filter((key) => problem[key] !== undefined && problem[key] !== kept[key]);
  if (changed.length === 0) return;
  const way =
    changed.join() === "source" ? ", or if the values are the same, acceptChangedSource (--accept-changed-source)" : "";
  throw new TamisError(
    `${path}:1: the journal is of another problem. What differs: ${changed.join(", ")}. Use a new file${way}.`,
  );
}

/** JSON holds a NaN as null. */
function readEntry(line: string, variables: number): JournalEntry | undefined {
  const { x, values, failure } = parsed(line);
  const isRow = (row: unknown): row is (number | null)[] =>
    Array.isArray(row) && row.every((value) => value === null || Number.isFinite(value));
  if (!Array.isArray(x) || x.length !== variables || !x.every(Number.isFinite)) return undefined;
  if (!Array.isArray(values) || !values.every(isRow)) return undefined;
  if (values.length === 0) return typeof failure === "string" ? { x, values: [], failure } : undefined;
  return { x, values: values.map((row) => row.map((value) => value ?? Number.NaN)) };
}

/** The text is on the disk when this returns, so that not even a power cut loses an evaluation. */
function appendDurably(path: string, text: string): void {
  attempt(path, () => {
    const descriptor = openSync(path, "a");
    try {
      writeFileSync(descriptor, text);
      fdatasyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

function attempt(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw fileError("write", path, error);
  }
}
