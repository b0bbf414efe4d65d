import { Degree } from "../../expression/functions.js";
import { coneMask, projectOntoCones } from "../../linalg/cone.js";
import type { Point } from "../point.js";

/**
 * How far a point is from being a stationary point of the violation, as a share of that violation: 0 at one, and
 * about 1 or more where a modest step would remove it all.
 *
 * The weights have the signs of multipliers: positive on a row that is, or is about to be, too low. Any norm of the
 * violation has such weights at its minimum, so the test does not depend on which one a method has minimized.
 */
export function measureInfeasibility(point: Point, given: Float64Array): number {
  const { x, constraints, problem } = point;
  const weights = projectOntoCones(given.slice(), problem.cones);
  const isInCone = coneMask(weights.length, problem.cones);
  const { rowStart, columnIndex, values } = point.jacobian;
  const slope = new Float64Array(x.length);
  const termSize = new Float64Array(x.length);
  let violation = 0;
  let contrary = 0;
  let isLinear = true;
  for (let i = 0; i < weights.length; i++) {
    const bound = isInCone[i] ? 0 : weights[i] > 0 ? problem.constraintLower[i] : problem.constraintUpper[i];
    if (weights[i] === 0 || !Number.isFinite(bound)) continue;
    violation += weights[i] * (bound - constraints[i]);
    if (!isInCone[i]) contrary += Math.max(0, weights[i] * (constraints[i] - bound));
    isLinear &&= problem.functions.constraintDegree[i] === Degree.Linear;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      slope[columnIndex[k]] -= weights[i] * values[k];
      termSize[columnIndex[k]] += Math.abs(weights[i] * values[k]);
    }
  }
  if (!(violation > 0)) return Infinity;

  // Weights that push a row the wrong way show only that the linearization is inconsistent, as that of x² = x³ = 0 is
  // at x = 1. For linear rows that is proof enough.
  let largestGain = isLinear ? 0 : contrary / 100;
  for (let j = 0; j < x.length; j++) {
    const room = slope[j] > 0 ? x[j] - problem.lower[j] : problem.upper[j] - x[j];
    const slopeAboveRounding = Math.abs(slope[j]) - 1e-10 * termSize[j];
    largestGain = Math.max(largestGain, slopeAboveRounding * Math.min(room, Math.max(1, Math.abs(x[j]))));
  }
  return largestGain / violation;
}

/** Below this, `measureInfeasibility` confirms a claim of infeasibility. */
export const INFEASIBILITY_TOLERANCE = 1e-4;
