import { multiply, multiplyTransposed, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { allFinite, combine, dot, norm2, scaled } from "../../linalg/vector.js";

/**
 * A step that nearly minimizes ‖h + J·d‖₂, by Liu and Yuan (2011), §5.1: the least-norm step `newton` if it is accurate
 * and not too long, and otherwise its best combination with the Cauchy step. `lengthFactor` is κ.
 */
export function relaxedNormalStep(
  jacobian: SparseMatrix,
  residual: Float64Array,
  newton: Float64Array,
  lengthFactor: number,
): Float64Array {
  const slope = multiplyTransposed(jacobian, residual);
  const [violation, slopeNorm] = [norm2(residual), norm2(slope)];
  if (slopeNorm === 0) return new Float64Array(slope.length);
  const cauchyFactor = (slopeNorm / norm2(multiply(jacobian, slope))) ** 2; // θ

  const newtonImage = multiply(jacobian, newton);
  // Departure: near feasibility the paper's bound ‖h‖² lies below the rounding error of the solve.
  const isAccurate = norm2(combine(residual, 1, newtonImage)) <= Math.max(Math.min(0.5, violation), 1e-8) * violation;
  if (isAccurate && norm2(newton) <= lengthFactor * Math.max(cauchyFactor, 1) * slopeNorm) return newton;

  // The Cauchy step leaves a residual orthogonal to its image, so what is left of the other is fitted on its own.
  const cauchy = scaled(-cauchyFactor, slope);
  const cauchyImage = multiply(jacobian, cauchy);
  const overlap = dot(newtonImage, cauchyImage) / dot(cauchyImage, cauchyImage);
  const rest = combine(newtonImage, -overlap, cauchyImage);
  if (!(norm2(rest) > 1e-7 * norm2(newtonImage))) return allFinite(cauchy) ? cauchy : new Float64Array(slope.length);
  const weight = -dot(combine(residual, 1, cauchyImage), rest) / dot(rest, rest);
  const best = combine(cauchy, weight, combine(newton, -overlap, cauchy));
  return allFinite(best) ? best : cauchy;
}
