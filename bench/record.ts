import { mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { writeAtomically } from "../src/cli/files.js";
import type { Evaluations, Status } from "../src/problem/result.js";
import { TamisError } from "../src/support/errors.js";
import type { Case, Reference } from "./cases.js";

/** A status, or how a run failed to produce one. */
export type Ending = Status | "refused" | "bad-input" | "crash" | "hang";

export interface PeerRun {
  readonly solved: boolean;
  readonly seconds: number;
  readonly cpuSeconds?: number;
  readonly megabytes?: number;
}

/** What became of one problem: a line of a results file. */
export interface RunRecord {
  readonly format: 1;
  readonly name: string;
  readonly status: Ending;
  readonly message: string;
  readonly reference?: Reference;
  readonly expected?: readonly string[];
  readonly n?: number;
  readonly m?: number;
  readonly maximize?: boolean;
  /** The objective and the violation are the benchmark's own, from a fresh copy of the problem. */
  readonly objective: number;
  readonly violation: number;
  readonly iterations: number;
  readonly evaluations?: Evaluations;
  readonly seconds: number;
  readonly cpuSeconds?: number;
  readonly attempts?: readonly string[];
  readonly statistics?: Record<string, number>;
  /** Where `ipopt-nl --check` disagrees with an `optimal`; empty if it agrees, and absent if it was not asked. */
  readonly objection?: string;
  /** Ipopt on the same file in the same run. */
  readonly peer?: PeerRun;
  readonly megabytes?: number;
}

export function recordWithoutResult(
  { name, reference, expected, n, m }: Case,
  status: Ending,
  message: string,
): RunRecord {
  const unknown = Number.NaN;
  return {
    format: 1,
    name,
    status,
    message,
    reference,
    expected,
    n,
    m,
    objective: unknown,
    violation: unknown,
    iterations: unknown,
    seconds: unknown,
  };
}

export function saveRecords(path: string, records: readonly RunRecord[]): void {
  mkdirSync(dirname(path), { recursive: true });
  writeAtomically(path, records.map((record) => `${JSON.stringify(record)}\n`).join(""));
}

export function loadRecords(path: string): RunRecord[] {
  try {
    const lines = readFileSync(path, "utf8").split("\n").filter(Boolean);
    // JSON writes NaN as null, and null would compare as 0.
    const records: RunRecord[] = lines.map((line) => JSON.parse(line, (_, value) => value ?? Number.NaN));
    if (records.some((record) => record.format !== 1)) throw new Error("its format is not 1");
    return records;
  } catch (error) {
    throw new TamisError(`${path} cannot be read as a results file: ${(error as Error).message}`);
  }
}
