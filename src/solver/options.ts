import { CURVATURE_KINDS, type CurvatureKind } from "../subproblems/curvature/curvature.js";
import { isFunction, isList, isRecord, isText } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import {
  booleanOption,
  COUNT,
  choiceOption,
  FRACTION,
  numberOption,
  type Option,
  type OptionValues,
  objectOption,
  POSITIVE,
} from "../support/option-schema.js";
import type { Progress } from "./progress.js";

/** An earlier `Result`, or the parts of one that are needed to go on from it. */
export interface WarmStart {
  /** Unless this is absent or "optimal", `auto` checks its answer as after a cold start. */
  readonly status?: string;
  readonly x: ArrayLike<number>;
  readonly multipliers?: { readonly constraints?: ArrayLike<number>; readonly bounds?: ArrayLike<number> };
}

/** The options of every solve. docs/options.md has the defaults. */
export interface SolveOptions {
  /** "auto", or a method's ID. */
  method?: string;
  /** The options of the method named by `method`. */
  methodOptions?: Readonly<Record<string, number | string | boolean>>;
  /** The largest stationarity and complementarity that count as optimal. */
  tolerance?: number;
  /** The largest violation that counts as feasible; at most 1e-6. */
  feasibilityTolerance?: number;
  /** In seconds. */
  timeLimit?: number;
  iterationLimit?: number;
  /** The most evaluations of the objective, and of the constraints. */
  evaluationLimit?: number;
  /** A feasible objective this far below zero (above, when maximizing) counts as unbounded. */
  objectiveLimit?: number;
  /** "none" asks for no derivative at all, so that "auto" takes a derivative-free method. */
  derivatives?: "auto" | "none";
  /** Where second derivatives come from. */
  hessian?: "auto" | CurvatureKind;
  /** Whether steep functions are scaled down by their gradients at the start. */
  scaling?: "auto" | "gradient" | "none";
  /** The typical magnitude of each variable. */
  variableScale?: ArrayLike<number>;
  /** The typical magnitude of each constraint. */
  constraintScale?: ArrayLike<number>;
  /** Treat integer variables as continuous. */
  relaxIntegers?: boolean;
  /** An earlier result to go on from. */
  warmStart?: WarmStart;
  /** How many points to start from: the given one, and the others spread over the bounds. */
  starts?: number;
  /** Fixes the choice of those points. */
  seed?: number;
  /** Stops the solve with the status `aborted`. */
  signal?: AbortSignal;
  /** Called after each iteration. Returning `false` stops the solve with the status `aborted`. */
  onIteration?: (progress: Progress) => unknown;
  /** 0 prints nothing, 1 a line per iteration, 2 each trial point too, 3 the vectors too. */
  printLevel?: number;
  /** Receives the printed lines in place of the console. */
  print?: (line: string) => void;
}

const method: Option<string> = {
  default: "auto",
  description: "The method's ID.",
  expected: "a method's ID",
  accepts: isText,
  parse: (text) => text,
};

export const SOLVE_OPTIONS = {
  method,
  methodOptions: objectOption<SolveOptions["methodOptions"]>("an object", isRecord, "The method's own options."),
  tolerance: numberOption(1e-6, FRACTION, "The largest stationarity and complementarity that count as optimal."),
  feasibilityTolerance: numberOption(
    1e-6,
    { above: 0, atMost: 1e-6 },
    "The largest violation that counts as feasible.",
  ),
  timeLimit: numberOption(Infinity, { atLeast: 0 }, "The most seconds to spend."),
  iterationLimit: numberOption(10_000, COUNT, "The most iterations from one start, over all attempts."),
  evaluationLimit: numberOption(
    Infinity,
    { atLeast: 1, integer: true },
    "The most evaluations of the objective, and of the constraints.",
  ),
  objectiveLimit: numberOption(1e20, POSITIVE, "A feasible objective this far past zero counts as unbounded."),
  derivatives: choiceOption("auto", ["auto", "none"], "With `none`, only the values of the functions are used."),
  hessian: choiceOption("auto", ["auto", ...CURVATURE_KINDS], "Where second derivatives come from."),
  scaling: choiceOption("auto", ["auto", "gradient", "none"], "Scale steep functions down by their gradients."),
  variableScale: objectOption<ArrayLike<number>>("an array", isList, "The typical magnitude of each variable."),
  constraintScale: objectOption<ArrayLike<number>>("an array", isList, "The typical magnitude of each constraint."),
  relaxIntegers: booleanOption(false, "Treat integer variables as continuous."),
  warmStart: objectOption<WarmStart>("an earlier result", isRecord, "An earlier result to go on from."),
  starts: numberOption(1, { atLeast: 1, atMost: 1e6, integer: true }, "How many points to start from."),
  seed: numberOption(1, { ...COUNT, atMost: Number.MAX_SAFE_INTEGER }, "Fixes the choice of those points."),
  signal: objectOption<AbortSignal>(
    "an AbortSignal",
    (value) => isRecord(value) && "aborted" in value,
    "Stops the solve when aborted.",
  ),
  onIteration: objectOption<SolveOptions["onIteration"]>("a function", isFunction, "Called after each iteration."),
  printLevel: numberOption(0, { ...COUNT, atMost: 3 }, "0 silent, 1 iterations, 2 trial points too, 3 vectors too."),
  print: objectOption<SolveOptions["print"]>("a function", isFunction, "Receives the printed lines."),
} satisfies Record<keyof SolveOptions, Option<unknown>>;

export type Settings = OptionValues<typeof SOLVE_OPTIONS>;

export function requireMethodForOptions({
  method: id,
  methodOptions = {},
}: Pick<Settings, "method" | "methodOptions">): void {
  if (id === "auto" && Object.keys(methodOptions).length > 0) {
    throw new TamisError('options.methodOptions belong to one method, so options.method must name it, not "auto".');
  }
}
