import { addScaled, combine, dot, norm2, scaled } from "../vector.js";
import type { Operator } from "./operator.js";

/** A direction and its curvature, vᵀAv. */
export interface CurvedDirection {
  readonly vector: Float64Array;
  readonly curvature: number;
}

export interface DirectionPair {
  /** Newton's step within the directions of positive curvature; zero if there are none. */
  readonly positive: CurvedDirection;
  /** Newton's step within those of negative curvature, reversed so that it descends; zero if there are none. */
  readonly negative: CurvedDirection;
  readonly iterations: number;
}

export interface PlanarRules {
  /** On the Euclidean norm of the residual. */
  readonly tolerance: number;
  readonly iterationLimit: number;
  /** How long to go on once negative curvature has appeared. */
  readonly iterationsAfterNegative: number;
}

interface Conjugate extends CurvedDirection {
  readonly product: Float64Array;
}

/** A pivot pᵀAp below this share of ‖p‖·‖Ap‖ is too small to divide by. */
const SMALLEST_PIVOT = 1e-8;

/**
 * Conjugate gradients on A·s = −g for an indefinite A. Where a pivot is too small it takes one step on the plane of p
 * and Ap (after Fasano 2005). The conjugate directions are summed by the sign of their curvature.
 */
export function planarCg(multiply: Operator, gradient: Float64Array, rules: PlanarRules): DirectionPair {
  const size = gradient.length;
  const positive = { vector: new Float64Array(size), curvature: 0 };
  const negative = { vector: new Float64Array(size), curvature: 0 };
  const residual = scaled(-1, gradient);
  let latest: readonly Conjugate[] = [];
  let iterations = 0;
  let limit = rules.iterationLimit;

  // The recurrence is short: being conjugate to the latest step's directions implies it for all earlier ones.
  const conjugated = (source: Float64Array): Conjugate => {
    const vector = source.slice();
    for (const other of latest) addScaled(vector, -dot(source, other.product) / other.curvature, other.vector);
    const product = new Float64Array(size);
    multiply(vector, product);
    iterations++;
    return { vector, product, curvature: dot(vector, product) };
  };

  while (iterations < limit && norm2(residual) > rules.tolerance) {
    const first = conjugated(residual);
    const productNorm = norm2(first.product);
    if (!(productNorm > 0)) break;
    if (hasUsablePivot(first)) latest = [first];
    else {
      latest = principalAxes(first, conjugated(scaled(norm2(first.vector) / productNorm, first.product)));
      if (!latest.every(hasUsablePivot)) break; // A is singular on the plane.
    }
    for (const { vector, product, curvature } of latest) {
      const length = dot(residual, vector) / curvature;
      addScaled(residual, -length, product);
      const sum = curvature > 0 ? positive : negative;
      addScaled(sum.vector, Math.sign(curvature) * length, vector);
      sum.curvature += length * length * curvature;
      if (curvature < 0) limit = Math.min(limit, iterations + rules.iterationsAfterNegative);
    }
  }
  return { positive, negative, iterations };
}

function hasUsablePivot({ vector, product, curvature }: Conjugate): boolean {
  return Math.abs(curvature) > SMALLEST_PIVOT * norm2(vector) * norm2(product);
}

/** The rotation of two directions that makes them conjugate. */
function principalAxes(first: Conjugate, second: Conjugate): Conjugate[] {
  const angle = Math.atan2(2 * dot(first.vector, second.product), first.curvature - second.curvature) / 2;
  return [angle, angle + Math.PI / 2].map((turn) => {
    const mix = (a: Float64Array, b: Float64Array): Float64Array =>
      combine(scaled(Math.cos(turn), a), Math.sin(turn), b);
    const vector = mix(first.vector, second.vector);
    const product = mix(first.product, second.product);
    return { vector, product, curvature: dot(vector, product) };
  });
}
