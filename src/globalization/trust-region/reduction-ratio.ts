import { roundingNoise } from "../rounding/rounding-noise.js";

/**
 * Actual over predicted reduction. Both gain the rounding noise, so that the ratio tends to 1 and not to chance as
 * they vanish (Conn, Gould and Toint, Trust-Region Methods, §17.4.2).
 *
 * @example
 * ```ts
 * import { reductionRatio } from "tamis/parts";
 *
 * console.log(reductionRatio(10, 7, 4)); // 0.75
 * ```
 */
export function reductionRatio(before: number, after: number, predicted: number): number {
  const noise = roundingNoise(before);
  return (before - after + noise) / (predicted + noise);
}
