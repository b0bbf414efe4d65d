import { addScaled, combine, dot, normInfinity, scaled } from "../vector.js";
import type { Operator } from "./operator.js";

export interface TruncationRules {
  /** On the largest entry of the residual. */
  readonly tolerance: number;
  /** Asked before each iteration, with the number done. */
  mayGoOn(iterations: number): boolean;
  /** How far one may go from `step` along `direction`. */
  room(step: Float64Array, direction: Float64Array): number;
}

export interface TruncatedStep {
  /** The last iterate, which is inside the region. */
  readonly step: Float64Array;
  readonly iterations: number;
  /** A descent direction that left the region or has no positive curvature. The caller decides how far to follow it. */
  readonly exit?: { readonly direction: Float64Array; readonly curvature: number };
}

/** Conjugate gradients on gᵀs + ½sᵀAs from s = 0, cut short as in Steihaug (1983) and Toint (1981). */
export function truncatedCg(multiply: Operator, gradient: Float64Array, rules: TruncationRules): TruncatedStep {
  const step = new Float64Array(gradient.length);
  const product = new Float64Array(gradient.length);
  const residual = gradient.slice();
  const direction = scaled(-1, gradient);
  let squares = dot(residual, residual);
  let iterations = 0;
  while (normInfinity(residual) > rules.tolerance && rules.mayGoOn(iterations)) {
    iterations++;
    multiply(direction, product);
    const curvature = dot(direction, product);
    const length = squares / curvature;
    if (!(curvature > 0 && length < rules.room(step, direction))) {
      return { step, iterations, exit: { direction, curvature } };
    }
    addScaled(step, length, direction);
    addScaled(residual, length, product);
    const previousSquares = squares;
    squares = dot(residual, residual);
    combine(scaled(squares / previousSquares, direction, direction), -1, residual, direction);
  }
  return { step, iterations };
}
