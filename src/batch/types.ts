import type { LoadedModel, Model } from "../modeling/builder/types.js";
import type { Result } from "../problem/result.js";
import type { SolveOptions } from "../solver/options.js";

/** A model of a batch: a `.nl`, `.SIF`, `.js` or `.mjs` file, or a model in memory with a name for its records. */
export type BatchInput =
  | string
  | { readonly file: string; readonly parameters?: Readonly<Record<string, number>> }
  | { readonly name: string; readonly model: Model | LoadedModel };

/** The options of a solve, except its log and callback, and those of the batch. Limits apply to each job. */
export interface BatchOptions extends Omit<SolveOptions, "onIteration" | "print" | "printLevel"> {
  /** Values for the parameters of every file. */
  parameters?: Readonly<Record<string, number>>;
  /** Values to try for parameters of the files. Each combination is a job. */
  sweep?: Readonly<Record<string, readonly number[]>>;
  /** Several method IDs in place of `method`. Each is a job. */
  methods?: readonly string[];
  /** How many threads solve at once. By default, one for each core. */
  workers?: number;
  /** A `redis://` or `rediss://` URL. The jobs are then solved by the `tamis worker` processes that serve it. */
  queue?: string;
  /** A file that each record is appended to. A job whose result is already there is not solved again. */
  out?: string;
  /** A job that ends no iteration in so many seconds is stopped. By default 2·timeLimit + 10, or 600 without one. */
  hangLimit?: number;
  /** Ends the batch, with the records that are finished. */
  signal?: AbortSignal;
  /** Is given each record as it arrives. */
  onRecord?: (record: BatchRecord, progress: { done: number; total: number }) => void;
}

/** Which job a record belongs to. */
export interface Label {
  /** The version of this layout. */
  batch: 1;
  /** A digest of the model's contents and of everything else that decides the answer. */
  key: string;
  /** The path as it was given, or the name of a model in memory. */
  file: string;
  parameters?: Record<string, number>;
  /** With `methods`: the one asked for. */
  requested?: string;
  /** With several `starts`: which one. 0 is the model's own. */
  start?: number;
}

/** Why a job has no result. */
export interface Failure {
  status: "error";
  cause: "input" | "refused" | "crash" | "hang";
  message: string;
}

export type Outcome = (Result & { maximize?: true }) | Failure;

/** A job's `Result`, or the status `error` with a cause. A number that is not finite is NaN. */
export type BatchRecord = Label & Outcome;
