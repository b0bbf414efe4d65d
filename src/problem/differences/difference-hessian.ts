import type { SparsePattern } from "../../linalg/sparse-matrix.js";
import { DifferenceJacobian } from "./difference-jacobian.js";
import type { Domain } from "./step-scales.js";

/**
 * The Hessian of Σ wᵢ·fᵢ on a `pattern` that holds both triangles, by forward differences of its exact gradient.
 * The two triangles are separate estimates, for the caller to average.
 */
export function differenceHessian(
  gradient: (x: Float64Array, weights: Float64Array, out: Float64Array) => void,
  pattern: SparsePattern,
  domain: Domain,
): (x: Float64Array, weights: Float64Array, values: Float64Array) => void {
  let currentWeights: Float64Array;
  const differences = new DifferenceJacobian((x, out) => gradient(x, currentWeights, out), pattern, domain);
  const base = new Float64Array(pattern.rows);
  return (x, weights, values) => {
    currentWeights = weights;
    gradient(x, weights, base);
    differences.differentiate(x, base, false, values);
  };
}
