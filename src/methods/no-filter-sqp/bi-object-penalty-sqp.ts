import { Funnel } from "../../globalization/funnel/funnel.js";
import { decreasesEnough } from "../../globalization/line-search/armijo.js";
import { backtracking } from "../../globalization/line-search/point-search.js";
import { clamp, dot } from "../../linalg/vector.js";
import { leastViolationModel, sumElasticStep, VIOLATION_NORMS } from "../../subproblems/sqp/elastic-step.js";
import { steeredStep } from "../../subproblems/sqp/steered-step.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { convexCurvature } from "../line-search-sqp/paper-curvature.js";
import { type SqpIteration, SqpState } from "../line-search-sqp/sqp-state.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";

const OPTIONS = {
  penalty: numberOption(1, POSITIVE, "σ₀: the penalty of the first QP."),
  smallestPenalty: numberOption(1, POSITIVE, "σ_min: the penalty that every later iteration starts from."),
  keepPenalty: booleanOption(false, "Start each iteration from the last penalty instead,"),
  largestPenalty: numberOption(1e8, POSITIVE, "σ_max: but from no more than this."),
  penaltyGrowth: numberOption(10, { atLeast: 1.1 }, "What steering multiplies the penalty by."),
  feasibilityShare: numberOption(
    0.1,
    FRACTION,
    "δ₁: the share of the LP's gain in feasibility that a step must match.",
  ),
  modelShare: numberOption(0.1, FRACTION, "δ₂: the share of σ times that gain by which the model must fall."),
  switchingFactor: numberOption(10, POSITIVE, "δ: an f-step promises this factor"),
  violationExponent: numberOption(2.1, POSITIVE, "s_v: times the violation to this power."),
  armijoFactor: numberOption(1e-4, FRACTION, "η_f: the share of the slope that an f-step must attain."),
  violationFactor: numberOption(1e-4, FRACTION, "η_v: the share of its predicted gain that a c-step must attain."),
  backtrackingFactor: numberOption(0.5, FRACTION, "β: what a rejected step is multiplied by."),
  funnelFactor: numberOption(1e4, { atLeast: 1 }, "The first v_max, as a multiple of max(1, v₀)."),
  funnelShare: numberOption(0.9, FRACTION, "β₁: a c-step leaves at least this share of v_max,"),
  progressShare: numberOption(0.75, FRACTION, "β₂: and this share of its own gain as room."),
  radius: numberOption(1, POSITIVE, "Δ₀: the first trust region of the LP."),
  smallestRadius: numberOption(1e-3, POSITIVE, "Δ_min."),
  largestRadius: numberOption(1e3, POSITIVE, "Δ_max."),
};

export const biObjectPenaltySqp: Method<typeof OPTIONS> = {
  id: "bi-object-penalty-sqp",
  summary: "Steered ℓ1-penalty directions, with a line search on the objective or the violation under a funnel",
  reference: "Chen and Dai, A line search exact penalty method with bi-object strategy (2016)",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** Algorithm LSBO. */
function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  let { penalty, radius } = options;
  let steered: number | undefined;
  const state: SqpState = new SqpState(context, {
    curvature: convexCurvature(context, "exact"),
    columns: () => ({ penalty: steered, funnel: funnel.bound, radius }),
    norm: VIOLATION_NORMS.sum,
  });
  const firstBound = options.funnelFactor * Math.max(1, state.point.violation);
  const funnel = new Funnel(firstBound, options.funnelShare, options.progressShare);
  const [solver, linearSolver] = [state.newSolver(), state.newSolver()];

  return state.run(function* (): SqpIteration {
    const { point, hessian } = state;
    let weights = state.multipliers;
    const step = steeredStep(solver, { point, hessian, penalty }, options, () => {
      const least = sumElasticStep(linearSolver, leastViolationModel(point, radius)); // (2.7)
      weights = least.rowMultipliers;
      return state.isInfeasible(least) ? undefined : Math.min(least.violation, point.violation);
    }); // Steps 1–5
    if (!step) return state.infeasible(weights);
    if (step.status !== "optimal") return state.failed();
    const { direction, rowMultipliers: multipliers } = step;
    // Departure: a short step ends nothing. Multipliers as large as σ inflate B, and shorten it far from a solution.
    if (state.isSolution(multipliers)) return state.converged(multipliers);

    const slope = dot(point.gradient, direction);
    const predicted = point.violation - step.violation;
    const probes = backtracking(point, direction, options.backtrackingFactor);
    const search = state.search(probes, { slope, multipliers }, ({ point: to, length }) => {
      const { violation } = to;
      if (!funnel.admits(violation)) return { violation, rejection: "funnel" }; // (2.12)
      // (2.10)
      if (-length * slope > options.switchingFactor * point.violation ** options.violationExponent) {
        const isLower = decreasesEnough(point.objective, to.objective, options.armijoFactor * length * slope); // (2.11)
        return { violation, type: "f", rejection: isLower ? undefined : "Armijo" };
      }
      const isLower = point.violation - violation >= options.violationFactor * length * predicted; // (2.13)
      return { violation, type: "c", rejection: isLower ? undefined : "no progress" };
    });

    // Steps 8 and 9. The paper gives no rules for σ and Δ, only their intervals.
    const { accepted } = search;
    steered = step.penalty;
    penalty = options.keepPenalty ? Math.min(step.penalty, options.largestPenalty) : options.smallestPenalty;
    if (accepted && predicted > 0) {
      const ratio = (point.violation - accepted.violation) / (accepted.length * predicted);
      const factor = ratio < 0.25 ? 0.5 : ratio > 0.75 ? 2 : 1;
      radius = clamp(factor * accepted.length * step.length, options.smallestRadius, options.largestRadius);
    }
    if (accepted?.type === "c") funnel.tighten(point.violation, accepted.violation); // (2.14)
    return yield* state.advance(search, multipliers);
  });
}
