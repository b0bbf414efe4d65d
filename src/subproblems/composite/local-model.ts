import { withSquaredRows } from "../../linalg/sparse-blocks.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { clamp, dot, scaled } from "../../linalg/vector.js";
import type { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { linearizedReduction } from "../least-squares/reductions.js";

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The constraints C = 0 linearized at z, which lies in the box. A `SlackPoint` is one. */
export interface Linearization extends Box {
  readonly z: Float64Array;
  /** C(z). */
  readonly residual: Float64Array;
  readonly jacobian: SparseMatrix;
}

/** All that a composite step needs to know. It may come from derivatives or from interpolation. */
export interface LocalModel extends Linearization {
  readonly gradient: Float64Array;
  /** Of the Lagrangian. */
  readonly hessian: SymmetricMatrix;
}

/** `hessian` is with respect to x alone. */
export function modelAt(point: SlackPoint, hessian: SymmetricMatrix): LocalModel {
  const { z, lower, upper, residual, jacobian, gradient, form } = point;
  return { z, lower, upper, residual, jacobian, gradient, hessian: form.hessian(hessian) };
}

/** diag(`hessian`, 0) + penalty·JᵀJ. */
export function penalizedHessian(
  { form, jacobian }: SlackPoint,
  hessian: SymmetricMatrix,
  penalty: number,
): SymmetricMatrix {
  return withSquaredRows(form.hessian(hessian), jacobian, penalty);
}

/** The moves t that keep z + offset + t in the bounds and ‖offset + t‖∞ within the radius. It always holds 0. */
export function stepBox(model: Box & { readonly z: Float64Array }, radius: number, offset?: Float64Array): Box {
  const { z, lower, upper } = model;
  return {
    lower: z.map((value, j) => Math.min(0, Math.max(lower[j] - value, -radius) - (offset ? offset[j] : 0))),
    upper: z.map((value, j) => Math.max(0, Math.min(upper[j] - value, radius) - (offset ? offset[j] : 0))),
  };
}

/** ½‖C‖² − ½‖C + J·step‖². */
export function violationReduction({ residual, jacobian }: Linearization, step: Float64Array): number {
  return linearizedReduction(residual, jacobian, step);
}

/** −gᵀd − ½dᵀHd. */
export function quadraticReduction(gradient: Float64Array, hessian: SymmetricMatrix, step: Float64Array): number {
  return -dot(gradient, step) - dot(step, multiplySymmetric(hessian, step)) / 2;
}

/** The multiple of `direction` in the box that minimizes a parabola with this slope and curvature along it. */
export function cauchyStep(direction: Float64Array, slope: number, curvature: number, box: Box): Float64Array {
  if (!(slope < 0)) return new Float64Array(direction.length);
  let length = curvature > 0 ? -slope / curvature : Number.MAX_VALUE;
  for (let j = 0; j < direction.length; j++) {
    if (direction[j] !== 0) length = Math.min(length, (direction[j] > 0 ? box.upper[j] : box.lower[j]) / direction[j]);
  }
  return scaled(length, direction).map((move, j) => clamp(move, box.lower[j], box.upper[j]));
}
