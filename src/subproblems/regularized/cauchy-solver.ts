import type { Operator } from "../../linalg/krylov/operator.js";
import type { BallSolver } from "./ball-solver.js";
import { measureRay } from "./lanczos-solver.js";
import { stepAlong } from "./step-control.js";

/** The best step along −g: the least that a convergence proof asks for. It knows of no other direction. */
export function cauchySolver(multiply: Operator, gradient: Float64Array): BallSolver {
  return {
    solve: (control) => stepAlong(measureRay(multiply, gradient, gradient), control, 0, false),
    hasNegativeCurvature: () => false,
  };
}
