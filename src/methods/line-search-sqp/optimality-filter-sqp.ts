import type { Measures } from "../../globalization/filter/filter.js";
import { SwitchingFilter } from "../../globalization/filter/switching-filter.js";
import { backtracking, type PointSearch, searchPoints } from "../../globalization/line-search/point-search.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { allFinite, norm2 } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import { definedPointNear } from "../../problem/start.js";
import { EqualityQp, type EqualityStep } from "../../subproblems/sqp/equality-qp.js";
import { Projection } from "../../subproblems/sqp/projection.js";
import { booleanOption, FRACTION, numberOption, type OptionValues } from "../../support/option-schema.js";
import type { Method, MethodContext, MethodRun } from "../method.js";
import { switchingFilterOptions } from "./filter-options.js";
import { paperBfgs } from "./paper-curvature.js";
import { type SqpIteration, SqpState } from "./sqp-state.js";

const OPTIONS = {
  ...switchingFilterOptions({
    violationMargin: 1e-5,
    objectiveMargin: 1e-5,
    switchingFactor: 0.01,
    violationExponent: 2.01,
    armijoFactor: 0.25,
  }),
  slopeExponent: numberOption(1.1, { atLeast: 1 }, "τ: the power of the slope in the switching condition."),
  minimumStepFactor: numberOption(1e-4, { above: 0, atMost: 1 }, "γ_α: the safety factor of α_min."),
  backtrackingFactor: numberOption(0.5, FRACTION, "What a rejected step is multiplied by, in [τ₁, τ₂]."),
  shiftHessian: booleanOption(true, "Make H positive definite on the null space. Without it, maxima attract too."),
};

export const optimalityFilterSqp: Method<typeof OPTIONS> = {
  id: "optimality-filter-sqp",
  summary: "Line-search SQP for equalities whose filter holds the Lagrangian's gradient and never the objective",
  reference:
    "Pei, Dong and Kong, A penalty-free algorithm for solving nonlinear equality constrained optimization (2021)",
  accepts: ["equalities"],
  scaling: "none",
  options: OPTIONS,
  run,
};

/** α_min is 0 at a feasible point, and below this only rounding errors pass the Armijo test. */
const SHORTEST_LENGTH = 1e-10;

/** θ and ω. */
function pairAt(point: Point, multipliers: Float64Array): Measures {
  return { violation: norm2(point.excess), objective: norm2(point.lagrangianGradient(multipliers)) ** 2 / 2 };
}

/** Algorithm I. Nothing here reads the objective's value, not even the stopping test. */
function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { problem, test, checkpoint } = context;
  const start = definedPointNear(
    new Point(problem, problem.start),
    (point) => allFinite(point.constraints) && point.isDifferentiable,
  );
  const qp = new EqualityQp(checkpoint);
  const filter = new SwitchingFilter({ ...options, largestViolation: 1e4 * Math.max(1, norm2(start.excess)) });
  const state = new SqpState(context, {
    start,
    ignoresObjective: true,
    curvature: () => context.curvature(problem.functions.hessian ? "exact" : paperBfgs(context)),
    columns: () => ({ slope, shift: qp.shift, filter: filter.entries.length }),
    filter: () => filter.entries,
    restart: () => filter.clear(),
    norm: { of: norm2 },
    assess(point, multipliers) {
      const error = norm2(point.lagrangianGradient(multipliers)) / test.units.objective;
      return { error, isConverged: error <= test.tolerances.tolerance && test.isFeasible(point) };
    },
  });
  let slope: number | undefined;
  const projection = new Projection(checkpoint);

  function searchAlong({ direction, multipliers }: EqualityStep): PointSearch {
    const origin = pairAt(state.point, multipliers);
    slope = -2 * origin.objective; // (9), since H·p = −(g − A·y⁺)
    filter.begin({ ...origin, slope });
    const shortest = Math.max(filter.shortestLength, SHORTEST_LENGTH); // (13)
    const probes = backtracking(state.point, direction, options.backtrackingFactor, shortest);
    return searchPoints(probes, ({ point, length }) => filter.judge(pairAt(point, multipliers), length)); // (7)–(11)
  }

  /** (3). Departure: rows that contradict each other are met as nearly as they can be. */
  function newtonStep(mayShift: boolean): EqualityStep | undefined {
    const { point, hessian } = state;
    if (!qp.factor(hessian, point.jacobian, mayShift)) return undefined;
    return qp.solve(point.gradient, multiply(point.jacobian, projection.step(point, point.excess)));
  }

  state.multipliers = projection.multipliers(start);
  return state.run(function* (): SqpIteration {
    // The paper defines H by y⁺, which depends on H. The last y⁺ in its place can grow without bound; these cannot.
    state.multipliers = projection.multipliers(state.point);
    let step = newtonStep(options.shiftHessian);
    if (!step) return state.failed();
    if (state.isSolution(step.multipliers)) return state.converged(step.multipliers);
    let search = searchAlong(step);

    // Departure: (9) is the slope of ω only for the true Hessian, so a shifted step may not lower ω at all.
    const isFeasible = test.isFeasible(state.point);
    if (!search.accepted && isFeasible && qp.shift > 0) {
      state.abandon(search);
      step = newtonStep(false) ?? step;
      search = searchAlong(step);
    }
    const { multipliers } = step;
    if (search.accepted?.type !== "f") filter.augment(); // (12)
    if (search.accepted || isFeasible) return yield* state.advance(search, multipliers);
    state.abandon(search);
    return yield* state.restore((restored) => filter.admits(pairAt(restored, multipliers)));
  });
}
