/** A symmetric matrix known by its products: writes A·vector to `out`, which is another array. */
export type Operator = (vector: Float64Array, out: Float64Array) => void;

/** A on the variables that `isFree` marks with 1, for vectors that are 0 elsewhere. */
export function restrictedOperator(multiply: Operator, isFree: Uint8Array): Operator {
  return (vector, out) => {
    multiply(vector, out);
    for (let j = 0; j < out.length; j++) out[j] *= isFree[j];
  };
}

/** A copy that is 0 wherever `isFree` is. */
export function masked(vector: Float64Array, isFree: Uint8Array): Float64Array {
  const result = new Float64Array(vector.length);
  for (let j = 0; j < vector.length; j++) if (isFree[j]) result[j] = vector[j];
  return result;
}

/** The share of the gradient that a truncated Newton step may leave: min(0.1, √‖g‖), for superlinear convergence. */
export function forcingTerm(gradientNorm: number): number {
  return Math.min(0.1, Math.sqrt(Math.max(Number.EPSILON, gradientNorm)));
}
