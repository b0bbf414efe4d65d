import {
  backtracking,
  type Judgement,
  type Probe,
  withCorrection,
} from "../../globalization/line-search/point-search.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, norm2, scaled } from "../../linalg/vector.js";
import { EqualityQp } from "../../subproblems/sqp/equality-qp.js";
import { Projection } from "../../subproblems/sqp/projection.js";
import { relaxedNormalStep } from "../../subproblems/sqp/relaxed-normal-step.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { paperBfgs } from "../line-search-sqp/paper-curvature.js";
import { type SqpIteration, SqpState } from "../line-search-sqp/sqp-state.js";
import type { Method, MethodContext, MethodRun } from "../method.js";

const OPTIONS = {
  armijoFactor: numberOption(0.01, FRACTION, "σ: the share of the predicted decrease, of f or of v, to attain."),
  objectiveMargin: numberOption(1e-10, POSITIVE, "ξ₁: an f-step must also gain this multiple of its violation."),
  violationMargin: numberOption(1e-4, POSITIVE, "ξ₂: an h-step must also remove this multiple of its length squared."),
  backtrackingFactor: numberOption(0.6, FRACTION, "τ: what a rejected step is multiplied by."),
  normalLengthFactor: numberOption(1e4, POSITIVE, "κ: how long the least-norm step may be, relative to ‖Ah‖."),
  capShare: numberOption(0.95, FRACTION, "The least share of v_max that an f-step may use."),
  correction: booleanOption(false, "Correct a rejected full step, as Algorithm 4.1 does."),
  correctionViolation: numberOption(0.01, POSITIVE, "v_soc: but only from a point whose violation is at most this."),
  preferObjective: booleanOption(false, "Count a step that passes both tests as an f-step. Not in the paper."),
};

export const relaxedSqp: Method<typeof OPTIONS> = {
  id: "relaxed-sqp",
  summary: "Line-search SQP for equalities of any rank, with relaxed linearizations and no penalty or filter",
  reference: "Liu and Yuan, SIAM J. Optim. 21 (2011) 545–571",
  accepts: ["equalities"],
  scaling: "none",
  options: OPTIONS,
  run,
};

/** Algorithms 2.2 and 4.1. */
function run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { test, checkpoint } = context;
  let cap = 0; // v_max; 0 until the first h-step
  let contraction = 0.9; // r
  let wasForViolation = false;
  const state: SqpState = new SqpState(context, {
    curvature: () => context.curvature(paperBfgs(context)),
    columns: () => ({ cap, contraction }),
    restart() {
      [cap, wasForViolation] = [0, false];
      state.multipliers = projection.multipliers(state.point);
    },
    norm: { of: norm2 },
  });
  const [projection, qp] = [new Projection(checkpoint), new EqualityQp(checkpoint)];

  /** base + d, where d solves (2.1)–(2.2) or, after a first step `base`, (4.4)–(4.5). */
  function stepFor(residual: Float64Array, base: Float64Array): Float64Array {
    const { point, hessian } = state;
    const newton = projection.step(point, residual);
    const normal = combine(base, 1, relaxedNormalStep(point.jacobian, residual, newton, options.normalLengthFactor));
    const gradient = combine(combine(point.gradient, qp.shift, normal), 1, multiplySymmetric(hessian, normal));
    return combine(normal, 1, qp.solve(gradient).direction);
  }

  state.multipliers = projection.multipliers(state.point);
  return state.run(function* (): SqpIteration {
    const { point, hessian, multipliers } = state;
    // Repair: the printed test on ‖Ah‖ also stops at every feasible point.
    const weights = scaled(-1, point.excess);
    if (test.isLocallyInfeasible(point, weights)) return state.infeasible(weights);
    if (!qp.factor(hessian, point.jacobian)) return state.failed();
    const direction = stepFor(point.excess, new Float64Array(point.x.length));
    const before = norm2(point.excess);
    const slope = dot(point.gradient, direction);
    const predicted = norm2(combine(point.excess, 1, multiply(point.jacobian, direction))) - before; // φ

    const judge = ({ point: to, length, isCorrected }: Probe): Judgement => {
      const violation = norm2(to.excess);
      const share = options.armijoFactor * length;
      const lowersObjective =
        to.objective - point.objective <= Math.min(share * slope, -options.objectiveMargin * violation); // (2.7)
      const isUnderCap = cap === 0 || violation <= Math.max((contraction + 1) / 2, options.capShare) * cap; // (2.8)
      const lowersViolation =
        !isCorrected &&
        violation - before <= Math.min(share * predicted, -options.violationMargin * (length * norm2(direction)) ** 2); // (2.9)
      if (lowersObjective && isUnderCap && (options.preferObjective || !lowersViolation))
        return { violation, type: "f" };
      return lowersViolation
        ? { violation, type: "h" }
        : { violation, rejection: lowersObjective ? "cap" : "no progress" };
    };
    const probes = withCorrection(backtracking(point, direction, options.backtrackingFactor), (rejected) =>
      options.correction && before <= options.correctionViolation
        ? point.moved(stepFor(rejected.excess, direction))
        : undefined,
    );
    const search = state.search(probes, { slope, multipliers }, judge);
    const { accepted } = search;
    if (accepted?.type === "h") {
      if (!wasForViolation) cap = before;
      contraction = accepted.violation / before;
    }
    if (accepted) wasForViolation = accepted.type === "h";
    return yield* state.advance(search, accepted ? projection.multipliers(accepted.point) : multipliers);
  });
}
