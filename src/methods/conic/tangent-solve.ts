import { truncatedCg } from "../../linalg/krylov/truncated-cg.js";
import { addScaledRow, multiplyTransposed, rowDot, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { addScaled, combine, normInfinity, scaled } from "../../linalg/vector.js";

/** About the cost of one factorization, in products with a large dense matrix. */
const MOST_ITERATIONS = 100;
/** The share of the residual that may be left. */
const FORCING = 1e-4;

/**
 * Solves [H + D, Jᵀ; J, 0] in place by conjugate gradients on the null space of J, or returns false and changes
 * nothing. The rows of J are disjoint, and zero or of length √2, so projecting is cheap. `scales` precondition the
 * variables: equal within a row of J, and 0 for one that is held.
 */
export function solveOnTangents(
  { hessian, diagonal, jacobian }: { hessian: SymmetricMatrix; diagonal: Float64Array; jacobian: SparseMatrix },
  scales: Float64Array,
  vector: Float64Array,
  checkpoint: () => void,
): boolean {
  const size = scales.length;
  const tangent = (v: Float64Array): Float64Array => {
    const out = v.map((entry, j) => entry * scales[j]);
    for (let i = 0; i < jacobian.rows; i++) addScaledRow(out, -rowDot(jacobian, i, out) / 2, jacobian, i);
    return out;
  };
  const times = (v: Float64Array): Float64Array => {
    checkpoint();
    return multiplySymmetric(hessian, v).map((entry, j) => entry + diagonal[j] * v[j]);
  };
  const target = vector.subarray(0, size);
  const answer = multiplyTransposed(jacobian, scaled(0.5, vector.subarray(size)));
  // Twice, since nearly all of a gradient is normal to the faces, and one projection leaves its rounding behind.
  const gradient = tangent(tangent(combine(times(answer), -1, target)).map((entry, j) => entry / (scales[j] || 1)));
  const { step, iterations, exit } = truncatedCg((v, out) => out.set(tangent(times(tangent(v)))), gradient, {
    tolerance: FORCING * normInfinity(gradient),
    mayGoOn: (done) => done < MOST_ITERATIONS,
    room: () => Infinity,
  });
  if (exit || iterations === MOST_ITERATIONS) return false;
  addScaled(answer, 1, tangent(step));
  const rest = combine(target, -1, times(answer));
  vector.set(answer);
  for (let i = 0; i < jacobian.rows; i++) vector[size + i] = rowDot(jacobian, i, rest) / 2;
  return true;
}
