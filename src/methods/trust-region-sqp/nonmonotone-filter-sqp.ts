import { type Envelope, Filter, type Measures, pairOf, slopingEnvelope } from "../../globalization/filter/filter.js";
import { isProgressBelowRounding } from "../../globalization/rounding/rounding-noise.js";
import { SMALLEST_RADIUS } from "../../globalization/trust-region/radius.js";
import { isNegligible } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { definedPointNear } from "../../problem/start.js";
import { type Step, StepSolver, startingActiveSet } from "../../subproblems/sqp/step-solver.js";
import {
  booleanOption,
  COUNT,
  FRACTION,
  numberOption,
  type OptionValues,
  POSITIVE,
} from "../../support/option-schema.js";
import { ANY_PROBLEM, type Iteration, type Method, type MethodContext, type MethodRun } from "../method.js";
import { restoreFeasibility } from "../restore-feasibility.js";

const OPTIONS = {
  memory: numberOption(2, COUNT, "M: how many entries may block a local step, and how far back its reference looks."),
  radius: numberOption(10, POSITIVE, "ρ⁰: the initial trust-region radius."),
  radiusFloor: numberOption(1e-4, POSITIVE, "ρ°: the least radius after an accepted step."),
  largestRadius: numberOption(
    1e30,
    { above: 0, below: Infinity },
    "ρ_max. The paper's is ∞, which a long run would reach and never halve.",
  ),
  reductionShare: numberOption(0.1, FRACTION, "σ: the share of the predicted reduction that is required."),
  violationShare: numberOption(0.999, FRACTION, "β of the envelope (2.5)."),
  objectiveMargin: numberOption(0.001, FRACTION, "γ of the envelope (2.5)."),
  switchingFactor: numberOption(1, POSITIVE, "ζ of the switching condition (2.7)."),
  switchingPower: numberOption(2, { atLeast: 2, atMost: 3 }, "τ of the switching condition (2.7)."),
  violationBound: numberOption(100, POSITIVE, "u: the violation may always rise to this."),
  violationBoundFactor: numberOption(1.25, { atLeast: 1 }, "Or to this multiple of the first violation."),
  stepShare: numberOption(1, POSITIVE, "ξ: caps the required reduction at ξ‖d‖² in (2.8)."),
  nonmonotoneGlobalFilter: booleanOption(false, "Let the global filter tolerate M blockers too, as FASTr does."),
  unrestrictedLocalSteps: booleanOption(
    true,
    "Fail a local step that reaches the radius, as the text says; the listing does not.",
  ),
  movingAnchor: booleanOption(true, "Move the anchor up to each local iterate that the global filter accepts."),
};
type Options = OptionValues<typeof OPTIONS>;

