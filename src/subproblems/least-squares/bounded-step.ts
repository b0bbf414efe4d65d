import { dot, project, scaled } from "../../linalg/vector.js";
import type { DampedModel } from "./damped-model.js";

const MOST_ROUNDS = 8;

export interface BoundedStep {
  readonly step: Float64Array;
  /** The reduction that the model predicts. */
  readonly predicted: number;
  /** As in the last `minimize`. */
  readonly held: Float64Array;
}

/**
 * A step within [lower, upper], a box around 0, that nearly minimizes the damped model. The variables that a step
 * carries out of the box are held at their bounds and the others solved for again. The best point met is taken, and
 * the first step cut short at the box is among them, so the model falls unless 0 is stationary.
 */
export function boundedStep(
  model: DampedModel,
  damping: number,
  gradient: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
): BoundedStep {
  const held = gradient.map((slope, j) =>
    (slope > 0 && lower[j] === 0) || (slope < 0 && upper[j] === 0) ? 0 : Number.NaN,
  );
  let best = { step: new Float64Array(held.length) as Float64Array, predicted: 0 };
  let bestGain = 0;
  const consider = (step: Float64Array): void => {
    const predicted = model.reduction(step);
    const gain = predicted - (damping * dot(step, step)) / 2;
    if (gain > bestGain) [best, bestGain] = [{ step, predicted }, gain];
  };
  for (let round = 1; ; round++) {
    const step = model.minimize(damping, held);
    const inside = project(step, lower, upper);
    let share = 1;
    for (let j = 0; j < step.length; j++) if (inside[j] !== step[j]) share = Math.min(share, inside[j] / step[j]);
    consider(inside);
    if (share > 0 && share < 1) consider(scaled(share, step));
    if (!(share < 1) || round === MOST_ROUNDS) return { ...best, held };
    // Variables that are on a bound already go first, since the step may be fine without them.
    for (let j = 0; j < step.length; j++)
      if (inside[j] !== step[j] && (share > 0 || inside[j] === 0)) held[j] = inside[j];
  }
}
