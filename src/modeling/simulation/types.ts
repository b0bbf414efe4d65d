import type { FunctionConstraint } from "../functions/types.js";

type Eventually<Value> = Value | PromiseLike<Value>;

/** What one run of a simulation returns if it computes the constraints along with the objective. */
export interface SimulationValues {
  objective: number;
  /** The values of the constraints that have no `fn`, in their order. */
  constraints?: ArrayLike<number>;
}

/** A constraint whose `fn`, in a derivative-free solve, may be left out or return a promise. */
export interface SimulatedConstraint extends Omit<FunctionConstraint, "fn"> {
  fn?: (x: number[]) => Eventually<number | ArrayLike<number>>;
}

/**
 * A problem known only by its values, for `solve` and `solveAsync`.
 *
 * @example
 * ```ts
 * import { solveAsync } from "tamis";
 *
 * const result = await solveAsync(
 *   {
 *     objective: async ([x, y]) => ({ objective: x + y, constraints: [x * x + y * y] }),
 *     start: [0, 1],
 *     constraints: [{ upper: 2 }],
 *   },
 *   { evaluationLimit: 200, concurrency: 4 },
 * );
 * console.log(result.x);
 * ```
 */
export interface Simulation {
  objective: (x: number[]) => Eventually<number | SimulationValues>;
  start: ArrayLike<number>;
  maximize?: boolean;
  lower?: number | ArrayLike<number>;
  upper?: number | ArrayLike<number>;
  constraints?: readonly SimulatedConstraint[];
}

/** One evaluation. */
export interface JournalEntry {
  readonly x: readonly number[];
  /** The objective, the constraints returned with it, and those of each `fn`. Empty after a failure. */
  readonly values: readonly (readonly number[])[];
  /** The message of the error that was thrown. */
  readonly failure?: string;
}

/** Where evaluations are kept, so that an interrupted solve can go on. `fileJournal` of "tamis/node" makes one. */
export interface Journal {
  /** The entries so far. It must throw if they were made for a problem with another description. */
  open(problem: Readonly<Record<string, string>>): Iterable<JournalEntry>;
  /** Called as soon as an evaluation has ended. */
  append(entry: JournalEntry): void;
}

/** The further options of a derivative-free solve from functions. */
export interface SimulationOptions {
  /** The most evaluations that an asynchronous solve has under way at once. */
  concurrency?: number;
  journal?: Journal;
}
