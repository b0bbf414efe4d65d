import { forcingTerm } from "../../linalg/krylov/operator.js";
import { norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { BoxSolver } from "../../subproblems/box/box-solver.js";
import type { ModelHessian } from "../../subproblems/regularized/model-hessian.js";
import type { ModelSolvers } from "../../subproblems/regularized/model-solvers.js";
import type { ModelStep } from "../../subproblems/regularized/step-control.js";
import { TrustRegion } from "../../subproblems/regularized/step-control.js";

/** The steps of one model within a trust region of some shape. */
export interface Region {
  /** Within `radius`, or within `convexRadius` if no negative curvature turns up. */
  solve(radius: number, convexRadius: number): ModelStep;
  destination(step: Float64Array): Point;
  hasNegativeCurvature(): boolean;
}

export type Shape = (solvers: ModelSolvers, hessian: ModelHessian, point: Point) => Region;

export const BALL: Shape = (solvers, hessian, point) => {
  const solver = solvers.ball(hessian, point.gradient);
  const share = forcingTerm(norm2(point.gradient));
  return {
    solve: (radius, convexRadius) => solver.solve(new TrustRegion(radius, convexRadius), () => share),
    destination: (step) => point.moved(step),
    hasNegativeCurvature: () => solver.hasNegativeCurvature(),
  };
};

export const BOX: Shape = (solvers, hessian, point) => new BoxSolver(solvers, hessian, point);
