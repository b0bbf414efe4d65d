import type { Residuals } from "../../expression/functions.js";
import { isSystem } from "../../problem/is-system.js";
import { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import { FRACTION, numberOption, type OptionValues } from "../../support/option-schema.js";
import type { Iteration, Method, MethodContext, MethodRun } from "../method.js";
import { reduceViolation } from "./least-violation.js";
import { RESIDUAL_DESCENT_OPTIONS, ResidualDescent, type ResidualStep } from "./residual-descent.js";
import { ResidualPoint } from "./residual-point.js";

const OPTIONS = {
  residualTolerance: numberOption(1e-6, FRACTION, "ε_p: residuals of this norm count as zero. (3.24) is its cube."),
  gradientTolerance: numberOption(1e-6, FRACTION, "ε_d: so does this value of ‖Jᵀr‖/‖r‖."),
  ...RESIDUAL_DESCENT_OPTIONS,
};
type Options = OptionValues<typeof OPTIONS>;

export const arcLeastSquares: Method<typeof OPTIONS> = {
  id: "arc-least-squares",
  summary: "Cubic regularization for sums of squares and equations, whatever the rank of the Jacobian",
  reference: "Cartis, Gould and Toint, SIAM J. Optim. 23 (2013) 1553-1574",
  accepts: ["unconstrained", "equalities"],
  scaling: "none",
  options: OPTIONS,

  refusal(problem) {
    const isTaken = problem.constraintLower.length === 0 ? problem.functions.residuals?.() : isSystem(problem);
    return isTaken ? undefined : "needs a sum of squares with no constraints, or equations with no objective";
  },

  run(context, options) {
    const { constraintLower, functions } = context.problem;
    const squares = constraintLower.length === 0 ? functions.residuals?.() : undefined;
    return squares ? minimizeSquares(context, options, squares) : solveEquations(context, options);
  },
};

function* minimizeSquares(context: MethodContext, options: Options, { constant, functions }: Residuals): MethodRun {
  const { problem, test } = context;
  const zero = new Float64Array(functions.jacobianPattern.rows);
  const equations: Problem = { ...problem, functions, constraintLower: zero, constraintUpper: zero };
  const descent = new ResidualDescent(context, new ResidualPoint(new Point(equations, context.start().x)), options);
  const noMultipliers = new Float64Array(0);

  for (let step: ResidualStep = {}; ; ) {
    const { norm, scaledGradientNorm, point: sample } = descent.iterate;
    const point = new Point(problem, sample.x);
    point.knownObjective = constant + (norm * norm) / 2;
    yield recordOf(descent, point, step);

    // (3.1). Departure: the final check must agree, and a saddle does not count.
    const isRoot = norm <= options.residualTolerance;
    const isFinal = isRoot || (scaledGradientNorm <= options.gradientTolerance && !descent.hasNegativeCurvature());
    if (isFinal && test.assess(point, noMultipliers).isOptimal) return { reason: "converged", point };
    step = descent.advance();
    if (step.stall) return { reason: "stalled", point, note: step.stall };
  }
}

function* solveEquations(context: MethodContext, options: Options): MethodRun {
  const descent = new ResidualDescent(context, new ResidualPoint(context.start()), options);
  const describe = (step: ResidualStep): Iteration => recordOf(descent, descent.iterate.point, step);
  yield describe({});
  const failure = yield* reduceViolation(descent, {
    isMet: () => descent.iterate.norm <= options.residualTolerance && context.test.isFeasible(descent.iterate.point),
    gradientTolerance: options.gradientTolerance,
    describe,
  });
  const { point } = descent.iterate;
  return failure && !context.test.isFeasible(point) ? failure : { reason: "converged", point };
}

function recordOf({ iterate, weight }: ResidualDescent, point: Point, step: ResidualStep): Iteration {
  const details = { residual: iterate.norm, weight: weight.value, step: step.length, ratio: step.ratio };
  return { point, error: iterate.scaledGradientNorm, details, trials: step.trials };
}
