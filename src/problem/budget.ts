import type { Evaluations, Status } from "./result.js";

export type InterruptionCause = Extract<Status, `${string}-limit` | "aborted" | "evaluation-error" | "infeasible">;

/** Unwinds a method from wherever it is. The driver catches it and returns the best point so far. */
export class Interruption extends Error {
  constructor(readonly status: InterruptionCause) {
    super(status);
  }
}

export interface Limits {
  readonly timeLimit: number;
  readonly iterationLimit: number;
  readonly evaluationLimit: number;
  readonly signal?: AbortSignal;
}

/** The evaluations that `evaluationLimit` applies to. */
export type LimitedKind = "objective" | "constraints";

/** What a solve has spent, over all its attempts, against what it may spend. */
export class Budget {
  iterations = 0;
  readonly evaluations: Evaluations = {
    objective: 0,
    constraints: 0,
    gradient: 0,
    jacobian: 0,
    hessian: 0,
    hessianProducts: 0,
  };
  /** The evaluations at the end of the allowance that are kept for the final check. */
  readonly reserve: Record<LimitedKind, number> = { objective: 1, constraints: 1 };
  /** The limit that left a final check without something it asked for. */
  shortage?: InterruptionCause;
  private startTime = performance.now();
  private isEnforced = true;

  constructor(readonly limits: Limits) {}

  get seconds(): number {
    return (performance.now() - this.startTime) / 1000;
  }

  /** Whether a final check is running. */
  get isExempt(): boolean {
    return !this.isEnforced;
  }

  /** Why no more time may be spent, if so. */
  get expiry(): InterruptionCause | undefined {
    if (this.limits.signal?.aborted) return "aborted";
    return this.limits.timeLimit < Infinity && this.seconds > this.limits.timeLimit ? "time-limit" : undefined;
  }

  /** Throws once the time is up or the caller has aborted. Subproblem solvers call it in their long loops. */
  readonly checkpoint = (): void => {
    const cause = this.isEnforced && this.expiry;
    if (cause) throw new Interruption(cause);
  };

  /**
   * Counts an evaluation that is about to be made, or throws at a limit. Exempt work may use the reserve too, and
   * once that is gone gets false, and must do without the evaluation.
   */
  spend(kind: keyof Evaluations): boolean {
    this.checkpoint();
    if (kind === "objective" || kind === "constraints") {
      const left = this.limits.evaluationLimit - this.evaluations[kind];
      if (this.isEnforced && left <= this.reserve[kind]) throw new Interruption("evaluation-limit");
      if (left <= 0) {
        this.shortage = "evaluation-limit";
        return false;
      }
    }
    this.evaluations[kind]++;
    return true;
  }

  /** Takes over the clock and the counts of earlier work on the same problem. */
  resume(earlier: Budget): void {
    this.startTime = earlier.startTime;
    this.iterations = earlier.iterations;
    Object.assign(this.evaluations, earlier.evaluations);
  }

  /** Runs work that must finish even though a limit has been reached. */
  exempt<Value>(work: () => Value): Value {
    const { isEnforced } = this;
    this.isEnforced = false;
    try {
      return work();
    } finally {
      this.isEnforced = isEnforced;
    }
  }
}
