import type { Measures } from "../../globalization/filter/filter.js";
import { ConvexEnvelope } from "../../globalization/merit/convex-envelope.js";
import { ViolationMinimizer } from "../../globalization/restoration/violation-minimizer.js";
import { isProgressBelowRounding, roundingNoise } from "../../globalization/rounding/rounding-noise.js";
import { SMALLEST_RADIUS } from "../../globalization/trust-region/radius.js";
import { combine, isNegligible, normInfinity, scaled } from "../../linalg/vector.js";
import { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { modelAt, quadraticReduction, violationReduction } from "../../subproblems/composite/local-model.js";
import { NormalStepSolver } from "../../subproblems/composite/normal-step.js";
import { TangentialStepSolver, tangentSpace } from "../../subproblems/composite/tangential-step.js";
import { FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import {
  ANY_PROBLEM,
  type Iteration,
  type Method,
  type MethodContext,
  type MethodRun,
  type Outcome,
  relay,
} from "../method.js";

const OPTIONS = {
  radius: numberOption(1e5, { above: 0, below: Infinity }, "Δ₀: the initial trust-region radius."),
  radiusFloor: numberOption(1e-5, POSITIVE, "Δ_min: the least radius after an accepted step."),
  shrinkFactor: numberOption(0.25, FRACTION, "α_R."),
  growthFactor: numberOption(2.5, { atLeast: 1 }, "α_A."),
  normalShare: numberOption(0.8, { above: 0, atMost: 1 }, "β_d: the normal step's share of the radius, (18)."),
  violationShift: numberOption(1e-3, FRACTION, "γ_c: the share of the predicted fall of φ in the margin (10)."),
  objectiveShift: numberOption(1e-6, FRACTION, "γ_f of the margins (10) and (11)."),
  tailSlope: numberOption(1e-4, POSITIVE, "γ_s: how fast the envelope falls beyond its last pair."),
  switchingFactor: numberOption(1e-4, POSITIVE, "κ: a step that predicts a fall of κφ in f must pass (14)."),
  leastWeight: numberOption(1e-4, FRACTION, "γ_m: the least weight of f in a merit function that passes (14)."),
  poorRatio: numberOption(0.01, FRACTION, "γ_r: below this ratio for f, the point left behind is stored."),
  acceptedRatio: numberOption(0.05, FRACTION, "γ_g: the ratio of actual to predicted reduction in (15)."),
  goodRatio: numberOption(0.9, FRACTION, "η: the ratio at which the radius grows."),
  restorationRadius: numberOption(0.1, { above: 0, below: Infinity }, "Δ_rest: restoration needs a radius below this."),
  restorationFactor: numberOption(100, POSITIVE, "ε_h: and φ above this multiple of Δ², which is also its target."),
  restoredFactor: numberOption(
    16,
    { above: 0, below: Infinity },
    "β_r: the radius after it is this multiple of Δ_rest.",
  ),
  normalGradientStep: numberOption(1, POSITIVE, "γ_n: the gradient step that is projected for the normal Cauchy step."),
  tangentGradientStep: numberOption(1e-3, POSITIVE, "γ_t: the same for the tangential Cauchy step."),
};
type Options = OptionValues<typeof OPTIONS>;

export const piecewiseMeritSqp: Method<typeof OPTIONS> = {
  id: "piecewise-merit-sqp",
  summary: "Composite-step trust-region SQP with a convex piecewise-linear merit function",
  reference: "Gomes, A sequential quadratic programming algorithm that combines merit function and filter ideas (2007)",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** The paper has no cap, and a long run would overflow. */
const LARGEST_RADIUS = 1e30;

/** Algorithm 1. Violations are φ = ½‖C‖². */
function* run(context: MethodContext, options: Options): MethodRun {
  const { problem, test, statistics } = context;
  const curvature = context.curvature();
  const normalSolver = new NormalStepSolver(context);
  const tangentialSolver = new TangentialStepSolver(context);
  const restorer = new ViolationMinimizer(context);
  let iterate = SlackPoint.at(context.start());
  let multipliers = problem.startMultipliers?.constraints ?? tangentialSolver.multipliersAt(iterate);
  let hessian = curvature.at(iterate.point, multipliers);
  let { radius } = options;
  let stored = new ConvexEnvelope(options.tailSlope); // F
  const record = (details: Iteration["details"]): Iteration => ({
    point: iterate.point,
    multipliers,
    filter: stored.pairs,
    details: {
      type: undefined,
      radius,
      step: undefined,
      normal: undefined,
      weight: undefined,
      pairs: stored.pairs.length,
      ...details,
    },
  });
  const isFeasible = ({ residual }: SlackPoint): boolean =>
    normInfinity(residual) <= test.tolerances.feasibilityTolerance;

  /** 1.9. Repair: the margins of the last step are not kept, since they may bar even feasible points. */
  function* restore(target: number): MethodRun<Outcome | undefined> {
    statistics.restorations++;
    stored = stored.including(iterate);
    const bar = stored.shifted({ violation: 0, objective: 0 }, options.objectiveShift);
    const restoration = restorer.restore(
      iterate,
      Math.max(radius, options.radiusFloor),
      ({ violation, objective }) => violation < target && objective < bar.heightAt(violation),
    );
    const { reason, iterate: last } = yield* relay(restoration, (state) => ({
      ...record({ type: "restore", radius: state.radius, step: state.length }),
      point: state.iterate.point,
      trials: [state.trial],
      isRestoring: true,
    }));
    if (reason === "infeasible") return { reason, point: last.point, multipliers: scaled(-1, last.residual) };
    if (last.point === iterate.point && !(last.violation < iterate.violation))
      return { reason: "stalled", point: last.point, multipliers };
    iterate = last;
    radius = Math.max(options.restoredFactor * options.restorationRadius, options.radiusFloor);
    multipliers = tangentialSolver.multipliersAt(iterate);
    hessian = curvature.at(iterate.point, multipliers);
    return undefined;
  }

  statistics.restorations = 0;
  yield record({});

  for (let isStart = !context.isWarmStart; ; isStart = false) {
    const { point } = iterate;
    const envelope = stored.including(iterate); // 1.1

    // 1.2 to 1.6. As in Section 7.1, d_t is needed only if the QP fails.
    const model = modelAt(iterate, hessian);
    const normal = normalSolver.solve(model, options.normalShare * radius, options.normalGradientStep); // (18)
    const space = tangentSpace(model, normal);
    const tangent =
      tangentialSolver.minimize(space, radius) ?? // (19)
      tangentialSolver.along(
        space,
        tangentialSolver.projectedGradient(space, options.tangentGradientStep) ?? scaled(0, normal),
        radius,
      );
    const step = combine(normal, 1, tangent.step);
    const length = normInfinity(step);
    const estimate = tangent.multipliers ?? multipliers;

    const { isConverged, error } = test.assess(point, estimate, curvature.isExact ? hessian : undefined);
    if (isConverged && !isStart) return { reason: "converged", point, multipliers: estimate };
    if (isNegligible(step, iterate.z) || radius < SMALLEST_RADIUS) {
      if (isFeasible(iterate)) return { reason: "stalled", point, multipliers: estimate };
      // Departure: only restoration may call a problem infeasible, since this may be a saddle point of φ.
      const failure = yield* restore(iterate.violation / 2);
      if (failure) return failure;
      continue;
    }

    // 1.7. Repair: the test is against the shifted pairs.
    const trial = iterate.moved(step);
    const predicted = {
      violation: Math.max(0, violationReduction(model, step)), // (4)
      objective: quadraticReduction(model.gradient, model.hessian, step),
    };
    const margin = {
      violation: options.violationShift * predicted.violation,
      objective: options.objectiveShift * predicted.objective,
    };
    const shifted = envelope.shifted(margin, options.objectiveShift); // (10), (11)
    const { weight, ratio, objectiveRatio } = agreement(iterate, trial, predicted, options.acceptedRatio);
    const aimsAtObjective = predicted.objective >= options.switchingFactor * iterate.violation;
    let rejection: string | undefined;
    if (!trial.point.isDefined || !Number.isFinite(trial.violation)) rejection = "undefined";
    else if (trial.objective >= shifted.heightAt(trial.violation)) rejection = "envelope";
    else if (aimsAtObjective && weight < options.leastWeight) rejection = "reduction"; // (14)
    // Departure: the paper stops when changes are lost in rounding, short of the tolerance.
    if (rejection && isProgressBelowRounding(test, point, trial.point, predicted.objective, estimate))
      rejection = undefined;
    if (!rejection && !trial.point.isDifferentiable) rejection = "undefined";

    const shrunk = options.shrinkFactor * Math.min(radius, length);
    if (rejection) radius = shrunk;
    else {
      // 1.8. The paper has no rule for a ratio between γ_g and η; the radius then stays.
      if (iterate.violation > 0 && (!aimsAtObjective || objectiveRatio < options.poorRatio)) stored = envelope;
      if (ratio < options.acceptedRatio) radius = shrunk;
      else if (ratio >= options.goodRatio) radius = Math.min(options.growthFactor * radius, LARGEST_RADIUS);
      radius = Math.max(radius, options.radiusFloor);
      iterate = trial;
      multipliers = estimate;
    }
    yield {
      ...record({ type: "sqp", step: length, normal: normInfinity(normal), weight: shifted.weightAt(trial.violation) }),
      error,
      trials: [{ violation: trial.violation, objective: trial.objective, rejection }],
    };
    if (!rejection && test.assess(iterate.point, multipliers).isConverged) {
      return { reason: "converged", point: iterate.point, multipliers };
    }

    const target = options.restorationFactor * radius ** 2;
    if (radius < options.restorationRadius && iterate.violation > target && !isFeasible(iterate)) {
      const failure = yield* restore(target);
      if (failure) return failure;
    } else if (!rejection) hessian = curvature.at(iterate.point, multipliers);
  }
}

/**
 * θ_sup of (15), the ratio of the merit function with that weight, and the ratio of the objective alone.
 * Repair: θ is kept within [0, 1], and is −∞ if none will do. The ratio is γ_g exactly at an interior θ_sup.
 */
export function agreement(
  from: Measures,
  to: Measures,
  predicted: Measures,
  acceptedRatio: number,
): { weight: number; ratio: number; objectiveRatio: number } {
  const noise = roundingNoise(from.objective);
  const objectiveGain = from.objective - to.objective + noise;
  const violationGain = from.violation - to.violation;
  const objectiveSurplus = objectiveGain - acceptedRatio * predicted.objective;
  const violationSurplus = violationGain - acceptedRatio * predicted.violation;
  const objectiveRatio = objectiveGain / (predicted.objective + noise);

  let [weight, ratio] = [-Infinity, 0];
  if (objectiveSurplus >= 0) [weight, ratio] = [1, objectiveRatio];
  else if (violationSurplus >= 0)
    [weight, ratio] = [violationSurplus / (violationSurplus - objectiveSurplus), acceptedRatio];
  if (weight >= 0 && predicted.objective <= 0) ratio = violationGain / predicted.violation;
  return { weight, ratio, objectiveRatio };
}
