import { SwitchingFilter } from "../../globalization/filter/switching-filter.js";
import {
  backtracking,
  type PointSearch,
  type Probe,
  searchPoints,
} from "../../globalization/line-search/point-search.js";
import { SlackPath } from "../../globalization/line-search/slack-path.js";
import { AugmentedLagrangianMerit } from "../../globalization/merit/augmented-lagrangian-merit.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { PredictorCorrector } from "../../subproblems/interior-qp/predictor-corrector.js";
import { rowBoundsAt, stepBoundsAt } from "../../subproblems/sqp/linearization.js";
import { distinctSides, rowMultipliers, sideMultipliers } from "../../subproblems/sqp/sides.js";
import {
  COUNT,
  choiceOption,
  FRACTION,
  numberOption,
  type OptionValues,
  POSITIVE,
} from "../../support/option-schema.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";
import { switchingFilterOptions } from "./filter-options.js";
import { convexCurvature } from "./paper-curvature.js";
import { type SqpIteration, SqpState } from "./sqp-state.js";

const OPTIONS = {
  variant: choiceOption("monotone", ["monotone", "nonmonotone", "merit"], "What accepts a trial point."),
  memory: numberOption(5, COUNT, "M: how many earlier iterates the nonmonotone variant compares with."),
  ...switchingFilterOptions({
    violationMargin: 1e-5,
    objectiveMargin: 1e-5,
    switchingFactor: 1,
    violationExponent: 1.1,
    armijoFactor: 1e-4,
  }),
  slopeExponent: numberOption(2.3, { atLeast: 1 }, "s_L: the power of the slope in the switching condition."),
  minimumStepFactor: numberOption(0.05, { above: 0, atMost: 1 }, "γ_α: the safety factor of α_min."),
  largestViolationFactor: numberOption(1e4, { above: 1 }, "θ_max as a multiple of max(1, θ₀)."),
  smallViolationFactor: numberOption(1e-4, POSITIVE, "θ_min as a multiple of max(1, θ₀)."),
  restorationFactor: numberOption(1e-4, FRACTION, "η₂: the share of the slope of ½θ² that restoration must attain."),
  restorationReach: numberOption(0.1, POSITIVE, "ε₂: how far restoration may go, relative to 1 + ‖x‖."),
  qpTolerance: numberOption(1e-8, FRACTION, "The relative accuracy of each QP. The paper's runs use 1e-4."),
};

