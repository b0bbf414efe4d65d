import type { Trial } from "../../globalization/filter/filter.js";
import { GRADIENT_FILTER_OPTIONS, gradientFilter } from "../../globalization/filter/multidimensional-options.js";
import { roundingNoise } from "../../globalization/rounding/rounding-noise.js";
import { equal } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { DirectionPairSolver } from "../../subproblems/regularized/direction-pair.js";
import { ModelSolvers } from "../../subproblems/regularized/model-solvers.js";
import type { Ray } from "../../subproblems/regularized/step-control.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import type { Method, MethodContext, MethodRun } from "../method.js";
import { Descent, initialCeiling, trialOf } from "./descent.js";

const OPTIONS = {
  decreaseShare: numberOption(1e-4, { above: 0, below: 0.5 }, "μ: the share of the model's decrease that is required."),
  backtracking: numberOption(0.5, FRACTION, "β: the factor on the step length after a rejection."),
  switching: numberOption(2, POSITIVE, "τ: the larger, the more often negative curvature is followed."),
  curvatureStep: numberOption(1, POSITIVE, "η₀: the first length to try along negative curvature."),
  extrapolate: booleanOption(false, "Lengthen a step along negative curvature for as long as it passes."),
  dwindlingPower: numberOption(10, { atLeast: 0 }, "p in φ(α) = αᵖ. With 0 the filter's margin is fixed."),
  ...GRADIENT_FILTER_OPTIONS,
};

export const dwindlingFilterNewton: Method<typeof OPTIONS> = {
  id: "dwindling-filter-newton",
  summary: "Truncated Newton line search with negative curvature, and a filter whose margin shrinks with the step",
  reference: "Chen and Sun, Math. Comp. 84 (2015) 187-208",
  accepts: ["unconstrained"],
  scaling: "none",
  options: OPTIONS,
  run,
};

const LONGEST_EXTRAPOLATION = 1e20;

/** Algorithm 3.1. */
function* run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  // Step 0.
  const { problem, checkpoint, statistics } = context;
  const solvers = new ModelSolvers("krylov", problem.start.length, checkpoint, statistics);
  const descent = new Descent(
    context,
    (hessian, { gradient }) => new DirectionPairSolver(solvers.products(hessian), gradient),
  );
  const filter = gradientFilter(problem.start.length, options);
  let ceiling = initialCeiling(descent.point);
  let { curvatureStep } = options;
  yield descent.record({ direction: undefined, length: undefined, test: undefined, filter: 0, ceiling });

  // Step 1. Departure: the paper reads `nonconvex` from the last iterate, and so would stop on a saddle.
  while (!descent.isConverged(true)) {
    // Steps 2 and 3.
    const { point } = descent;
    const { newton, downward } = descent.solver.solve();
    const followsCurvature =
      downward !== undefined &&
      !(newton.slope / newton.length <= options.switching * (downward.slope + downward.curvature / 2));
    const ray = followsCurvature ? downward : newton;
    let length = followsCurvature ? curvatureStep : 1;
    let trial = point.moved(ray.direction, length);
    const stall = descent.stall(trial, -modelChange(ray, length));
    if (stall) return stall;

    // (3.1), and the test of step 5. Departure: rounding error is allowed for.
    const allowance = roundingNoise(point.objective);
    const isSufficient = (candidate: Point, at: number): boolean =>
      Number.isFinite(candidate.objective) &&
      (candidate.objective - point.objective <= options.decreaseShare * modelChange(ray, at) + allowance ||
        descent.isHiddenProgress(candidate, modelChange(ray, at))) &&
      candidate.isDifferentiable;

    // Steps 4 and 5.
    const trials: Trial[] = [];
    let test = "armijo";
    while (!isSufficient(trial, length)) {
      let rejection = !Number.isFinite(trial.objective) ? "undefined" : "armijo";
      if (!downward && !filter.isFull && rejection !== "undefined") {
        rejection = trial.objective < ceiling ? "filter" : "above the ceiling";
        const profile = trial.objective < ceiling && filter.profileOf(trial.gradient);
        if (profile && filter.accepts(profile, length ** options.dwindlingPower)) {
          filter.add(profile); // Step 4(b), by (2.4).
          test = "filter";
          break;
        }
      }
      trials.push(trialOf(trial, rejection));
      length *= options.backtracking;
      trial = point.moved(ray.direction, length);
      if (equal(trial.x, point.x)) return { reason: "stalled", point, note: "The line search failed." };
    }
    if (followsCurvature) {
      while (options.extrapolate && trials.length === 0 && length < LONGEST_EXTRAPOLATION) {
        const further = point.moved(ray.direction, length / options.backtracking);
        if (!(further.objective < trial.objective && isSufficient(further, length / options.backtracking))) break;
        trial = further;
        length /= options.backtracking;
      }
      curvatureStep = length; // Remark 1.
      ceiling = trial.objective;
      filter.clear();
    }

    descent.moveTo(trial);
    statistics.largestFilter = filter.largestSize;
    const direction = followsCurvature ? "curvature" : downward ? "nonconvex" : "newton";
    yield descent.record({ direction, length, test, filter: filter.size, ceiling }, [...trials, trialOf(trial)]);
  }
  return { reason: "converged", point: descent.point };
}

/** α·gᵀs + ½α²·min(0, sᵀHs). */
function modelChange({ slope, curvature }: Ray, length: number): number {
  return length * (slope + (length * Math.min(0, curvature)) / 2);
}
