import { addScaled, scaled } from "../../linalg/vector.js";
import { isSystem } from "../../problem/is-system.js";
import { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import type { Iteration, Method } from "../method.js";
import { DampedDescent, DESCENT_OPTIONS } from "./damped-descent.js";
import type { ResidualProblem, Sample } from "./residual-iterate.js";

/** A problem's equations as residuals. */
function equationsOf({ functions, constraintLower }: Problem): ResidualProblem["functions"] {
  return {
    jacobianPattern: functions.jacobianPattern,
    constraints(x, out) {
      functions.constraints(x, out);
      addScaled(out, -1, constraintLower);
    },
    jacobian: (x, values) => functions.jacobian(x, values),
  };
}

export const levenbergMarquardt: Method<typeof DESCENT_OPTIONS> = {
  id: "levenberg-marquardt",
  summary: "Damped Gauss-Newton for sums of squares and systems of equations, within bounds",
  reference: "Levenberg (1944), Marquardt (1963)",
  accepts: ["unconstrained", "bounds", "equalities"],
  scaling: "none",
  options: DESCENT_OPTIONS,

  refusal(problem) {
    const isSumOfSquares = problem.constraintLower.length === 0 && problem.functions.residuals?.() !== undefined;
    const isTaken = isSumOfSquares || isSystem(problem);
    return isTaken ? undefined : "needs a sum of squares with no constraints, or equations with no objective";
  },

  *run({ problem, test, isWarmStart, statistics, checkpoint, start }, options) {
    const first = start();
    const squares = problem.constraintLower.length === 0 ? problem.functions.residuals?.() : undefined;
    const functions = squares?.functions ?? equationsOf(problem);
    const descent = new DampedDescent({ ...problem, functions, checkpoint }, first.x, options);
    const { iterate } = descent;
    const pointOf = ({ x, objective }: Sample): Point => {
      const point = new Point(problem, x);
      point.knownObjective = squares ? squares.constant + objective : first.objective;
      return point;
    };
    const record = (): Iteration => {
      const { sample, gradient, scales, isAugmented } = iterate;
      const { x } = sample;
      let slope = 0;
      for (let j = 0; j < x.length; j++) {
        const isHeld = x[j] === (gradient[j] > 0 ? problem.lower : problem.upper)[j];
        if (!isHeld) slope = Math.max(slope, Math.abs(gradient[j]) / scales[j]);
      }
      const step = descent.isPolishing ? "polish" : isAugmented ? "secant" : "plain";
      return {
        point: pointOf(sample),
        error: slope,
        details: { damping: descent.damping, step },
        trials: descent.trials,
      };
    };

    yield record();
    // An earlier answer that still stands is not polished again.
    for (let count = 0; descent.advance(); count++) {
      statistics.corrections = descent.corrections;
      yield record();
      if (isWarmStart && count === 0 && descent.isPolishing) break;
    }
    const { answer } = descent;
    statistics.singular = Number(iterate.isSingular);
    statistics.exact = Number(descent.isExact);
    const point = pointOf(answer);
    if (squares || test.isFeasible(point)) return { reason: "converged", point };
    return { reason: "infeasible", point, multipliers: scaled(-1, answer.residuals) };
  },
};
