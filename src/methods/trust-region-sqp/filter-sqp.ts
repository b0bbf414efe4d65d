import { CornerFilter } from "../../globalization/filter/corner-filter.js";
import type { Trial } from "../../globalization/filter/filter.js";
import { type LinearStart, satisfyLinearConstraints } from "../../globalization/restoration/linear-phase.js";
import { phaseOne } from "../../globalization/restoration/phase-one.js";
import { isProgressBelowRounding } from "../../globalization/rounding/rounding-noise.js";
import {
  type Candidate,
  radiusAfter,
  searchWithCorrections,
} from "../../globalization/trust-region/corrected-search.js";
import { SMALLEST_RADIUS } from "../../globalization/trust-region/radius.js";
import { isNegligible } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { definedPointNear, startingMultipliers } from "../../problem/start.js";
import { StepSolver, startingActiveSet } from "../../subproblems/sqp/step-solver.js";
import { COUNT, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";
import { FilterSqpRecorder } from "./filter-sqp-recorder.js";

const OPTIONS = {
  radius: numberOption(10, POSITIVE, "The initial trust-region radius, ρ."),
  violationBound: numberOption(100, POSITIVE, "ubd: the violation may always rise to this."),
  violationBoundFactor: numberOption(0.125, POSITIVE, "tt: or to this multiple of the first violation."),
  violationShare: numberOption(0.99, FRACTION, "β: the share of an entry's violation that a trial must get below."),
  reductionShare: numberOption(0.25, FRACTION, "α₁: the share of an entry's predicted reduction that is required."),
  penaltyShare: numberOption(1e-4, FRACTION, "α₂: the share of an entry's μ·h that is required."),
  correctionLimit: numberOption(20, COUNT, "The most second-order corrections of one step."),
  contractionLimit: numberOption(0.25, FRACTION, "Corrections end when one shrinks the violation by less."),
};

export const filterSqp: Method<typeof OPTIONS> = {
  id: "filter-sqp",
  summary: "Trust-region SQP with a filter, second-order corrections and restoration",
  reference: "Fletcher and Leyffer, User manual for filterSQP, Dundee report NA/181 (1998)",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

function* run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { problem, test, checkpoint, statistics } = context;
  const rules = { ...options, smallViolation: test.tolerances.feasibilityTolerance };
  const record = new FilterSqpRecorder(statistics);
  const curvature = context.curvature();
  const solver = new StepSolver(checkpoint, statistics);
  solver.activeSet = startingActiveSet(problem);

  // §2.2: the linear constraints come first, and stay satisfied from then on.
  // Departure: a warm start is close, so its first QP can meet them at no extra cost.
  const linear: LinearStart = context.isWarmStart
    ? { point: context.start() }
    : satisfyLinearConstraints(problem, checkpoint);
  if (linear.conflict && !test.isFeasible(linear.point)) {
    const note = "The linear constraints are inconsistent.";
    return { reason: "infeasible", point: linear.point, multipliers: linear.conflict, note };
  }
  let point = definedPointNear(linear.point);
  let multipliers = startingMultipliers(problem);
  let hessian = curvature.at(point, multipliers);
  let { radius } = options;
  let isFirstAfterRestoration = false;
  const filter = new CornerFilter(
    Math.max(options.violationBound, options.violationBoundFactor * point.violation),
    rules,
  ); // §4.3
  yield record.start(point, multipliers, radius);

  for (let hasTriedStep = false; ; hasTriedStep = true) {
    const model = { point, hessian, radius };
    const step = solver.solve(model); // (QP)

    // Departure: a start above the upper bound gets one step, and not every halving of it, before phase I.
    if (
      step.status === "infeasible" ||
      (hasTriedStep && !filter.isWithinBound(point.violation) && !isFirstAfterRestoration)
    ) {
      const restoration = phaseOne(point, radius, {
        test,
        rules,
        solver: new StepSolver(checkpoint, statistics),
        curvature: context.curvature(),
        isRestored: (restored) => filter.isWithinBound(restored.violation),
      });
      const outcome = yield* record.phaseOne(restoration);
      if (outcome.reason !== "restored") return { ...outcome, reason: outcome.reason };
      point = definedPointNear(outcome.point);
      radius = outcome.radius;
      multipliers = new Float64Array(multipliers.length); // The old ones come from nearly inconsistent QPs.
      hessian = curvature.at(point, multipliers);
      isFirstAfterRestoration = true;
      continue;
    }
    if (step.status !== "optimal") {
      radius /= 2;
      if (radius < SMALLEST_RADIUS) return { reason: "stalled", point, multipliers, note: "The QP solver failed." };
      yield record.failure(point, multipliers, radius);
      continue;
    }

    // §2.1. Departure: a short step alone ends nothing, since the scale of x is unknown; it must be lost in rounding.
    // The start gets one step however small its gradient is, which also leads away from a maximum.
    const assessment = test.assess(point, step.rowMultipliers, curvature.isExact ? hessian : undefined);
    record.assessed(step, assessment);
    const isSettled =
      hasTriedStep || context.isWarmStart || step.predictedReduction <= 1e-14 * Math.abs(point.objective);
    if (assessment.isConverged && isSettled) return { reason: "converged", point, multipliers: step.rowMultipliers };
    if (isNegligible(step.direction, point.x) || radius < SMALLEST_RADIUS) {
      return { reason: "stalled", point, multipliers: step.rowMultipliers, note: "The step became too small." };
    }

    filter.enter(point, step.predictedReduction, step.rowMultipliers);
    const judge = (trial: Point): Trial => {
      let rejection = filter.objection(trial);
      if (rejection && isProgressBelowRounding(test, point, trial, step.predictedReduction, step.rowMultipliers)) {
        rejection = undefined; // Departure: the manual stops here, short of the tolerance.
      }
      if (!rejection && !trial.isDifferentiable) rejection = "undefined";
      return { violation: trial.violation, objective: trial.knownObjective ?? Number.NaN, rejection };
    };
    const search = searchWithCorrections(solver, model, step, judge, rules);
    const isUnblocked = isFirstAfterRestoration && !search.accepted;
    const taken = isUnblocked ? unblock(filter, point, search.candidates) : search.accepted;
    isFirstAfterRestoration = false;
    if (!(isUnblocked && taken)) radius = radiusAfter(search, step, radius);
    let error = assessment.error;
    let isConverged = false;
    if (taken) {
      point = taken.point;
      multipliers = taken.step.rowMultipliers;
      ({ error, isConverged } = test.assess(point, multipliers));
    }
    yield record.phaseTwo({
      point,
      multipliers,
      error,
      radius,
      step,
      search,
      filter,
      isUnblocked: isUnblocked && taken !== undefined,
    });
    if (isConverged) return { reason: "converged", point, multipliers };
    if (taken) hessian = curvature.at(point, multipliers);
  }
}

/**
 * Restoration ignores the filter, so old entries may block every step from its point. The candidate with the least
 * f + μh is then taken anyway. Departure: if it is worse than the restored point, that point is unblocked instead.
 */
function unblock(filter: CornerFilter, restored: Point, candidates: readonly Candidate[]): Candidate | undefined {
  let best: Candidate | undefined;
  for (const candidate of candidates) {
    const isBest = filter.penaltyValue(candidate.trial) < filter.penaltyValue(best?.trial ?? restored);
    if (isBest && candidate.point.isDifferentiable) best = candidate;
  }
  filter.unblock(best?.trial ?? restored);
  return best;
}
