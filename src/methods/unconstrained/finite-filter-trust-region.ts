import { powerFilter, powerFilterOptions } from "../../globalization/filter/multidimensional-options.js";
import { projectedGradient } from "../../subproblems/box/box-solver.js";
import { ModelSolvers } from "../../subproblems/regularized/model-solvers.js";
import { booleanOption, type OptionValues } from "../../support/option-schema.js";
import type { Method, MethodContext, MethodRun } from "../method.js";
import { Descent, initialCeiling, trialOf } from "./descent.js";
import { REGION_OPTIONS, RegionControl } from "./region-control.js";
import { BOX } from "./region-shapes.js";

const OPTIONS = {
  ...REGION_OPTIONS,
  ceiling: booleanOption(true, "Keep f below f_sup. Remark 4.8 does without, which suits only a convex f."),
  ...powerFilterOptions(0.9, 1),
};

export const finiteFilterTrustRegion: Method<typeof OPTIONS> = {
  id: "finite-filter-trust-region",
  summary: "Gradient projection in a trust region, with a filter that provably stays finite",
  reference:
    "Fatemi and Mahdavi-Amiri, A projected gradient filter trust-region algorithm for bound constrained optimization (2013)",
  accepts: ["unconstrained", "bounds"],
  scaling: "none",
  options: OPTIONS,
  run,
};

/** Algorithm 4.1. */
function* run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  // Step 0.
  const { problem, checkpoint, statistics } = context;
  const filter = powerFilter(problem.start.length, options); // (3.3)
  const solvers = new ModelSolvers(options.subproblem, problem.start.length, checkpoint, statistics);
  const descent = new Descent(context, (hessian, point) => BOX(solvers, hessian, point));
  const control = new RegionControl(descent, options, options.ceiling ? initialCeiling(descent.point) : Infinity);
  let restrict = false;
  yield descent.record(control.details(0));

  // Departure: the paper tests only after a step, and so not at the start.
  while (!descent.isConverged(false)) {
    // Step 1: within (2.4) if restricted or nonconvex, and otherwise within the bounds (2.2) alone.
    const step = descent.solver.solve(control.radius, restrict || filter.isFull ? control.radius : Infinity);
    const point = descent.solver.destination(step.step);
    const stall = descent.stall(point, step.reduction);
    if (stall) return stall;
    const trial = control.evaluate(step, point);

    // Step 2: the ratio comes first, and the filter keeps every point that it accepts.
    let test: string | undefined;
    if (!trial.veto && trial.isSuccess) {
      test = "ratio";
      if (options.ceiling) control.ceiling = point.objective;
    } else if (!trial.veto) {
      const profile = filter.profileOf(projectedGradient(point));
      if (filter.accepts(profile)) {
        test = "filter";
        filter.add(profile);
      }
    }
    if (test) descent.moveTo(point);
    restrict = !test;

    // Step 3.
    control.resize(trial, !restrict);
    statistics.largestFilter = filter.largestSize;
    const rejection = test ? undefined : (trial.veto ?? (filter.isFull ? "ratio" : "filter"));
    yield descent.record(control.details(filter.size, trial, test), [trialOf(point, rejection)]);
  }
  return { reason: "converged", point: descent.point };
}
