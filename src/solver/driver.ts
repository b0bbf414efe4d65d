import { findMethod } from "../methods/registry.js";
import { Budget } from "../problem/budget.js";
import { diagnose } from "../problem/check/diagnosis.js";
import type { Verdict } from "../problem/check/final-check.js";
import type { Units } from "../problem/check/optimality.js";
import { gate } from "../problem/gate.js";
import type { Problem } from "../problem/problem.js";
import { scaleProblem } from "../problem/reformulation/scaling.js";
import { isLimit, isSuccess, type Result, type Status } from "../problem/result.js";
import { resolveOptions } from "../support/option-schema.js";
import { Attempt, type Plan, type Standing } from "./attempt.js";
import { auto } from "./auto/auto.js";
import { autoWithoutDerivatives, requireValuesOnly } from "./auto/without-derivatives.js";
import { IterationLog } from "./iteration-log.js";
import { distinctMinima, startingPoints } from "./multistart.js";
import { requireMethodForOptions, type Settings, SOLVE_OPTIONS, type SolveOptions } from "./options.js";
import { refuseIntegers, userUnits, withWarmStart } from "./prepare.js";
import type { Progress } from "./progress.js";
import { isBetterVerdict } from "./ranking.js";

/** Pauses after each iteration. */
export type Steps<Return> = Generator<undefined, Return, undefined>;

/** What "auto" stands for: it makes attempts from one start, and gives the best of their answers. */
export type Strategy = (driver: Driver, problem: Problem, isWarmStart: boolean) => Steps<Verdict>;

/** One solve: its settings, its budget and its attempts. */
export class Driver {
  readonly settings: Settings;
  readonly budget: Budget;
  /** The user's problem as a minimization, behind the gate. */
  readonly problem: Problem;
  readonly attempts: Attempt[] = [];
  /** −1 when maximizing. */
  private readonly sense: number;
  private readonly units: Units;
  private readonly log?: IterationLog;
  private iterationCeiling = 0;
  private wasStoppedByCallback = false;

  constructor(given: Problem, options: SolveOptions | undefined) {
    const settings = resolveOptions(SOLVE_OPTIONS, options, "options");
    if (!settings.relaxIntegers) refuseIntegers(given);
    const problem = settings.warmStart ? withWarmStart(given, settings.warmStart) : given;
    this.settings = settings;
    this.budget = new Budget(settings);
    this.sense = problem.maximize ? -1 : 1;
    this.units = userUnits(problem, settings);
    const gated = { ...problem, maximize: false, functions: gate(problem, this.budget) };
    this.problem = scaleProblem(gated, { objective: this.sense }).problem;
    if (settings.printLevel > 0) this.log = new IterationLog(settings.printLevel, settings.print ?? console.log);
  }

  *run(strategy: Strategy = auto): Steps<Result> {
    const { problem, settings } = this;
    const { method, methodOptions } = settings;
    requireMethodForOptions(settings);
    const chosen = method === "auto" ? undefined : findMethod(method);
    if (chosen && settings.derivatives === "none") requireValuesOnly(chosen);
    const search = settings.derivatives === "none" ? autoWithoutDerivatives("all") : strategy;
    const answers: Verdict[] = [];
    for (const start of startingPoints(problem, settings.starts, settings.seed)) {
      const isGiven = start === problem.start;
      const from = isGiven ? problem : { ...problem, start, startMultipliers: undefined };
      const isWarmStart = isGiven && settings.warmStart !== undefined;
      this.iterationCeiling = this.budget.iterations + settings.iterationLimit;
      answers.push(
        yield* chosen
          ? this.attempt({ method: chosen, methodOptions, reason: "asked for", problem: from, isWarmStart })
          : search(this, from, isWarmStart),
      );
      if (this.isInterrupted) break;
    }
    if (settings.starts === 1) return this.result();
    const optima = answers
      .filter(({ status }) => isSuccess(status))
      .map(({ point }) => ({ x: toArray(point.x, 1), objective: this.sense * point.objective + 0 }));
    return { ...this.result(), minima: distinctMinima(optima, this.sense) };
  }

  /** Whether the caller, the clock or the count of evaluations has ended the whole solve. */
  get isInterrupted(): boolean {
    const { status } = this.attempts[this.attempts.length - 1].verdict as Verdict;
    return (isLimit(status) && status !== "iteration-limit") || this.wasStoppedByCallback;
  }

