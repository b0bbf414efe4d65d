import { multiply, withValues } from "../../linalg/sparse-matrix.js";
import { combine, project } from "../../linalg/vector.js";
import type { Domain } from "../../problem/differences/step-scales.js";
import { Random } from "../../support/random.js";
import type { GivenBlock } from "./block.js";

/** The calls of the function that `contradictsValues` makes. */
export const SPOT_CHECK_CALLS = 4;
/** A share of each variable's size. */
const STEP = 1e-5;
/** The share of a slope's terms by which it must be off. */
const GROSS_ERROR = 1e-3;

/**
 * Whether the user's first derivatives are plainly wrong along one random direction. It looks just beside x, which may
 * be on a bound or a kink, and believes the values only if two steps agree, which they do not under noise.
 */
export function contradictsValues(block: GivenBlock, x: Float64Array, { lower, upper, typical }: Domain): boolean {
  const random = new Random(1);
  const step = x.map((value, j) => {
    const [above, below] = [upper[j] - value, value - lower[j]];
    const length = Math.min(STEP * Math.max(Math.abs(value), typical[j]), Math.max(above, below) / 5);
    return random.uniform(0.5, 1) * (above >= below ? length : -length);
  });
  const pointAt = (multiple: number): Float64Array => project(combine(x, multiple, step), lower, upper);
  const [first, second, fourth, fifth] = [1, 2, 4, 5].map((multiple) => block.values(pointAt(multiple)).slice());
  const slopes = block.jacobian(pointAt(3));
  const terms = multiply(withValues(block.pattern, slopes.map(Math.abs)), step.map(Math.abs));
  return multiply(withValues(block.pattern, slopes), step).some((claimed, i) => {
    const [narrow, wide] = [(fourth[i] - second[i]) / 2, (fifth[i] - first[i]) / 4];
    const error = Math.abs(narrow - claimed);
    // Values that do not change at all may just have been rounded.
    const isResolved = Math.abs(narrow) > 1e-12 * Math.abs(second[i]);
    const least = GROSS_ERROR * Math.max(terms[i], STEP * Math.max(1, Math.abs(second[i])));
    return isResolved && error > least && Math.abs(narrow - wide) < error / 1000;
  });
}
