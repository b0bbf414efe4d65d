import type { Trial } from "../globalization/filter/filter.js";
import type { Optimality } from "../problem/check/optimality.js";
import type { StoppingTest } from "../problem/check/stopping-test.js";
import type { ValuesOnly } from "../problem/check/value-check.js";
import type { Point } from "../problem/point.js";
import type { Problem } from "../problem/problem.js";
import type { Curvature, CurvatureKind } from "../subproblems/curvature/curvature.js";
import type { OptionSchema, OptionValues } from "../support/option-schema.js";

/** What a method yields: once for its starting point, and then once per iteration. */
export interface Iteration {
  /** The iterate, which after a rejected step is the same as before. */
  readonly point: Point;
  readonly multipliers?: Float64Array;
  /** The method's measure of first-order error, if it has one at hand. */
  readonly error?: number;
  /** The method's own columns of the log. Every record has the same keys; undefined is a blank. */
  readonly details?: Readonly<Record<string, number | string | undefined>>;
  readonly trials?: readonly Trial[];
  readonly filter?: readonly Trial[];
  /** The method has set the problem aside to restore feasibility, so the trials may be in other measures. */
  readonly isRestoring?: boolean;
  /** A derivative-free method's figures for the point, from its models. */
  readonly measured?: Optimality;
  /** Not an iteration: a sample that may be the best point so far, or a pause until ordered values arrive. */
  readonly interim?: "sample" | "waiting";
}

/** What a method returns. The final check, not the method, decides the status. */
export interface Outcome {
  /** `acceptable` is for derivative-free methods, whose own test decides. */
  readonly reason: "converged" | "acceptable" | "infeasible" | "unbounded" | "stalled" | "evaluation-error";
  readonly point: Point;
  /** When infeasible, those of the problem of least violation: positive on rows that are too low. */
  readonly multipliers?: Float64Array;
  /** When a quadratic program is unbounded: a direction that shows it, at least as long as x. */
  readonly ray?: Float64Array;
  readonly measured?: Optimality;
  /** A sentence for the result's message, if the reason alone does not say enough. */
  readonly note?: string;
}

/** A method at work: it yields its iterations, and returns its outcome. */
export type MethodRun<Return = Outcome> = Generator<Iteration, Return, undefined>;

/**
 * What the driver hands a method. The driver enforces every limit, detects unboundedness and keeps the best point,
 * so a method has no code for these.
 */
export interface MethodContext {
  /** A presolved and scaled minimization, with at least one variable. Never evaluate it outside its bounds. */
  readonly problem: Problem;
  readonly test: StoppingTest;
  /** The start is an earlier answer, with its multipliers in `problem.startMultipliers`. */
  readonly isWarmStart: boolean;
  /** For the method to fill in as it goes. */
  readonly statistics: Record<string, number>;
  /** Throws when a limit is reached. Hand it to subproblem solvers. */
  readonly checkpoint: () => void;
  /** The start within the bounds, moved if need be to where the functions and gradients are defined. */
  start(): Point;
  /** A new source of curvature: the user's choice, or else the method's `preference`, or else the best there is. */
  curvature(preference?: CurvatureKind): Curvature;
}

/** What a problem can have. A method that does not take cones gets them as smooth constraints. */
export type Feature = "unconstrained" | "bounds" | "equalities" | "inequalities" | "cones";

export const ANY_PROBLEM: readonly Feature[] = ["unconstrained", "bounds", "equalities", "inequalities"];

export interface Method<Schema extends OptionSchema = OptionSchema> {
  readonly id: string;
  /** One line: what it is. */
  readonly summary: string;
  readonly reference: string;
  readonly accepts: readonly Feature[];
  /** Any further reason not to take this presolved problem, completing "ID …": "is dense and takes at most …". */
  refusal?(problem: Problem): string | undefined;
  /** What `scaling: "auto"` means for this method. */
  readonly scaling: "gradient" | "none";
  /** Makes the method derivative-free: nothing asks for these functions' derivatives on its behalf. */
  readonly valuesOnly?: ValuesOnly;
  /** The method finds roots without reading a Jacobian, so none need be differenced for it. */
  readonly ignoresJacobian?: boolean;
  readonly options: Schema;
  run(context: MethodContext, options: OptionValues<Schema>): MethodRun;
}

/** Runs an inner procedure, such as a restoration phase, and reports each of its events as an iteration. */
export function* relay<Event, Return>(
  inner: Generator<Event, Return, undefined>,
  describe: (event: Event) => Iteration,
): MethodRun<Return> {
  for (;;) {
    const next = inner.next();
    if (next.done) return next.value;
    yield describe(next.value);
  }
}
