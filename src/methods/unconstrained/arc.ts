import { CubicWeight, cubicWeightOptions } from "../../globalization/regularization/cubic-weight.js";
import { reductionRatio } from "../../globalization/trust-region/reduction-ratio.js";
import { norm2 } from "../../linalg/vector.js";
import { cauchySolver } from "../../subproblems/regularized/cauchy-solver.js";
import { ModelSolvers, SOLVER_KINDS, SUBPROBLEM_OPTION } from "../../subproblems/regularized/model-solvers.js";
import { booleanOption, choiceOption, FRACTION, numberOption, type OptionValues } from "../../support/option-schema.js";
import type { Method, MethodContext, MethodRun } from "../method.js";
import { Descent, trialOf } from "./descent.js";

const OPTIONS = {
  subproblem: choiceOption("auto", [...SOLVER_KINDS, "cauchy"], SUBPROBLEM_OPTION.description),
  rule: choiceOption("g", ["g", "s", "s/sigma"], "When Lanczos stops: (7.1), (7.2) or (7.3)."),
  innerTolerance: numberOption(1e-4, FRACTION, "The largest share of ‖g‖ that those rules leave."),
  // Departure: §7 prints the old gradient, but its table was made with the new one.
  // Departure: with its floor of 1e-16 on σ, steps down an endless slope are too short to show that it is one.
  ...cubicWeightOptions({ largestGrowth: 2, leastWeight: 1e-50, relaxationPoint: "new" }),
  secondOrder: booleanOption(true, "Go on from a stationary point that has negative curvature."),
};

export const arc: Method<typeof OPTIONS> = {
  id: "arc",
  summary: "Newton's method with an adaptive cubic term in place of a trust region",
  reference: "Cartis, Gould and Toint, Math. Program. 127 (2011) 245-295",
  accepts: ["unconstrained"],
  scaling: "none",
  options: OPTIONS,
  run,
};

/** Algorithm 2.1. */
function* run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { problem, checkpoint, statistics } = context;
  const { subproblem } = options;
  const solvers = new ModelSolvers(
    subproblem === "cauchy" ? "krylov" : subproblem,
    problem.start.length,
    checkpoint,
    statistics,
  );
  const descent = new Descent(context, (hessian, { gradient }) =>
    subproblem === "cauchy" ? cauchySolver(solvers.products(hessian), gradient) : solvers.ball(hessian, gradient),
  );
  const weight = new CubicWeight(options);
  yield descent.record({ weight: weight.value, step: undefined, ratio: undefined });

  while (!descent.isConverged(options.secondOrder)) {
    // Step 1.
    const { point } = descent;
    const gradientNorm = norm2(point.gradient);
    const found = descent.solver.solve(weight.term, (stepLength) => {
      if (options.rule === "g") return Math.min(options.innerTolerance, Math.sqrt(gradientNorm)); // (7.1)
      const divisor = options.rule === "s" ? 1 : Math.max(1, weight.value); // (7.2), (7.3)
      return Math.min(options.innerTolerance, stepLength / divisor);
    });
    const { step, length, reduction } = found;
    const trial = point.moved(step);
    const stall = descent.stall(trial, reduction);
    if (stall) return stall;

    // Step 2: (2.4). Departure: where the values are noise, the gradient decides.
    let ratio = reductionRatio(point.objective, trial.objective, reduction);
    if (!weight.accepts(ratio) && descent.isHiddenProgress(trial, reduction)) ratio = 1;
    if (!Number.isFinite(trial.objective) || (weight.accepts(ratio) && !trial.isDifferentiable)) ratio = -Infinity;

    // Steps 3 and 4.
    if (weight.accepts(ratio)) descent.moveTo(trial);
    weight.update(found, ratio, gradientNorm, norm2(descent.point.gradient));
    const rejection = weight.accepts(ratio) ? undefined : ratio === -Infinity ? "undefined" : "ratio";
    yield descent.record({ weight: weight.value, step: length, ratio }, [trialOf(trial, rejection)]);
  }
  return { reason: "converged", point: descent.point };
}
