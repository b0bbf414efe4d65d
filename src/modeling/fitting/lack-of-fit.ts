import { dot } from "../../linalg/vector.js";
import type { Observations } from "./residual-block.js";

/** A trend in the residuals is looked for among so many points. */
const MOST_POINTS = 10_000;

/** R², from weighted residuals. NaN if the data are constant. */
export function explainedShare(residuals: Float64Array, { values, factors }: Observations): number {
  const weight = (i: number): number => (factors ? factors[i] ** 2 : 1);
  let [total, sum, squares] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    total += weight(i);
    sum += weight(i) * values[i];
  }
  for (let i = 0; i < values.length; i++) squares += weight(i) * (values[i] - sum / total) ** 2;
  return 1 - dot(residuals, residuals) / (squares || Number.NaN);
}

/** Whether the model explains under half of the variance, and what is left is no noise: neighbours' residuals agree. */
export function missesTheData(
  residuals: Float64Array,
  observations: Observations,
  predictors: readonly Float64Array[],
): boolean {
  if (!(explainedShare(residuals, observations) < 0.5)) return false;
  const first = residuals.subarray(0, MOST_POINTS);
  return predictors.some((column) => {
    const order = [...first.keys()].sort((a, b) => column[a] - column[b]);
    const sorted = Float64Array.from(order, (i) => first[i]);
    return dot(sorted.subarray(1), sorted.subarray(0, -1)) > 0.3 * dot(first, first);
  });
}
