import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { interiorPoint } from "../../methods/interior/interior-point.js";
import type { Method } from "../../methods/method.js";
import { filterSqp } from "../../methods/trust-region-sqp/filter-sqp.js";
import type { Verdict } from "../../problem/check/final-check.js";
import type { Problem } from "../../problem/problem.js";
import { isSuccess } from "../../problem/result.js";
import { ExactCurvature } from "../../subproblems/curvature/exact-curvature.js";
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
/** The check of curvature is a dense QP, which stays cheap beside the solve up to this many variables. */
const LARGEST_CHECKED = 300;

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
  /** Whether in every attempt two variables stayed equal to each other. */
  hasTwinVariables = true;
  private curvature?: { readonly verdict: Verdict; readonly hessian: SymmetricMatrix };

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

  get isCurvatureChecked(): boolean {
    const { start, constraintLower } = this.problem;
    return this.hasHessian && start.length <= LARGEST_CHECKED && constraintLower.length <= 10 * LARGEST_CHECKED;
  }

  /** The method for a problem of this size, whatever its kind. */
  get generalMethod(): Method {
    return this.isSmall ? filterSqp : interiorPoint;
  }

  /** Whether the start is an earlier solve's optimum, which has had its checks. */
  get isFromOptimum(): boolean {
    return this.isWarmStart && (this.driver.settings.warmStart?.status ?? "optimal") === "optimal";
  }

  /** The Lagrangian's Hessian at the best point, if curvature is checked. */
  hessianAtBest(): SymmetricMatrix | undefined {
    const { best, problem, driver } = this;
    const exact = problem.functions.hessian;
    if (!exact || !this.isCurvatureChecked) return undefined;
    if (this.curvature?.verdict !== best) {
      const hessian = driver.budget.exempt(() =>
        new ExactCurvature(exact).at(best.point, best.multipliers.constraints),
      );
      this.curvature = { verdict: best, hessian };
    }
    return this.curvature.hessian;
  }

  /** Takes back the successes that later evidence refutes. */
  retract(isRefuted: (verdict: Verdict) => boolean, note?: string): void {
    for (const attempt of this.driver.attempts) {
      const index = this.verdicts.indexOf(attempt.verdict as Verdict);
      const verdict = this.verdicts[index];
      if (!verdict || !isSuccess(verdict.status) || !isRefuted(verdict)) continue;
      attempt.verdict = this.verdicts[index] = { ...verdict, status: "stalled" };
      attempt.note = note;
    }
  }

  get best(): Verdict {
    return this.verdicts.reduce((best, next) => (isBetterVerdict(next, best, this.driver.settings) ? next : best));
  }

  /** The feasible point with the lowest objective, optimal or not. There must be one. */
  get lowest(): Verdict {
    return this.verdicts
      .filter((verdict) => this.isFeasible(verdict))
      .reduce((lowest, next) => (next.point.objective < lowest.point.objective ? next : lowest));
  }

  isFeasible({ violation, point }: Verdict): boolean {
    return violation <= this.driver.settings.feasibilityTolerance && point.isDefined;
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
    const watch = new StallWatch(patience.idle, driver.settings.feasibilityTolerance, this.isSmall && !this.hasHessian);
    this.verdicts.push(
      yield* driver.attempt({ ...plan, problem, isWarmStart, iterationLimit: patience.total, giveUp: watch.giveUp }),
    );
    this.wasCutShort ||= watch.isStalled || this.last.status === "iteration-limit";
    this.hasUnmovedVariable &&= watch.hasUnmovedVariable;
    this.hasTwinVariables &&= watch.hasTwinVariables;
    this.objectiveSize = Math.max(this.objectiveSize, watch.objectiveSize);
  }
}
