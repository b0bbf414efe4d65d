import { constantHessian, isQuadraticProgram } from "../../problem/check/ray.js";
import { isSemidefinite } from "../../subproblems/kkt/semidefinite.js";
import { TamisError } from "../../support/errors.js";
import { ANY_PROBLEM, type Method } from "../method.js";
import { CONIC_OPTIONS } from "./conic-options.js";
import { MultiplierLoop } from "./multiplier-loop.js";

export const conicActiveSet: Method<typeof CONIC_OPTIONS> = {
  id: "conic-active-set",
  summary: "Projected gradient and Newton steps for a convex quadratic on second-order cones",
  reference: "Goldberg and Leyffer, Argonne preprint ANL/MCS-P5085-0214 (2014)",
  accepts: [...ANY_PROBLEM, "cones"],
  refusal(problem) {
    if (!isQuadraticProgram(problem)) return "needs a quadratic objective and linear constraints, known to be such";
    if (problem.isConvex || isSemidefinite(constantHessian(problem))) return undefined;
    return "needs a convex quadratic to minimize, or a concave one to maximize";
  },
  scaling: "none",
  options: CONIC_OPTIONS,
  run(context, options) {
    if (options.switchTolerance < options.stepTolerance) {
      throw new TamisError("options.methodOptions.switchTolerance must be at least stepTolerance.");
    }
    return new MultiplierLoop(context, options).run();
  },
};
