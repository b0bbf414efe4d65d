import { clamp } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import type { Evaluator } from "./difference-jacobian.js";
import type { Domain } from "./step-scales.js";

/** The calls that `measureNoise` makes. */
export const NOISE_SAMPLES = 12;
/** So close that a smooth function's third differences are rounding. */
const SPACING = 1e-7;
/** Anything above this is the function itself, sampled too coarsely. */
const LOUDEST = 1e-3;

/**
 * The largest noise in a row's values, relative to max(1, |value|), from third differences along a line as in Moré and
 * Wild, "Estimating computational noise" (2011). Taking their median keeps one kink or jump from counting as noise.
 */
export function measureNoise(evaluate: Evaluator, x: Float64Array, rows: number, domain: Domain): number {
  const { lower, upper, typical } = domain;
  const random = new Random(1);
  const step = x.map((value, j) => {
    const side = upper[j] - value >= value - lower[j] ? 1 : -1;
    return side * random.uniform(0.5, 1) * SPACING * Math.max(Math.abs(value), typical[j]);
  });
  const samples = Array.from({ length: NOISE_SAMPLES }, (_, k) => {
    const values = new Float64Array(rows);
    evaluate(
      x.map((value, j) => clamp(value + (k + 1) * step[j], lower[j], upper[j])),
      values,
    );
    return values;
  });
  let noise = 0;
  for (let i = 0; i < rows; i++) {
    const thirds = Float64Array.from(
      samples.slice(3),
      (last, k) => last[i] - samples[k][i] - 3 * (samples[k + 2][i] - samples[k + 1][i]),
    );
    // Those of a smooth function that bends sharply keep their sign.
    if (thirds.filter((third, k) => third * thirds[k + 1] < 0).length < 2) continue;
    // Independent errors of deviation σ give third differences whose median size is 0.67·√20·σ = 3σ.
    const deviation = thirds.map(Math.abs).sort()[thirds.length >> 1] / 3;
    const relative = deviation / Math.max(1, Math.abs(samples[0][i]));
    if (relative <= LOUDEST) noise = Math.max(noise, relative);
  }
  return noise;
}
