import type { Verdict } from "../../problem/check/final-check.js";
import type { Problem } from "../../problem/problem.js";
import type { Plan } from "../attempt.js";
import type { Driver, Steps } from "../driver.js";
import { isBetterVerdict } from "../ranking.js";
import { StallWatch } from "./stall-watch.js";

/** When to give up on a method. Counts, never the clock, so that reruns are identical. */
export interface Patience {
  /** The most iterations without clear progress. */
  readonly idle: number;
  /** The most iterations in all. */
  readonly total: number;
}

export const BRIEF: Patience = { idle: 40, total: 200 };
export const NORMAL: Patience = { idle: 150, total: 1500 };
export const LONG: Patience = { idle: 1000, total: Infinity };

/** Up to this size, dense subproblems are cheap. */
const SMALL = 100;

/** An attempt that `auto` may make. */
export interface Move extends Omit<Plan, "problem" | "isWarmStart" | "iterationLimit" | "giveUp"> {
  /** A point, or an earlier answer with its multipliers. By default, the user's start. */
  readonly from?: Float64Array | Verdict;
  readonly patience: Patience;
}

/** The attempts of `auto` from one start, and the best of their answers. */
export class Search {
  readonly verdicts: Verdict[] = [];
  /** The largest magnitude of the objective that any attempt met. */
  objectiveSize = 0;
  /** Whether in every attempt some variable stayed where it started. */
  hasUnmovedVariable = true;
  /** Whether some attempt was still moving when its patience ran out. */
  wasCutShort = false;

  constructor(
    readonly driver: Driver,
    readonly problem: Problem,
    readonly isWarmStart: boolean,
  ) {}

  /** The number of variables, or half that of the constraints. */
  get size(): number {
    return Math.max(this.problem.start.length, this.problem.constraintLower.length / 2);
  }

  get isSmall(): boolean {
    return this.size <= SMALL;
  }

  /** Whether methods will get exact second derivatives. */
  get hasHessian(): boolean {
    return this.problem.functions.hessian !== undefined && ["auto", "exact"].includes(this.driver.settings.hessian);
  }

  get best(): Verdict {
    return this.verdicts.reduce((best, next) => (isBetterVerdict(next, best, this.driver.settings) ? next : best));
  }

  /** The feasible point with the lowest objective, optimal or not. There must be one. */
  get lowest(): Verdict {
    return this.verdicts
      .filter(({ violation, point }) => violation <= this.driver.settings.feasibilityTolerance && point.isDefined)
      .reduce((lowest, next) => (next.point.objective < lowest.point.objective ? next : lowest));
  }

  get last(): Verdict {
    return this.verdicts[this.verdicts.length - 1];
  }

  get hasBudget(): boolean {
    return !this.driver.isInterrupted && this.driver.iterationsLeft > 0;
  }

  *make({ from, patience, ...plan }: Move): Steps<void> {
    const { driver } = this;
    let { problem, isWarmStart } = this;
    if (from instanceof Float64Array) {
      problem = { ...problem, start: from, startMultipliers: undefined };
      isWarmStart = false;
    } else if (from) {
      problem = { ...problem, start: from.point.x, startMultipliers: from.multipliers };
      isWarmStart = true;
    }
    const watch = new StallWatch(patience.idle, driver.settings.feasibilityTolerance);
    this.verdicts.push(
      yield* driver.attempt({ ...plan, problem, isWarmStart, iterationLimit: patience.total, giveUp: watch.giveUp }),
    );
    this.wasCutShort ||= watch.isStalled || this.last.status === "iteration-limit";
    this.hasUnmovedVariable &&= watch.hasUnmovedVariable;
    this.objectiveSize = Math.max(this.objectiveSize, watch.objectiveSize);
  }
}
