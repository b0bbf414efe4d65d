import { Budget, type Limits } from "../../problem/budget.js";
import { Pending } from "../../problem/pending.js";
import { describe, isList, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { readVector, toPlain } from "../functions/user-values.js";
import type { Journal, JournalEntry } from "./types.js";

/** One of the functions that make up an evaluation. The first is the objective. */
export interface Source {
  readonly fn: (x: number[]) => unknown;
  readonly label: string;
}

export interface EvaluatorSettings extends Limits {
  readonly concurrency: number;
  readonly journal?: Journal;
}

const LONGEST_FAILURE = 300;

/**
 * The one way to a simulation. A point is evaluated once, counted once and written to the journal at once. An entry
 * of an earlier journal is counted when it is first used, so a resumed solve retraces the interrupted one exactly.
 */
export class Evaluator {
  budget: Budget;
  readonly statistics = { replayedEvaluations: 0, failedEvaluations: 0 };
  private readonly entries = new Map<string, JournalEntry>();
  private readonly paid = new Set<string>();
  /** Ordered, and not yet begun. */
  private readonly queue: number[][] = [];

  constructor(
    private readonly sources: readonly Source[],
    private readonly settings: EvaluatorSettings,
    private readonly isAsync: boolean,
    earlier: Iterable<JournalEntry> = [],
  ) {
    this.budget = new Budget(settings);
    for (const entry of earlier) this.entries.set(entry.x.join(), entry);
  }

  get count(): number {
    return this.paid.size - this.queue.length;
  }

  /** Undefined if a final check asks for a point that cannot be had. Throws `Pending` for one that is on order. */
  at(x: Float64Array): JournalEntry | undefined {
    const { budget, entries, paid, queue } = this;
    const key = x.join();
    if (!entries.has(key) && budget.isExempt && (this.isAsync || budget.expiry)) return undefined;
    if (!paid.has(key)) {
      // What has been ordered must arrive before the limit ends the solve.
      if (queue.length > 0 && paid.size >= budget.limits.evaluationLimit) throw new Pending();
      if (!budget.spend("objective")) return undefined;
      paid.add(key);
      if (entries.has(key)) this.tally(entries.get(key) as JournalEntry, 1);
      else if (this.isAsync) queue.push(toPlain(x));
      else this.evaluateNow(toPlain(x));
    }
    if (entries.has(key)) return entries.get(key);
    budget.checkpoint();
    throw new Pending();
  }

  /** Evaluates what has been ordered. An abort ends the wait, and values that arrive later still reach the journal. */
  readonly arrivals = (): Promise<void> | undefined => {
    if (this.queue.length === 0) return undefined;
    const { signal, concurrency } = this.settings;
    const errors: unknown[] = [];
    const work = async (): Promise<void> => {
      while (this.queue.length > 0 && errors.length === 0 && !this.budget.expiry) {
        await this.evaluateLater(this.queue.shift() as number[]).catch((error) => errors.push(error));
      }
    };
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        signal?.removeEventListener("abort", finish);
        if (errors.length > 0) reject(errors[0]);
        else resolve();
      };
      signal?.addEventListener("abort", finish);
      Promise.all(Array.from({ length: Math.min(concurrency, this.queue.length) }, work)).then(finish);
    });
  };

  private evaluateNow(x: number[]): void {
    const answers: unknown[] = [];
    for (const { fn, label } of this.sources) {
      try {
        answers.push(fn([...x]));
      } catch (error) {
        this.fail(x, error);
        return;
      }
      const answer = answers.at(-1);
      if (!isRecord(answer) || typeof answer.then !== "function") continue;
      Promise.resolve(answer).catch(() => {}); // The error below is the one to report.
      throw new TamisError(`${label} returned a Promise, which needs minimizeAsync, maximizeAsync or solveAsync.`);
    }
    this.succeed(x, answers);
  }

  private async evaluateLater(x: number[]): Promise<void> {
    const answers: unknown[] = [];
    try {
      for (const { fn } of this.sources) answers.push(await fn([...x]));
    } catch (error) {
      return this.fail(x, error);
    }
    this.succeed(x, answers);
  }

  private succeed(x: number[], [main, ...others]: unknown[]): void {
    const { objective, constraints = [] } = isRecord(main) ? main : { objective: main };
    const { label } = this.sources[0];
    if (typeof objective !== "number") {
      const returned = isRecord(main) ? `an object whose objective is ${describe(objective)}` : describe(main);
      throw new TamisError(`${label} must return a number or { objective, constraints }, but returned ${returned}.`);
    }
    const rows = others.map((answer, k) => numbersIn(answer, this.sources[k + 1].label));
    this.keep({
      x,
      values: [numbersIn(objective, label), numbersIn(constraints, `${label}, as its constraints,`), ...rows],
    });
  }

  /** A TamisError is bad input and ends the solve. An abort says nothing about the point, so it is not kept. */
  private fail(x: number[], error: unknown): void {
    if (error instanceof Error && error.name === "TamisError") throw error;
    if (this.settings.signal?.aborted) return;
    const failure = (error instanceof Error ? String(error.message) : describe(error)).slice(0, LONGEST_FAILURE);
    this.keep({ x, values: [], failure });
  }

  private keep(entry: JournalEntry): void {
    this.entries.set(entry.x.join(), entry);
    this.tally(entry, 0);
    this.settings.journal?.append(entry);
  }

  private tally({ values }: JournalEntry, replayed: number): void {
    this.statistics.replayedEvaluations += replayed;
    if (values.length === 0 || values.flat().some(Number.isNaN)) this.statistics.failedEvaluations++;
  }
}

/** The values as a journal can hold them: an infinity is NaN, and no zero has a sign. */
function numbersIn(answer: unknown, label: string): number[] {
  const list = typeof answer === "number" ? [answer] : answer;
  if (!isList(list))
    throw new TamisError(`${label} must return a number or an array, but returned ${describe(answer)}.`);
  const values = new Float64Array(list.length);
  readVector(list, label, values);
  return Array.from(values, (value) => (Number.isFinite(value) ? value + 0 : Number.NaN));
}
