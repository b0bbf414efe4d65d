import { GRADIENT_FILTER_OPTIONS, gradientFilter } from "../../globalization/filter/multidimensional-options.js";
import { projectedGradient } from "../../subproblems/box/box-solver.js";
import { ModelSolvers } from "../../subproblems/regularized/model-solvers.js";
import { COUNT, numberOption, type OptionValues } from "../../support/option-schema.js";
import type { Method, MethodContext, MethodRun } from "../method.js";
import { Descent, initialCeiling, trialOf } from "./descent.js";
import { REGION_OPTIONS, RegionControl } from "./region-control.js";
import { BALL, type Shape } from "./region-shapes.js";

export const FILTER_TRUST_REGION_OPTIONS = {
  ...REGION_OPTIONS,
  reach: numberOption(1000, { atLeast: 1 }, "After the first restricted step, no step is longer than this many radii."),
  ...GRADIENT_FILTER_OPTIONS,
  uphillLimit: numberOption(
    5,
    COUNT,
    "One more step uphill returns to the lowest iterate, and closes the filter until it is emptied.",
  ),
};

export const filterTrustRegion: Method<typeof FILTER_TRUST_REGION_OPTIONS> = {
  id: "filter-trust-region",
  summary: "Newton steps that may leave the trust region, judged by a filter of gradients",
  reference: "Gould, Sainvitu and Toint, SIAM J. Optim. 16 (2005) 341-357",
  accepts: ["unconstrained"],
  scaling: "none",
  options: FILTER_TRUST_REGION_OPTIONS,
  run: (context, options) => runFilterTrustRegion(context, options, BALL),
};

/** Algorithm 2.1. Without bounds, the projected gradient is the gradient. */
export function* runFilterTrustRegion(
  context: MethodContext,
  options: OptionValues<typeof FILTER_TRUST_REGION_OPTIONS>,
  shape: Shape,
): MethodRun {
  // Step 0.
  const { problem, checkpoint, statistics } = context;
  const solvers = new ModelSolvers(options.subproblem, problem.start.length, checkpoint, statistics);
  const descent = new Descent(context, (hessian, point) => shape(solvers, hessian, point));
  const control = new RegionControl(descent, options, initialCeiling(descent.point));
  const filter = gradientFilter(problem.start.length, options);
  let restrict = false;
  let reach = Infinity;
  let uphillSteps = 0;
  let lowest = descent.point;
  yield descent.record(control.details(0));

  // Departure: the paper reads NONCONVEX from the last step. It is found anew at the point in question.
  while (!descent.isConverged(true)) {
    // Step 1. With its filter full, the method is the pure trust-region one (end of §3).
    const isClosed = filter.isFull || uphillSteps > options.uphillLimit;
    restrict ||= isClosed;
    const step = descent.solver.solve(control.radius, control.radius * (restrict ? 1 : reach));
    if (restrict || !step.isConvex) reach = options.reach; // §4
    const point = descent.solver.destination(step.step);
    const stall = descent.stall(point, step.reduction);
    if (stall) return stall;

    // Steps 2 and 3.
    const trial = control.evaluate(step, point);
    const profile = step.isConvex && !trial.veto && !isClosed ? filter.profileOf(projectedGradient(point)) : undefined;
    let test: string | undefined;
    if (profile && filter.accepts(profile)) {
      test = "filter";
      if (!trial.isSuccess) filter.add(profile);
      // Departure: where the gradient is bounded, the filter accepts almost anything, and the iterates would roam.
      if (trial.ratio < 0 && ++uphillSteps > options.uphillLimit) test = "return";
    } else if (trial.isSuccess && !trial.veto) {
      test = "ratio";
      if (!step.isConvex) {
        control.ceiling = point.objective;
        filter.clear();
        uphillSteps = 0;
      }
    }
    if (test) descent.moveTo(test === "return" ? lowest : point);
    if (descent.point.objective <= lowest.objective) lowest = descent.point;
    restrict = !test;

    // Step 4.
    // Departure: steps cut by §4's cap never change Δ, and would crawl. The cap grows while they are very successful.
    if (trial.ratio >= options.growthRatio && 2 * step.length > reach * control.radius) reach *= options.growth;
    control.resize(trial, !restrict);
    statistics.largestFilter = filter.largestSize;
    const refusal = trial.veto ?? (profile ? "filter" : "ratio");
    const rejection = test === "return" ? "uphill limit" : test ? undefined : refusal;
    yield descent.record(control.details(filter.size, trial, test), [trialOf(point, rejection)]);
  }
  return { reason: "converged", point: descent.point };
}