export const nonmonotoneFilterSqp: Method<typeof OPTIONS> = {
  id: "nonmonotone-filter-sqp",
  summary: "Trust-region SQP with a global filter and a nonmonotone local one, and no corrections",
  reference: "Shen, Leyffer and Fletcher, Comput. Optim. Appl. 52 (2012) 583-607",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** All that a return to the anchor restores. */
interface Iterate {
  readonly point: Point;
  readonly multipliers: Float64Array;
  /** The last M + 1 iterates, this one included. */
  readonly window: readonly Measures[];
}

/** Algorithm 2.1. */
function* run(context: MethodContext, options: Options): MethodRun {
  const { problem, test, checkpoint, statistics } = context;
  const curvature = context.curvature();
  const solver = new StepSolver(checkpoint, statistics);
  solver.activeSet = startingActiveSet(problem);
  const noMultipliers = new Float64Array(problem.constraintLower.length);
  const fresh = (point: Point, multipliers: Float64Array = noMultipliers): Iterate => ({
    point,
    multipliers,
    window: [pairOf(point)],
  });

  let current = fresh(context.start(), problem.startMultipliers?.constraints);
  let hessian = curvature.at(current.point, current.multipliers);
  let { radius } = options;
  /** Set in local mode only: x_g and ρ_g. */
  let anchor: { iterate: Iterate; radius: number } | undefined;
  const rules = new AcceptanceRules(options, current.point.violation);
  const details = (mode?: string, step?: number): Iteration["details"] => ({
    radius,
    step,
    mode,
    global: rules.global.entries.length,
    local: rules.local.entries.length,
  });
  yield { ...current, details: details() };

  for (let isStart = !context.isWarmStart; ; isStart = false) {
    const { point } = current;
    const step = solver.solve({ point, hessian, radius });

    if (step.status === "infeasible" && !anchor) {
      rules.global.add(pairOf(point));
      const outcome = yield* restoreFeasibility(
        context,
        point,
        radius,
        (restored) => rules.admits(restored),
        (ownRadius, length) => ({ ...details("restore", length), radius: ownRadius }),
      );
      if (outcome.reason !== "restored") return outcome;
      current = fresh(definedPointNear(outcome.point));
      hessian = curvature.at(current.point, current.multipliers);
      radius = Math.max(outcome.radius, options.radiusFloor);
      continue;
    }

    let rejection: string | undefined = "no step";
    let trial: Point | undefined;
    if (step.status === "optimal") {
      const answer = { point, multipliers: step.rowMultipliers };
      const { isConverged } = test.assess(point, step.rowMultipliers, curvature.isExact ? hessian : undefined);
      if (isConverged && !isStart) return { ...answer, reason: "converged" };
      if (isNegligible(step.direction, point.x) || radius < SMALLEST_RADIUS) return { ...answer, reason: "stalled" };

      if ((!anchor || anchor.iterate === current) && !step.reachesRadius)
        anchor = { iterate: current, radius: step.length };
      // The text, though not the listing, leaves local mode when a step reaches the radius.
      if (anchor && step.reachesRadius && options.unrestrictedLocalSteps) rejection = "reached the radius";
      else {
        trial = point.moved(step.direction);
        rejection = anchor ? rules.localObjection(trial, current, step) : rules.globalObjection(trial, point, step);
        // Departure: the paper has no rule for changes that are lost in rounding.
        if (rejection && isProgressBelowRounding(test, point, trial, step.predictedReduction, step.rowMultipliers))
          rejection = undefined;
        if (!rejection && !trial.isDifferentiable) rejection = "undefined";
      }
    } else if (radius < SMALLEST_RADIUS) return { ...current, reason: "stalled", note: "The QP solver failed." };

    const mode = anchor ? "local" : "global";
    if (trial && !rejection) {
      if (point.violation > 0) (anchor ? rules.local : rules.global).add(pairOf(point));
      const window = [...current.window, pairOf(trial)].slice(-options.memory - 1);
      current = { point: trial, multipliers: step.rowMultipliers, window };
      radius = Math.max(options.radiusFloor, Math.min(2 * radius, options.largestRadius));
      if (anchor && options.movingAnchor && !rules.globalObjection(trial, anchor.iterate.point, step)) {
        if (anchor.iterate.point.violation > 0) rules.global.add(pairOf(anchor.iterate.point));
        // The paper gives a moved anchor no ρ_g. Until it has a full step of its own, a return repeats this length.
        anchor = { iterate: current, radius: 2 * step.length };
      }
    } else if (anchor) {
      rules.local.clear();
      current = anchor.iterate;
      radius = anchor.radius / 2;
      anchor = undefined;
    } else radius /= 2;

    const { error, isConverged } = test.assess(current.point, current.multipliers);
    yield {
      ...current,
      error,
      details: details(mode, step.length),
      trials: [
        { violation: trial?.violation ?? Number.NaN, objective: trial?.knownObjective ?? Number.NaN, rejection },
      ],
      filter: (mode === "local" ? rules.local : rules.global).entries,
    };
    if (isConverged && !rejection) return { ...current, reason: "converged" };
    if (current.point !== point) hessian = curvature.at(current.point, current.multipliers);
  }
}

/** The two filters and their tests of sufficient reduction. */
class AcceptanceRules {
  readonly global: Filter;
  readonly local: Filter;
  private readonly envelope: Envelope;
  /** u. Repair: as an entry (u, −∞) it would be one tolerated blocker in the local filter, so it is tested apart. */
  private readonly violationBound: number;

  constructor(
    private readonly options: Options,
    firstViolation: number,
  ) {
    this.global = new Filter(options.nonmonotoneGlobalFilter ? options.memory : 0);
    this.local = new Filter(options.memory);
    this.envelope = slopingEnvelope(options.violationShare, options.objectiveMargin); // (2.5)
    this.violationBound = Math.max(options.violationBound, options.violationBoundFactor * firstViolation);
  }

  /** Whether restoration may end here. */
  admits(point: Point): boolean {
    return point.violation <= this.violationBound && this.global.accepts(point, this.envelope);
  }

  /** Definition 2.4. */
  globalObjection(trial: Point, iterate: Point, { predictedReduction }: Step): string | undefined {
    const objection = this.filterObjection(this.global, trial, iterate);
    if (objection || predictedReduction <= 0) return objection; // (2.9)
    return iterate.objective - trial.objective >= this.options.reductionShare * predictedReduction
      ? undefined
      : "reduction"; // (2.10)
  }

  /** Definition 2.5. */
  localObjection(trial: Point, { point, window }: Iterate, { predictedReduction, length }: Step): string | undefined {
    const { switchingFactor, switchingPower, reductionShare, stepShare } = this.options;
    const largest = (measure: keyof Measures): number => Math.max(...window.map((pair) => pair[measure]));
    const objection = this.filterObjection(this.local, trial, point);
    if (objection || predictedReduction <= 0 || largest("violation") > switchingFactor * length ** switchingPower)
      return objection; // (2.7)
    const required = reductionShare * Math.min(predictedReduction, stepShare * length ** 2); // (2.3)
    return largest("objective") - trial.objective >= required ? undefined : "reduction"; // (2.8)
  }

  private filterObjection(filter: Filter, trial: Point, iterate: Point): string | undefined {
    if (trial.violation > this.violationBound) return "upper bound"; // (2.6)
    if (!trial.isDefined) return "undefined";
    return filter.accepts(trial, this.envelope, iterate) ? undefined : "filter";
  }
}
