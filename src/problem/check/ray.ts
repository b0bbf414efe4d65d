import { Degree } from "../../expression/functions.js";
import { coneMargin } from "../../linalg/cone.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { dot, normInfinity, project } from "../../linalg/vector.js";
import { Point } from "../point.js";
import type { Problem } from "../problem.js";
import { absoluteProduct } from "./optimality.js";

/** Whether the objective is at most quadratic, with known second derivatives, and the constraints are linear. */
export function isQuadraticProgram({ functions }: Problem): boolean {
  const { objectiveDegree, constraintDegree, hessian } = functions;
  return !!hessian && objectiveDegree <= Degree.Quadratic && constraintDegree.every((row) => row === Degree.Linear);
}

/** The Hessian of the objective of such a problem. */
export function constantHessian({ functions, start, constraintLower }: Problem): SymmetricMatrix {
  const hessian = functions.hessian as NonNullable<typeof functions.hessian>;
  const matrix = hessian.allocate();
  hessian.evaluate(start, 1, new Float64Array(constraintLower.length), matrix);
  return matrix;
}

/**
 * Whether a quadratic program's objective falls for ever along `ray`, which no constraint stops. Far along it, rounding
 * would swamp the objective, so the direction is tested instead: each sum against the terms that cancel in it.
 */
export function isEndlessDescent(point: Point, ray: Float64Array): boolean {
  const { problem, jacobian } = point;
  if (!isQuadraticProgram(problem)) return false;
  // The slope along such a ray is the same everywhere, and least rounded near the origin.
  const { gradient } = new Point(problem, project(new Float64Array(ray.length), problem.lower, problem.upper));
  const size = ray.map(Math.abs);
  // A miss of 1e-12 buys a move of 1e-6 along a cone's curved face, so the slope must be well above that.
  const slopes = normInfinity(gradient.map((slope, j) => slope * Math.sign(ray[j])));
  if (!(dot(gradient, ray) < -1e-5 * normInfinity(ray) * slopes)) return false;

  const rates = multiply(jacobian, ray);
  const allowances = multiply({ ...jacobian, values: jacobian.values.map((value) => 1e-12 * Math.abs(value)) }, size);
  const isStopped = (rate: number, lower: number, upper: number, allowance: number): boolean =>
    Math.abs(rate) > allowance && Number.isFinite(rate > 0 ? upper : lower);
  if (
    ray.some((rate, j) => isStopped(rate, problem.lower[j], problem.upper[j], 0)) ||
    rates.some((rate, i) => isStopped(rate, problem.constraintLower[i], problem.constraintUpper[i], allowances[i])) ||
    problem.cones?.some((cone) => coneMargin(rates, cone) < -cone.reduce((sum, i) => sum + allowances[i], 0))
  ) {
    return false;
  }
  const matrix = constantHessian(problem);
  return dot(ray, multiplySymmetric(matrix, ray)) <= 1e-15 * dot(size, absoluteProduct(matrix, size));
}
