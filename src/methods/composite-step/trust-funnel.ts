import { pairOf } from "../../globalization/filter/filter.js";
import { ViolationMinimizer } from "../../globalization/restoration/violation-minimizer.js";
import { SMALLEST_RADIUS } from "../../globalization/trust-region/radius.js";
import { isNegligible, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { startingMultipliers } from "../../problem/start.js";
import { type LocalModel, modelAt } from "../../subproblems/composite/local-model.js";
import { violationCriticality } from "../../subproblems/composite/normal-step.js";
import { ANY_PROBLEM, type Iteration, type Method, type MethodContext, type MethodRun } from "../method.js";
import { FUNNEL_OPTIONS, type FunnelOptions } from "./funnel-options.js";
import { FunnelRules } from "./funnel-rules.js";
import { type FunnelStep, FunnelStepper, inActiveSubspace } from "./funnel-step.js";

export const trustFunnel: Method<typeof FUNNEL_OPTIONS> = {
  id: "trust-funnel",
  summary: "Normal and tangent steps within a shrinking bound on the violation, with no penalty or filter",
  reference: "Sampaio and Toint, Report naXys-03-2015, University of Namur (2015), Section 2",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: FUNNEL_OPTIONS,
  run,
};

/** By Lemma 2.1 a run of μ-iterations drives π_f to 0, so a long one means that nothing more can be done. */
const MOST_MULTIPLIER_ITERATIONS = 8;
/** A subspace cannot restore feasibility once its π_v is below this share of the whole space's. */
const BLOCKED_SHARE = 0.01;

function* run(context: MethodContext, options: FunnelOptions): MethodRun {
  const { problem, test } = context;
  const { tolerance } = test.tolerances;
  const curvature = context.curvature();
  const stepper = new FunnelStepper(context, options, startingMultipliers(problem));
  let iterate = SlackPoint.at(context.start());
  const rules = new FunnelRules(options, iterate.violation);
  const record = (type?: string, space?: string, step?: FunnelStep): Iteration => ({
    point: iterate.point,
    multipliers: stepper.multipliers,
    error: stepper.criticality,
    details: {
      type,
      space,
      step: step?.length,
      normal: step?.normalLength,
      radiusF: rules.objectiveRadius,
      radiusC: rules.violationRadius,
      funnel: rules.violationBound,
    },
  });
  const isLost = ({ length, direction }: FunnelStep): boolean =>
    length > 0 && (isNegligible(direction, iterate.z) || rules.radius < SMALLEST_RADIUS);

  /** §2.1: the step within the active subspace, unless the problem there is solved, or cannot be. */
  const subspaceStep = (model: LocalModel): FunnelStep | undefined => {
    const subspace = inActiveSubspace(model, problem.start.length, options.boundMargin);
    if (!subspace || violationCriticality(subspace) < BLOCKED_SHARE * violationCriticality(model)) return undefined;
    const step = stepper.step(subspace, rules);
    const isCritical = (stepper.criticality ?? Infinity) <= tolerance * Math.max(1, normInfinity(model.gradient));
    return (isCritical && norm2(model.residual) <= tolerance) || isLost(step) ? undefined : step;
  };

  /** Departure: π_v = 0 also holds at a saddle point of v, which is left along its negative curvature. */
  function* leaveSaddle(): MethodRun<boolean> {
    const lower = new ViolationMinimizer(context).belowSaddle(iterate);
    if (!lower) return false;
    rules.jump(iterate.violation, lower.violation);
    iterate = lower;
    yield { ...record("saddle", "full"), trials: [pairOf(lower)] };
    return true;
  }

  yield record();
  let isInFullSpace = false;
  let idleIterations = 0;
  for (let isStart = !context.isWarmStart; ; isStart = false) {
    const { point } = iterate;
    const weights = scaled(-1, iterate.residual);
    // (2.10). Departure: the start gets one step, since it may be a maximum of the violation.
    if (!isStart && test.isLocallyInfeasible(point, weights)) {
      if (yield* leaveSaddle()) continue;
      return { reason: "infeasible", point, multipliers: weights };
    }

    const hessian = curvature.at(point, stepper.boundedMultipliers); // (2.12)
    const model = modelAt(iterate, hessian);
    const restricted: FunnelStep | undefined = isInFullSpace ? undefined : subspaceStep(model);
    const step = restricted ?? stepper.step(model, rules);
    const space = restricted ? "active" : "full";
    isInFullSpace = !restricted;

    const answer = { point, multipliers: stepper.multipliers };
    const { isConverged } = test.assess(point, answer.multipliers, curvature.isExact ? hessian : undefined);
    if (isConverged && (!isStart || step.length === 0)) return { ...answer, reason: "converged" };
    idleIterations = step.length === 0 ? idleIterations + 1 : 0;
    if (isLost(step) || idleIterations > MOST_MULTIPLIER_ITERATIONS) {
      if (test.isFeasible(point)) return { ...answer, reason: "stalled", note: "The step became too small." };
      if (yield* leaveSaddle()) continue;
      return { reason: "infeasible", point, multipliers: weights };
    }
    if (step.length === 0) {
      isInFullSpace = idleIterations > 1;
      yield record("mu", space, step); // (2.36)
      continue;
    }

    const trial = iterate.moved(step.direction); // (2.34)
    const verdict = rules.judge(step, iterate, trial);
    const rejection = verdict.rejection ?? (trial.point.isDifferentiable ? undefined : "undefined");
    if (rejection) rules.shrink(verdict);
    else {
      rules.accept(verdict);
      iterate = trial;
      isInFullSpace = false;
    }
    yield {
      ...record(verdict.type, space, step),
      trials: [{ violation: trial.violation, objective: trial.point.knownObjective ?? Number.NaN, rejection }],
    };
  }
}
