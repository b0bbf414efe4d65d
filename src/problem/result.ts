/** What the returned point is, as decided by the final check. docs/statuses.md says what to do about each. */
export type Status =
  | "optimal"
  | "acceptable"
  | "infeasible"
  | "unbounded"
  | "stalled"
  | "iteration-limit"
  | "evaluation-limit"
  | "time-limit"
  | "aborted"
  | "evaluation-error";

/** How often each function was called. */
export interface Evaluations {
  objective: number;
  constraints: number;
  gradient: number;
  jacobian: number;
  hessian: number;
  hessianProducts: number;
}

/** A variable or constraint that is to blame for a failure. */
export interface Culprit {
  kind: "variable" | "constraint" | "objective";
  index: number;
  name: string;
  /** The violation when `infeasible`, and the value otherwise. */
  amount: number;
}

/** One run of one method. `auto` may make several. */
export interface AttemptSummary {
  method: string;
  /** Why it was made. */
  reason: string;
  status: Status;
  objective: number;
  violation: number;
  iterations: number;
}

/** A local optimum found by a multistart. */
export interface Minimum {
  x: number[];
  objective: number;
  /** How many starts ended here. */
  count: number;
}

/** The answer of a solve. It is plain data, and can be stored as JSON and used later as a `warmStart`. */
export interface Result {
  /** The version of this layout. */
  format: 1;
  status: Status;
  /** The status in a sentence, with its cause. */
  message: string;
  /** The method that found `x`. */
  method: string;
  x: number[];
  objective: number;
  /** The value of each constraint at `x`. */
  constraints: number[];
  /** The largest violation of a constraint or bound, unscaled. */
  violation: number;
  /** The largest entry of the Lagrangian's gradient, each relative to the terms that make it up. */
  stationarity: number;
  /** The largest scaled product of a multiplier and the distance to its bound. */
  complementarity: number;
  /** d(objective)/d(bound), for minimizing and maximizing alike. */
  multipliers: { constraints: number[]; bounds: number[] };
  /** Worst first: what is violated (`infeasible`), runs away (`unbounded`) or is undefined (`evaluation-error`). */
  culprits: Culprit[];
  /** Over all attempts. */
  iterations: number;
  /** Over all attempts. */
  evaluations: Evaluations;
  /** The whole solve, compilation included. */
  seconds: number;
  /** The time spent parsing, when the model came from a file. */
  readSeconds?: number;
  attempts: AttemptSummary[];
  /** With several `starts`: the distinct local optima found, best first. */
  minima?: Minimum[];
  /** Counts particular to the method that found `x`; its page lists them. */
  statistics: Record<string, number>;
}

/** Whether the status calls for exit code 0. */
export function isSuccess(status: Status): boolean {
  return status === "optimal" || status === "acceptable";
}

/** Whether the search was cut short from outside. */
export function isLimit(status: string): status is Extract<Status, `${string}-limit` | "aborted"> {
  return status === "aborted" || status.endsWith("-limit");
}
