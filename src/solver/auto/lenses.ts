import { normInfinity } from "../../linalg/vector.js";
import type { Verdict } from "../../problem/check/final-check.js";
import type { Lens } from "../prepare.js";

/** A size beyond this, or below its inverse, is far from the 1 that tolerances and trust regions assume. */
const ODD_SIZE = 1e3;

const inverseAsPowerOfTwo = (size: number): number => 2 ** -Math.round(Math.log2(size));

/** Each variable in units of its own size, if any is oddly sized. A small one counts only if it started small too. */
export function variableLens(x: Float64Array, start: Float64Array): Lens | undefined {
  const sizes = x.map((value, j) => {
    const seen = Math.max(Math.abs(value), Math.abs(start[j]));
    return Math.abs(start[j]) > 1e-100 && seen < 1 / ODD_SIZE ? seen : Math.max(1, Math.abs(value));
  });
  const isOdd = sizes.some((size) => size > ODD_SIZE || size < 1 / ODD_SIZE);
  return isOdd ? { variables: sizes.map(inverseAsPowerOfTwo) } : undefined;
}

/** Whether a slope that passes the tolerance still promises a clear gain over a move of the variable's own size. */
export function hasSlopeAtScale({ point, multipliers }: Verdict): boolean {
  const { lower, upper } = point.problem;
  const clearGain = 1e-3 * Math.max(1, Math.abs(point.objective));
  return point.lagrangianGradient(multipliers.constraints).some((slope, j) => {
    const room = slope > 0 ? point.x[j] - lower[j] : upper[j] - point.x[j];
    return Math.abs(slope) * Math.min(Math.abs(point.x[j]), room) > clearGain;
  });
}

/** Magnifies the constraints that are within the tolerance only because they are tiny everywhere, if there are any. */
export function constraintLens({ point: { x, excess, jacobian, problem } }: Verdict): Lens | undefined {
  if (problem.cones?.length) return undefined;
  const { rowStart, columnIndex, values } = jacobian;
  const constraints = excess.map((miss, i) => {
    if (miss === 0) return 1;
    const reach = normInfinity(
      values
        .subarray(rowStart[i], rowStart[i + 1])
        .map((slope, k) => slope * Math.max(1, Math.abs(x[columnIndex[rowStart[i] + k]]))),
    );
    // The miss over the reach is the share of their size by which the variables would have to move.
    return reach > 1e-100 && reach < 1e-4 && Math.abs(miss) > 1e-2 * reach ? inverseAsPowerOfTwo(reach) : 1;
  });
  return constraints.some((factor) => factor !== 1) ? { constraints } : undefined;
}
