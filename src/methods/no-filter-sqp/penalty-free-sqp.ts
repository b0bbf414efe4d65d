import { ViolationCeiling } from "../../globalization/funnel/violation-ceiling.js";
import { decreasesEnough } from "../../globalization/line-search/armijo.js";
import { backtracking, withCorrection } from "../../globalization/line-search/point-search.js";
import { correctedModel } from "../../globalization/trust-region/corrected-search.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, isNegligible, norm2, normInfinity } from "../../linalg/vector.js";
import { type ElasticStep, sumElasticStep, VIOLATION_NORMS } from "../../subproblems/sqp/elastic-step.js";
import type { StepModel } from "../../subproblems/sqp/step-solver.js";
import { FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { convexCurvature } from "../line-search-sqp/paper-curvature.js";
import { type SqpIteration, SqpState } from "../line-search-sqp/sqp-state.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";

const OPTIONS = {
  armijoFactor: numberOption(0.1, FRACTION, "σ: the share of the slope that f must attain under (5)."),
  ceilingMargin: numberOption(0.1, FRACTION, "η: the share of the ceiling that a full step must stay clear of."),
  memory: numberOption(5, { atLeast: 1, integer: true }, "l: the ceiling covers this many iterates."),
  descentShare: numberOption(0.1, FRACTION, "ξ: (5) needs a slope of this share of dᵀBd,"),
  switchingFactor: numberOption(1, POSITIVE, "ζ₁: and a violation below this factor"),
  switchingExponent: numberOption(2.2, POSITIVE, "ζ₂: times ‖d‖ to this power."),
  backtrackingFactor: numberOption(0.6, FRACTION, "t: what a rejected step is multiplied by."),
  allowanceShare: numberOption(0.2, FRACTION, "η₁: the ceiling is relaxed when h is below this share of b_j,"),
  stationarityShare: numberOption(0.2, FRACTION, "η₂: and below this share of the Lagrangian's gradient."),
};

export const penaltyFreeSqp: Method<typeof OPTIONS> = {
  id: "penalty-free-sqp",
  summary: "Line-search SQP under a nonmonotone ceiling on the violation, with no penalty function or filter",
  reference: "Xue, Shen and Pu, J. Comput. Appl. Math. 228 (2009) 313–325",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run,
};

/** The first and the largest γ of (3), and the largest multiplier, as multiples of the objective's gradient. */
const FIRST_PENALTY = 100;
const LARGEST_PENALTY = 1e10;
/** γ rises until the elastic step removes this share of the violation. */
const ELASTIC_PROGRESS = 1e-3;

/** Algorithm B. */
function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const ceilings = new ViolationCeiling(options);
  let log: { ceiling?: number; residual?: number; penalty?: number } = {};
  const state = new SqpState(context, {
    curvature: convexCurvature(context),
    columns: () => ({ ceiling: log.ceiling, residual: log.residual, penalty: log.penalty }),
    norm: VIOLATION_NORMS.sum,
  });
  const solver = state.newSolver();
  let elastic: { penalty: number; readonly largest: number } | undefined;

  /** QP (2), or the elastic mode (3) if that is inconsistent or nearly so. */
  function solve(model: StepModel): ElasticStep & { penalty?: number } {
    const scale = Math.max(1, norm2(model.point.gradient));
    const plain = solver.solve(model);
    if (plain.status === "optimal" && normInfinity(plain.rowMultipliers) <= LARGEST_PENALTY * scale) {
      return { ...plain, violation: 0 };
    }
    elastic ??= { penalty: FIRST_PENALTY * scale, largest: LARGEST_PENALTY * scale };
    for (; ; elastic.penalty *= 10) {
      const { penalty, largest } = elastic;
      const step = sumElasticStep(solver, { ...model, penalty });
      const isEnough = step.violation <= (1 - ELASTIC_PROGRESS) * model.point.violation;
      if (isEnough || penalty >= largest) return { ...step, penalty };
    }
  }

  return state.run(function* (): SqpIteration {
    const { point, hessian } = state;
    const model = { point, hessian };
    const step = solve(model);
    if (step.status !== "optimal") return state.failed();
    const { direction, rowMultipliers: multipliers, penalty } = step;
    if (state.isSolution(multipliers)) return state.converged(multipliers);
    if (penalty && state.isInfeasible(step)) return state.infeasible(multipliers);

    const product = multiplySymmetric(hessian, direction);
    const residual = norm2(product); // N_k of (7), since g + A·λ = −B·d
    const ceiling = ceilings.next(point.violation, residual); // (9)
    log = { ceiling, residual, penalty };
    const slope = dot(point.gradient, direction);
    const isSwitching =
      slope <= -options.descentShare * dot(direction, product) &&
      point.violation <= options.switchingFactor * norm2(direction) ** options.switchingExponent; // (5)

    // Repair: step 5 tries the correction (11) once, whether or not (5) holds, and then backtracks.
    const probes = withCorrection(backtracking(point, direction, options.backtrackingFactor), (rejected) => {
      if (penalty) return undefined;
      const corrected = solver.solve(correctedModel(model, rejected, direction));
      const isNew = !isNegligible(combine(corrected.direction, -1, direction), rejected.x);
      return corrected.status === "optimal" && isNew ? point.moved(corrected.direction) : undefined;
    });
    const search = state.search(probes, { slope, multipliers }, ({ point: to, length }) => {
      const { violation } = to;
      // (10). Departure: an elastic step can only aim at the violation that its linearization leaves.
      const highest = ceiling - length * options.ceilingMargin * Math.max(0, ceiling - step.violation);
      if (!(violation <= highest)) return { violation, rejection: "ceiling" };
      if (!isSwitching) return { violation, type: "h" };
      const isLower = decreasesEnough(point.objective, to.objective, options.armijoFactor * length * slope); // (6)
      return { violation, type: "f", rejection: isLower ? undefined : "Armijo" };
    });
    return yield* state.advance(search, multipliers);
  });
}
