import type { Point } from "../../problem/point.js";

/** The moves to try, relative to max(1, |x|). */
const MOVES = [0.1, -0.1];
/** A smaller share of the violation may be no more than what the test of stationarity leaves. */
const LEAST_GAIN = 1e-5;
const MOST_VARIABLES = 20;

/**
 * A point with less violation near one where the violation is stationary, if a few probes find one. They move the
 * variables on which the violated rows depend, but not to first order: at a symmetric start such as the centre of a
 * sphere, no linear model can see that these would help. They move all of them at once, and then one at a time.
 */
export function leaveViolationSaddle(
  point: Point,
  norm: (excess: Float64Array) => number,
  needsObjective = true,
): Point | undefined {
  const flat = flatVariables(point);
  const groups = flat.slice(0, MOST_VARIABLES).map((j) => [j]);
  if (flat.length > 1) groups.unshift(flat);
  const target = (1 - LEAST_GAIN) * norm(point.excess);
  for (const group of groups) {
    const direction = new Float64Array(point.x.length);
    for (const j of group) direction[j] = Math.max(1, Math.abs(point.x[j]));
    for (const move of MOVES) {
      const probe = point.moved(direction, move);
      if (norm(probe.excess) < target && (!needsObjective || probe.isDefined) && probe.isDifferentiable) return probe;
    }
  }
  return undefined;
}

function flatVariables({ jacobian, excess }: Point): number[] {
  const { rows, rowStart, columnIndex, values } = jacobian;
  const steepest = new Map<number, number>();
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; excess[i] !== 0 && k < rowStart[i + 1]; k++) {
      steepest.set(columnIndex[k], Math.max(steepest.get(columnIndex[k]) ?? 0, Math.abs(values[k] / excess[i])));
    }
  }
  return [...steepest].filter(([, slope]) => slope <= LEAST_GAIN).map(([j]) => j);
}
