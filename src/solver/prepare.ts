import { axisOf } from "../linalg/cone.js";
import { extended, project } from "../linalg/vector.js";
import type { Units } from "../problem/check/optimality.js";
import { Point } from "../problem/point.js";
import { hasCrossedBounds, nameOfVariable, type Problem } from "../problem/problem.js";
import { liftCones } from "../problem/reformulation/cone-lifting.js";
import { presolve } from "../problem/reformulation/presolve.js";
import { type Reformulation, unchanged } from "../problem/reformulation/reformulation.js";
import { gradientScales, type Scales, scaleProblem } from "../problem/reformulation/scaling.js";
import { finiteVector } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import type { Settings, WarmStart } from "./options.js";

/** The problem that a method sees, and the way back to the user's. */
export interface WorkingProblem extends Reformulation {
  readonly units: Units;
}

export function refuseIntegers(problem: Problem): void {
  const { integers } = problem;
  if (!integers?.length || hasCrossedBounds(problem)) return; // Crossed bounds are infeasible for integers too.
  const others = integers.length > 1 ? ` and ${integers.length - 1} more` : "";
  throw new TamisError(
    `The model has integer variables (${nameOfVariable(problem, integers[0])}${others}), and Tamis solves continuous ` +
      "problems. To solve the relaxation, give --relax-integers, or relaxIntegers: true.",
  );
}

/** The problem with the point and multipliers of an earlier result as its start. */
export function withWarmStart(problem: Problem, { x, multipliers }: WarmStart): Problem {
  const read = (values: unknown, name: string, length: number): Float64Array | undefined =>
    values === undefined ? undefined : finiteVector(values, `options.warmStart.multipliers.${name}`, length);
  return {
    ...problem,
    start: finiteVector(x, "options.warmStart.x", problem.start.length),
    startMultipliers: {
      constraints: read(multipliers?.constraints, "constraints", problem.constraintLower.length),
      bounds: read(multipliers?.bounds, "bounds", problem.start.length),
    },
  };
}

/** The factors that the user's magnitudes call for. */
export function userUnits(problem: Problem, { variableScale, constraintScale }: Settings): Units {
  const factors = (magnitudes: unknown, name: string, length: number): Float64Array | undefined =>
    magnitudes === undefined
      ? undefined
      : finiteVector(magnitudes, name, length).map((magnitude, index) => {
          if (magnitude <= 0) throw new TamisError(`${name}[${index}] must be positive, but is ${magnitude}.`);
          return 1 / magnitude;
        });
  const constraints = factors(constraintScale, "options.constraintScale", problem.constraintLower.length);
  // Unequal factors would change a cone's shape.
  if (constraints)
    for (const cone of problem.cones ?? []) for (const i of cone) constraints[i] = constraints[axisOf(cone)];
  return {
    objective: 1,
    variables: factors(variableScale, "options.variableScale", problem.start.length),
    constraints,
  };
}

/** Factors that replace the user's and that the stopping test does not undo, so that it judges in other units. */
export type Lens = Omit<Scales, "objective">;

export interface Preparation {
  readonly lens?: Lens;
  readonly scaling: "gradient" | "none";
  /** A factor on the objective that the stopping test does not undo, which makes that test stricter. */
  readonly magnification: number;
  readonly feasibilityTolerance: number;
  /** The method takes cones as they are. */
  readonly keepsCones?: boolean;
}

/** Applies the user's scaling, presolve, and gradient-based scaling if asked. */
export function prepare(
  problem: Problem,
  units: Units,
  { lens, scaling, magnification, feasibilityTolerance, keepsCones }: Preparation,
): WorkingProblem {
  const byUser = scaleProblem(problem, { ...units, ...lens, objective: magnification });
  const given = {
    variables: lens?.variables ? undefined : units.variables,
    constraints: lens?.constraints ? undefined : units.constraints,
  };
  const smooth = keepsCones ? unchanged(byUser.problem) : liftCones(byUser.problem);
  const reduced = presolve(smooth.problem, feasibilityTolerance);
  const { start, lower, upper } = reduced.problem;
  const automatic: Scales =
    scaling === "gradient" && !reduced.problem.cones?.length
      ? gradientScales(new Point(reduced.problem, project(start, lower, upper)))
      : { objective: 1 };
  const byGradient = scaleProblem(reduced.problem, automatic);
  const rowUnits =
    given.constraints && reduced.ofRows(extended(given.constraints, smooth.problem.constraintLower.length, 1));
  return {
    problem: byGradient.problem,
    undo: (estimate) => byUser.undo(smooth.undo(reduced.undo(byGradient.undo(estimate)))),
    units: {
      objective: automatic.objective,
      constraints: rowUnits?.map((unit, i) => unit * (automatic.constraints?.[i] ?? 1)) ?? automatic.constraints,
      variables: given.variables && reduced.ofVariables(extended(given.variables, smooth.problem.start.length, 1)),
    },
  };
}
