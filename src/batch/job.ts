import { createHash } from "node:crypto";
import type { Frame } from "../report/html/views.js";
import type { SolveOptions } from "../solver/options.js";
import { isRecord } from "../support/arguments.js";
import { Refusal } from "../support/errors.js";
import type { Failure, Outcome } from "./types.js";

/** One solve of a model from one start. It is plain data, and the model travels beside it. */
export interface Job {
  /** For messages only: no worker opens it. */
  readonly file: string;
  /** The digest of the model's bytes. */
  readonly model: string;
  readonly parameters: Readonly<Record<string, number>>;
  /** Only those that differ from the defaults. */
  readonly options: SolveOptions;
  /** The index among the points that `options.starts` and `options.seed` define. */
  readonly start: number;
  readonly hangLimit: number;
  /** Asks for the iterations too, for a report's plots. */
  readonly isTraced?: boolean;
}

export type TracedOutcome = Outcome & { frames?: Frame[] };

/** Where jobs are solved. */
export interface Executor {
  /** How many jobs to hand it at once. */
  readonly capacity: number;
  /** Rejects only if the executor as a whole has failed. */
  solve(job: Job, model: Uint8Array): Promise<TracedOutcome>;
  /** Drops the unfinished jobs. */
  close(): Promise<void>;
}

export function digestOf(contents: Uint8Array | string): string {
  return createHash("sha256").update(contents).digest("hex").slice(0, 32);
}

/** Is the same for jobs that differ only in the order of their options or parameters, or in their patience. */
export function keyOf({ file, model, parameters, options, start }: Job): string {
  const canonical = (_: string, value: unknown): unknown => {
    if (isRecord(value)) return Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
    return typeof value === "number" ? String(value) : value;
  };
  return digestOf(JSON.stringify([file, model, parameters, options, start], canonical));
}

export function failure(cause: Failure["cause"], message: string): Failure {
  return { status: "error", cause, message };
}

/** A thrown error as a record. Every message begins with the file. */
export function failureFrom(error: unknown, file: string): Failure {
  const { name, message = String(error) } = Object(error) as Error;
  // By name, because a model's module brings its own copy of the library.
  const cause = error instanceof Refusal ? "refused" : name === "TamisError" ? "input" : "crash";
  return failure(cause, message.includes(file) ? message : `${file}: ${message}`);
}

/** Reads an outcome or a record from JSON, in which a number that is not finite is null. */
export function parseOutcome(text: string): Outcome {
  // A reviver is slow, and seldom needed.
  return text.includes("null") ? JSON.parse(text, (_, value) => value ?? Number.NaN) : JSON.parse(text);
}
