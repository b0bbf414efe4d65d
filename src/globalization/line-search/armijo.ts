import type { Measures } from "../filter/filter.js";

/** The point that a search starts from. */
export interface Origin extends Measures {
  /** The objective's derivative along the direction. */
  readonly slope: number;
}

/** The share of a value that is put down to rounding. */
export const ROUNDOFF = 10 * Number.EPSILON;

/** Armijo's test, after − before ≤ `allowedChange`, with room for the rounding of both values. False for NaN. */
export function decreasesEnough(before: number, after: number, allowedChange: number, roundoff = ROUNDOFF): boolean {
  return after - before <= allowedChange + roundoff * Math.abs(before);
}

/** The minimizer of the parabola through the origin and a rejected trial, kept within [0.1, 0.5] of its length. */
export function interpolatedLength(origin: Origin, length: number, objective: number): number {
  const share = (-origin.slope * length) / (2 * (objective - origin.objective - origin.slope * length));
  return length * (share > 0.1 ? Math.min(share, 0.5) : 0.1);
}