  /** How many iterations may still be made from the current start. */
  get iterationsLeft(): number {
    return this.iterationCeiling - this.budget.iterations;
  }

  *attempt(plan: Plan): Steps<Verdict> {
    const attempt = new Attempt(
      plan,
      { ...this.settings, iterationLimit: this.iterationCeiling },
      this.units,
      this.budget,
    );
    this.attempts.push(attempt);
    const { onIteration } = this.settings;
    for (const standing of attempt.run()) {
      if (standing && (this.log || onIteration)) {
        const progress = this.progress(attempt, standing);
        this.log?.add(progress);
        this.wasStoppedByCallback = onIteration?.(progress) === false;
        if (this.wasStoppedByCallback) return attempt.conclude("aborted");
      }
      yield;
    }
    return attempt.verdict as Verdict;
  }

  /** The result so far, for a caller that has broken off `run` in the middle of an iteration. */
  abort(): Result {
    const current = this.attempts[this.attempts.length - 1];
    if (!current.verdict) current.conclude("aborted");
    return this.result();
  }

  /** The finished attempt with the best point. */
  private get best(): Attempt {
    return this.attempts.reduce((best, next) =>
      isBetterVerdict(next.verdict as Verdict, best.verdict as Verdict, this.settings) ? next : best,
    );
  }

  private progress(attempt: Attempt, { iteration, objective, violation }: Standing): Progress {
    const { sense } = this;
    const estimate = attempt.estimate(iteration);
    return {
      iteration: this.budget.iterations,
      attempt: this.attempts.length - 1,
      method: attempt.plan.method.id,
      reason: attempt.plan.reason,
      seconds: this.budget.seconds,
      get x() {
        return toArray(estimate.x, 1);
      },
      get multipliers() {
        return toArray(estimate.multipliers, sense);
      },
      objective: sense * objective,
      violation,
      stationarity: iteration.error ?? Number.NaN,
      details: iteration.details ?? {},
      trials: iteration.trials ?? [],
      filter: iteration.filter ?? [],
      isRestoring: iteration.isRestoring ?? false,
    };
  }

  private result(): Result {
    const { best, sense, budget } = this;
    const verdict = { ...(best.verdict as Verdict), status: this.overallStatus(best) };
    const { message, culprits } = budget.exempt(() => diagnose(verdict, this.settings));
    const note = verdict.status === "optimal" ? undefined : best.note;
    return {
      format: 1,
      status: verdict.status,
      message: note ? `${message} ${note}` : message,
      method: best.plan.method.id,
      x: toArray(verdict.point.x, 1),
      objective: sense * verdict.point.objective + 0,
      constraints: toArray(verdict.point.constraints, 1),
      violation: verdict.violation,
      stationarity: verdict.stationarity,
      complementarity: verdict.complementarity,
      multipliers: {
        constraints: toArray(verdict.multipliers.constraints, sense),
        bounds: toArray(verdict.multipliers.bounds, sense),
      },
      culprits,
      iterations: budget.iterations,
      evaluations: { ...budget.evaluations },
      attempts: this.attempts.map(({ plan, iterations, verdict: own }) => {
        const { status, point, violation } = own as Verdict;
        return {
          method: plan.method.id,
          reason: plan.reason,
          status,
          objective: sense * point.objective + 0,
          violation,
          iterations,
        };
      }),
      statistics: best.statistics,
      seconds: budget.seconds,
    };
  }

  /** A limit that cut the search short is the status, unless the best point has one of its own. */
  private overallStatus(best: Attempt): Status {
    const { status } = best.verdict as Verdict;
    const last = (this.attempts[this.attempts.length - 1].verdict as Verdict).status;
    if (status !== "stalled" && status !== "evaluation-error" && !isLimit(status)) return status;
    if (this.isInterrupted && isLimit(last)) return last;
    if (this.iterationsLeft <= 0) return "iteration-limit";
    return status === "iteration-limit" ? "stalled" : status; // Only one attempt's share had run out.
  }
}

/** factor·vector as a plain array, with no negative zeros. */
function toArray(vector: Float64Array, factor: number): number[] {
  const array = new Array<number>(vector.length);
  for (let i = 0; i < vector.length; i++) array[i] = factor * vector[i] + 0;
  return array;
}