export const interiorFilterSqp: Method<typeof OPTIONS> = {
  id: "interior-filter-sqp",
  summary: "Line-search SQP with an interior QP solver and a monotone or nonmonotone filter on the Lagrangian",
  reference:
    "Costa and Fernandes, Monotone and nonmonotone implementations of an interior-point SQP filter line search algorithm",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** Algorithm 2 gives up below this step length, or after this many steps. */
const SHORTEST_RESTORATION = 1e-10;
const MOST_RESTORATION_STEPS = 20;

/** So small a violation is not why a QP has failed. */
const ROUNDING_VIOLATION = 1e-12;

interface Step {
  readonly direction: Float64Array;
  /** π, by rows. */
  readonly multipliers: Float64Array;
  readonly path: SlackPath;
}

function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { problem, statistics, test } = context;
  const sides = distinctSides(problem.constraintLower, problem.constraintUpper);
  const solver = new PredictorCorrector(options.qpTolerance, context.checkpoint);
  const merit = options.variant === "merit" ? new AugmentedLagrangianMerit(options.armijoFactor) : undefined;
  const memory = options.variant === "nonmonotone" ? options.memory : 0;
  let interior: number | undefined;
  const state: SqpState = new SqpState(context, {
    curvature: convexCurvature(context, "exact", true),
    columns: () => ({ interior, ...(merit ? { penalty: merit.penalty } : { filter: filter.entries.length }) }),
    filter: () => filter.entries,
    restart() {
      filter.clear();
      lambda.fill(0);
      if (merit) merit.penalty = 0;
    },
    norm: { of: norm2 },
  });
  const scale = Math.max(1, norm2(state.point.excess));
  const largestViolation = options.largestViolationFactor * scale;
  const smallViolation = options.smallViolationFactor * scale;
  const filter = new SwitchingFilter({ ...options, largestViolation, smallViolation }, memory);
  let lambda = sideMultipliers(sides, state.multipliers);
  Object.assign(statistics, { qpSolves: 0, interiorIterations: 0 });

  /** QP (3). */
  function solve(): Step | undefined {
    const { point, hessian } = state;
    const model = { hessian, gradient: point.gradient, matrix: point.jacobian };
    const {
      isSolved,
      x,
      rowMultipliers: multipliers,
      iterations,
    } = solver.solve({ ...model, ...rowBoundsAt(point), ...stepBoundsAt(point) });
    interior = iterations.length;
    statistics.qpSolves++;
    statistics.interiorIterations += interior;
    if (!isSolved) return undefined;
    return {
      direction: x,
      multipliers,
      path: new SlackPath(sides, point, x, lambda, sideMultipliers(sides, multipliers)),
    };
  }

  function advance(search: PointSearch, { path }: Step): SqpIteration {
    lambda = path.multipliersAt(search.accepted?.length ?? 0);
    return state.advance(search, rowMultipliers(sides, lambda, state.multipliers.length));
  }

  /** Algorithm 2. Returns whether it reached a point that the filter accepts. */
  function* restore(first: Step): MethodRun<boolean> {
    const entry = state.point;
    const isNear = ({ point }: Probe): boolean =>
      norm2(combine(point.x, -1, entry.x)) <= options.restorationReach * (1 + norm2(point.x));
    const history: number[] = [];
    for (let step: Step | undefined = first; step && history.length < MOST_RESTORATION_STEPS; step = solve()) {
      const { path } = step;
      const squared = history[history.push(path.origin.violation ** 2) - 1];
      const reference = Math.max(...history.slice(-1 - memory));
      const probes = [...backtracking(state.point, step.direction, 0.5, SHORTEST_RESTORATION)].filter(isNear);
      const search = searchPoints(probes, ({ point, length }) => {
        const trial = path.pairAt(point, length);
        const isLower = trial.violation ** 2 <= reference - 2 * length * options.restorationFactor * squared;
        return { ...trial, type: "restore", rejection: isLower ? undefined : "no progress" };
      });
      if (!search.accepted) break;
      yield* advance(search, step);
      if (filter.admits(path.pairAt(search.accepted.point, search.accepted.length))) return true;
    }
    return false;
  }

  // Algorithm 1.
  return state.run(function* (): SqpIteration {
    const { point, hessian } = state;
    const step = solve();
    if (step && state.isSolution(step.multipliers)) return state.converged(step.multipliers);
    const pairAt = (to: Point) => new SlackPath(sides, to, new Float64Array(to.x.length), lambda, lambda).origin;
    filter.begin(step?.path.origin ?? pairAt(point));
    if (step) {
      const { direction, multipliers, path } = step;
      merit?.begin(path.origin, dot(direction, multiplySymmetric(hessian, direction)));
      const probes = backtracking(point, direction, 0.5, merit ? 0 : filter.shortestLength); // (14), (19)
      const search = state.search(probes, { slope: path.origin.slope, multipliers }, (probe) =>
        (merit ?? filter).judge(path.pairAt(probe.point, probe.length), probe.length),
      ); // (9)–(11), (15)–(17)
      if (search.accepted?.type === "h") filter.augment(); // (13), (18)
      if (search.accepted || test.isFeasible(point)) return yield* advance(search, step);
      state.abandon(search);
    } else if (point.largestViolation <= ROUNDING_VIOLATION) {
      return state.failed();
    }

    if (!merit) filter.augment();
    if (step && (yield* restore(step))) return undefined;
    // Departure: the paper has no answer to an inconsistent QP, or to a restoration that its reach holds back.
    return yield* state.restore((restored) => filter.admits(pairAt(restored)));
  });
}
