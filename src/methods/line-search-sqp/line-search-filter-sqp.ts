import type { Measures } from "../../globalization/filter/filter.js";
import { SwitchingFilter } from "../../globalization/filter/switching-filter.js";
import { backtracking } from "../../globalization/line-search/point-search.js";
import { dot, norm1, norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { leastViolationModel, maxElasticStep, VIOLATION_NORMS } from "../../subproblems/sqp/elastic-step.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";
import { switchingFilterOptions } from "./filter-options.js";
import { convexCurvature } from "./paper-curvature.js";
import { type SqpIteration, SqpState } from "./sqp-state.js";

const OPTIONS = {
  penalty: numberOption(111, POSITIVE, "b₁: the first price of the elastic variable t."),
  penaltyMargin: numberOption(10, POSITIVE, "δ₁: how far b should exceed ‖λ‖₁."),
  penaltyIncrement: numberOption(11, POSITIVE, "δ₂: what b rises by."),
  ...switchingFilterOptions({
    violationMargin: 0.01,
    objectiveMargin: 0.01,
    switchingFactor: 1,
    violationExponent: 0.75,
    armijoFactor: 0.25,
  }),
  backtrackingFactor: numberOption(0.5, FRACTION, "ρ: what a rejected step is multiplied by."),
  violationBound: numberOption(1000, POSITIVE, "u: the largest θ, unless ten times the first is larger."),
  searchUphill: booleanOption(false, "Search a direction that raises f before restoring. Not in the paper."),
};

export const lineSearchFilterSqp: Method<typeof OPTIONS> = {
  id: "line-search-filter-sqp",
  summary: "Line-search filter SQP whose QP has one elastic variable and is always consistent",
  reference: "Jin, A globally convergent line search filter SQP method for inequality constrained optimization (2013)",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** After this many null iterations in a row, b grows tenfold. */
const NULL_PATIENCE = 100;

const pairAt = (point: Point): Measures => ({ violation: point.largestViolation, objective: point.objective });

/** Algorithm 1. */
function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { test } = context;
  let { penalty } = options;
  let elastic: number | undefined;
  let nullIterations = 0;
  const state: SqpState = new SqpState(context, {
    curvature: convexCurvature(context),
    columns: () => ({ elastic, penalty, filter: filter.entries.length }),
    filter: () => filter.entries,
    restart: () => filter.clear(),
    norm: VIOLATION_NORMS.max,
  });
  const largestViolation = Math.max(options.violationBound, 10 * state.point.largestViolation);
  const filter = new SwitchingFilter({ ...options, slopeExponent: 1, minimumStepFactor: 1, largestViolation });
  const [solver, linearSolver] = [state.newSolver(), state.newSolver()];

  return state.run(function* (): SqpIteration {
    const { point, hessian } = state;
    const step = maxElasticStep(solver, { point, hessian, penalty }, point.largestViolation); // (8)
    if (step.status !== "optimal") return state.failed();
    const { direction, rowMultipliers: multipliers } = step;
    if (state.isSolution(multipliers)) return state.converged(multipliers);
    elastic = step.violation;
    const wanted = Math.min(
      1 / norm2(direction),
      step.multiplierSum + norm1(step.boundMultipliers) + options.penaltyMargin,
    ); // (10)
    const nextPenalty = penalty < wanted ? penalty + options.penaltyIncrement : penalty; // (11)

    if (elastic > 0 && norm2(direction) <= 1e-12 * (1 + norm2(point.x))) {
      // Step 3. Departure: the paper's null iterations never end where θ is stationary, and crawl if λ is large.
      if (nullIterations++ === 0) {
        const least = maxElasticStep(linearSolver, leastViolationModel(point, 1));
        if (state.isInfeasible(least)) return state.infeasible(least.rowMultipliers);
      }
      penalty = nullIterations > NULL_PATIENCE ? 10 * penalty : nextPenalty;
      yield state.record(undefined, "null");
      return penalty < 1e20 ? undefined : state.stalled("No price of t gives a step.", multipliers);
    }
    nullIterations = 0;

    // Step 4. Departure: at a feasible point, where restoration has nothing to do, any direction is searched.
    const slope = dot(point.gradient, direction);
    filter.begin({ ...pairAt(point), slope });
    if (slope < 0 || options.searchUphill || test.isFeasible(point)) {
      const probes = backtracking(point, direction, options.backtrackingFactor, filter.shortestLength); // (7)
      const search = state.search(probes, { slope, multipliers }, (probe) =>
        filter.judge(pairAt(probe.point), probe.length),
      ); // (2), (3), (5), (6)
      if (search.accepted) {
        if (search.accepted.type === "h") filter.augment(); // (4)
        penalty = nextPenalty;
        return yield* state.advance(search, multipliers);
      }
      state.abandon(search);
    }

    // Step 8. Repair: the iterate joins the filter, which the proof of Lemma 6 needs.
    // Departure: B learns from the move too. Restoration is routine here, and B would otherwise seldom change.
    filter.augment();
    state.multipliers = multipliers;
    return yield* state.restore((restored) => filter.admits(pairAt(restored)));
  });
}
