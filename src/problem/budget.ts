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
  private readonly startTime = performance.now();
  private isEnforced = true;

  constructor(readonly limits: Limits) {}

  get seconds(): number {
    return (performance.now() - this.startTime) / 1000;
  }

  /** Throws once the time is up or the caller has aborted. Subproblem solvers call it in their long loops. */
  readonly checkpoint = (): void => {
    if (!this.isEnforced) return;
    if (this.limits.signal?.aborted) throw new Interruption("aborted");
    if (this.limits.timeLimit < Infinity && this.seconds > this.limits.timeLimit) throw new Interruption("time-limit");
  };

  /** Counts an evaluation that is about to be made. The last of the allowance is kept for the final check. */
  spend(kind: keyof Evaluations): void {
    this.checkpoint();
    const isLimited = this.isEnforced && (kind === "objective" || kind === "constraints");
    if (isLimited && this.evaluations[kind] + 1 >= this.limits.evaluationLimit) {
      throw new Interruption("evaluation-limit");
    }
    this.evaluations[kind]++;
  }

  /** Runs work that must finish even though a limit has been reached. */
  exempt<Value>(work: () => Value): Value {
    this.isEnforced = false;
    try {
      return work();
    } finally {
      this.isEnforced = true;
    }
  }
}
