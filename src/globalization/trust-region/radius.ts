/** A trust region that has shrunk below this ends a run. */
export const SMALLEST_RADIUS = 1e-15;

/** The share of its predicted reduction that a step must achieve. */
export const SUFFICIENT_RATIO = 1e-4;

/** The usual rule of a trust region, from the step's length and its ratio of actual to predicted reduction. */
export function nextRadius(radius: number, length: number, ratio: number): number {
  if (ratio < SUFFICIENT_RATIO) return length / 4;
  if (ratio < 0.25) return length / 2;
  return ratio > 0.75 ? Math.min(Math.max(radius, 2.5 * length), 1e30) : radius;
}
