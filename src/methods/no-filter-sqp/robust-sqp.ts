import { decreasesEnough } from "../../globalization/line-search/armijo.js";
import { type Probe, shrinkingLengths } from "../../globalization/line-search/point-search.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { VIOLATION_NORMS } from "../../subproblems/sqp/elastic-step.js";
import { excessAlong, type RowBounds, rowBoundsAt } from "../../subproblems/sqp/linearization.js";
import { choiceOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { convexCurvature } from "../line-search-sqp/paper-curvature.js";
import { type SqpIteration, SqpState } from "../line-search-sqp/sqp-state.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";

const OPTIONS = {
  norm: choiceOption("max", ["max", "sum"], "The norm of the violation: ℓ∞ or ℓ1."),
  penalty: numberOption(1, POSITIVE, "r₀: the first penalty."),
  penaltyIncrement: numberOption(1, POSITIVE, "ρ: a penalty that rises goes to at least 2r + ρ."),
  armijoFactor: numberOption(0.1, FRACTION, "μ: the share of the predicted decrease of f + r·‖c₋‖ to attain."),
  backtrackingFactor: numberOption(0.5, FRACTION, "β: what a rejected step is multiplied by."),
  activeThreshold: numberOption(1e-6, { atLeast: 0 }, "ε: an inequality this close to its bound belongs to J."),
  correctionViolation: numberOption(
    1e-6,
    { atLeast: 0 },
    "ε₁: steps are corrected when the violation is at most this.",
  ),
  radius: numberOption(Infinity, POSITIVE, "R: a bound on each entry of d₁, as in (4.20)."),
};

export const robustSqp: Method<typeof OPTIONS> = {
  id: "robust-sqp",
  summary: "Penalty SQP with one QP for feasibility and one for optimality, neither ever inconsistent",
  reference: "Liu and Yuan, SIAM J. Sci. Comput. 22 (2000) 517–534",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

const LARGEST_PENALTY = 1e12;
/** So small a violation is not worth a QP. */
const ROUNDING_VIOLATION = 1e-14;

/** Algorithm 5.6. */
function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const norm = VIOLATION_NORMS[options.norm];
  let { penalty } = options;
  let share: number | undefined; // τ
  const state = new SqpState(context, {
    curvature: convexCurvature(context),
    columns: () => ({ share, penalty }),
    norm,
  });
  const [normalSolver, solver] = [state.newSolver(), state.newSolver()];

  return state.run(function* (): SqpIteration {
    const { point, hessian } = state;
    const { gradient, jacobian } = point;
    const violation = norm.of(point.excess);
    const all = rowBoundsAt(point);
    const near = nearSides(all, options.activeThreshold); // J, by (6.10)–(6.12)

    // d₁ of (2.7). Repair: the elastic variable of (6.1)–(6.3) must not be negative.
    const feasibility = { point, hessian, penalty, rowBounds: near, gradient: new Float64Array(gradient.length) };
    const normal =
      violation > ROUNDING_VIOLATION ? norm.step(normalSolver, { ...feasibility, radius: options.radius }) : undefined;
    if (normal && normal.status !== "optimal") return state.failed();
    if (normal && state.isInfeasible(normal)) {
      return state.infeasible(normal.rowMultipliers);
    }
    const first = normal?.direction ?? feasibility.gradient;
    const change = multiply(jacobian, first);
    const product = multiplySymmetric(hessian, first);
    share = longestShare(all, near, change); // (2.8)

    // (2.9)–(2.12), solved for the whole step d = τ·d₁ + d₂ so that the bounds on x apply as they are.
    const rowBounds = holdingGains(all, near, scaled(share, change));
    const step = solver.solve({ point, hessian, rowBounds, gradient: combine(gradient, -share, product) });
    if (step.status !== "optimal") return state.failed();
    const { direction, rowMultipliers: multipliers } = step;
    if (state.isSolution(multipliers)) return state.converged(multipliers);

    const correction =
      violation <= options.correctionViolation ? correctionOf(point.moved(direction)) : feasibility.gradient;
    /** d̃ of (5.16), solved for d + d̃ likewise. */
    function correctionOf(full: Point): Float64Array {
      const shifted = combine(combine(full.constraints, -1, point.constraints), -1, multiply(jacobian, direction));
      const rowBounds = {
        rowLower: combine(near.rowLower, -1, shifted),
        rowUpper: combine(near.rowUpper, -1, shifted),
      };
      if (!(norm.of(excessAlong(point, direction, rowBounds)) > ROUNDING_VIOLATION)) return feasibility.gradient;
      const pull = scaled(-1, multiplySymmetric(hessian, direction));
      const total = norm.step(normalSolver, { ...feasibility, rowBounds, gradient: pull });
      return total.status === "optimal" ? combine(total.direction, -1, direction) : feasibility.gradient;
    }

    const gain = normal ? violation - normal.violation : 0;
    const [cost, curvature] = [dot(gradient, first), dot(first, product)];
    if (gain > 1e-14 * violation && cost + curvature / 2 > penalty * gain) {
      penalty = Math.max(2 * penalty + options.penaltyIncrement, (cost + curvature) / gain); // (2.15), (2.14)
      if (penalty > LARGEST_PENALTY) return state.stalled("The penalty grew without bound.", normal?.rowMultipliers);
    }

    // (5.17). Repair: the search starts from t = 1, which Algorithm 2.1 as printed leaves out.
    const slope = dot(gradient, direction) + penalty * (norm.of(excessAlong(point, direction)) - violation);
    function* arc(): Generator<Probe> {
      const isCorrected = correction !== feasibility.gradient;
      for (const length of shrinkingLengths(point, direction, options.backtrackingFactor)) {
        yield { point: point.moved(combine(direction, length, correction), length), length, isCorrected };
      }
    }
    const merit = (at: Point): number => at.objective + penalty * norm.of(at.excess); // (2.1)
    const search = state.search(arc(), { slope, multipliers }, ({ point: to, length }) => {
      const isLower = decreasesEnough(merit(point), merit(to), options.armijoFactor * length * slope);
      return { violation: norm.of(to.excess), type: "merit", rejection: isLower ? undefined : "Armijo" };
    });
    return yield* state.advance(search, multipliers);
  });
}

/** Only the sides that are violated or nearly active, which for an equality are both. */
function nearSides({ rowLower, rowUpper }: RowBounds, threshold: number): RowBounds {
  return {
    rowLower: rowLower.map((end, i) => (end >= -threshold || end === rowUpper[i] ? end : -Infinity)),
    rowUpper: rowUpper.map((end, i) => (end <= threshold || end === rowLower[i] ? end : Infinity)),
  };
}

/** The largest share, at most 1, of this change in the rows that keeps the sides outside J satisfied. */
function longestShare(all: RowBounds, near: RowBounds, change: Float64Array): number {
  return change.reduce((share, value, i) => {
    const side = value < 0 ? "rowLower" : "rowUpper";
    return value === 0 || Number.isFinite(near[side][i]) ? share : Math.min(share, all[side][i] / value);
  }, 1);
}

/** The sides in J must keep what this change in the rows has gained, and the others must stay satisfied. */
function holdingGains(all: RowBounds, near: RowBounds, change: Float64Array): RowBounds {
  return {
    rowLower: change.map((value, i) => (near.rowLower[i] > -Infinity ? value : Math.min(value, all.rowLower[i]))),
    rowUpper: change.map((value, i) => (near.rowUpper[i] < Infinity ? value : Math.max(value, all.rowUpper[i]))),
  };
}
