import { DenseLdl } from "../../linalg/dense/dense-ldl.js";
import { type SymmetricMatrix, symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { combine, normInfinity, project } from "../../linalg/vector.js";
import type { Verdict } from "../../problem/check/final-check.js";
import { ActiveSetSolver } from "../../subproblems/qp/active-set-solver.js";

/** The share of max(1, |x|) by which to step off. */
const STEP = 0.1;

/**
 * A point downhill from a first-order solution, if the Lagrangian curves downwards along some direction that the
 * active constraints allow. Constraints with a multiplier stay active, and the others may be left.
 */
export function wayOffSaddle({ point, multipliers }: Verdict, hessian: SymmetricMatrix): Float64Array | undefined {
  const { problem, x, constraints, jacobian } = point;
  const size = normInfinity(symmetricToDense(hessian));
  if (size === 0) return undefined;

  const significant = 1e-6 * Math.max(1, normInfinity(point.gradient));
  const room = (bounds: Float64Array, values: Float64Array, held: Float64Array, side: number): Float64Array =>
    bounds.map((bound, k) => (Math.abs(held[k]) > significant ? 0 : side * Math.max(0, side * (bound - values[k]))));
  const reach = x.map((value) => STEP * Math.max(1, Math.abs(value)));
  const {
    status,
    x: direction,
    objective,
  } = new ActiveSetSolver({}).solve({
    hessian,
    gradient: new Float64Array(x.length),
    matrix: jacobian,
    rowLower: room(problem.constraintLower, constraints, multipliers.constraints, -1),
    rowUpper: room(problem.constraintUpper, constraints, multipliers.constraints, 1),
    lower: room(problem.lower, x, multipliers.bounds, -1).map((value, j) => Math.max(value, -reach[j])),
    upper: room(problem.upper, x, multipliers.bounds, 1).map((value, j) => Math.min(value, reach[j])),
  });

  // Along a valley of minima, an answer that is off by the tolerance shows about that much negative curvature.
  const doubt = 1e-5 * Math.min(size, Math.max(1, Math.abs(point.objective))) + 1e-10 * size;
  if (status !== "optimal" || -objective <= doubt * normInfinity(direction) ** 2) return undefined;
  return project(combine(x, 1, direction), problem.lower, problem.upper);
}

/**
 * Whether bounds hold the point where the Lagrangian curves downwards. Such problems have minima on many faces, and
 * steps that run into the nearest bounds often find a poorer one than a path through the interior does.
 */
export function isTrappedByBounds({ point, multipliers }: Verdict, curvature: SymmetricMatrix): boolean {
  const { lower, upper } = point.problem;
  const significant = 1e-6 * Math.max(1, normInfinity(point.gradient));
  const isHeld = multipliers.bounds.some((multiplier, j) => Math.abs(multiplier) > significant && lower[j] < upper[j]);
  if (!isHeld) return false;
  const hessian = symmetricToDense(curvature);
  const order = point.x.length;
  const doubt = 1e-8 * normInfinity(hessian);
  for (let j = 0; j < order; j++) {
    hessian[j * order + j] += doubt;
    // A fixed variable cannot move, so its row becomes that of the identity.
    if (lower[j] === upper[j])
      for (let k = 0; k < order; k++) hessian[j * order + k] = hessian[k * order + j] = Number(j === k);
  }
  return new DenseLdl(order).factor(hessian).negative > 0;
}

/** Whether the point is the start, and neither first nor second derivatives say anything there, as with xyz at 0. */
export function isBlankStart({ point }: Verdict, hessian: SymmetricMatrix): boolean {
  const isAtStart = point.x.every((value, j) => isUnmoved(value, point.problem.start[j]));
  return isAtStart && normInfinity(point.gradient) === 0 && normInfinity(symmetricToDense(hessian)) === 0;
}

export function isUnmoved(value: number, start: number): boolean {
  return Math.abs(value - start) <= 1e-7 * Math.max(1, Math.abs(value));
}

/** Whether a variable that no bound holds is at its start: the sign of a symmetry that gradients cannot break. */
export function hasFreeVariableAtStart({ point: { x, problem }, multipliers }: Verdict, start: Float64Array): boolean {
  return x.some(
    (value, j) =>
      problem.lower[j] < problem.upper[j] && Math.abs(multipliers.bounds[j]) <= 1e-6 && isUnmoved(value, start[j]),
  );
}

/**
 * Whether the multipliers balance the gradient only by being huge and cancelling. The active constraints are then
 * nearly dependent, and the first-order conditions can hold at a point that is no minimum.
 */
export function hasCancellingMultipliers({ point, multipliers }: Verdict): boolean {
  const { rowStart, values } = point.jacobian;
  const limit = 1e4 * Math.max(1, normInfinity(point.gradient));
  return multipliers.constraints.some(
    (multiplier, i) =>
      multiplier !== 0 && Math.abs(multiplier) * normInfinity(values.subarray(rowStart[i], rowStart[i + 1])) > limit,
  );
}
