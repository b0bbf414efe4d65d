import { combine, dot, norm2, scaled } from "../../linalg/vector.js";

/** A step s, and the change y that it made in the Lagrangian's gradient. */
export interface SecantPair {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** weight·vector·vectorᵀ. */
export interface RankOneTerm {
  readonly vector: Float64Array;
  readonly weight: number;
}

/** A quasi-Newton formula. In each function `product` is B·s. */
export interface SecantUpdate {
  /** The most terms that one update adds. */
  readonly rank: number;
  /** The pair to learn from in place of the one observed. */
  safeguard(pair: SecantPair, product: Float64Array): SecantPair;
  /** What to add to B so that B·s = y; nothing if the formula is unsafe for this pair. */
  terms(pair: SecantPair, product: Float64Array): RankOneTerm[];
  /** The multiple of the identity that this pair suggests as B₀. Not positive if it suggests none. */
  initialScale(pair: SecantPair): number;
}

/** Powell's (1978) blend of y with B·s, which keeps sᵀy at or above `share`·sᵀBs. */
export function dampPair(pair: SecantPair, product: Float64Array, share = 0.2): SecantPair {
  const { step, change } = pair;
  const modelled = dot(step, product);
  const observed = dot(step, change);
  if (observed >= share * modelled) return pair;
  const blend = ((1 - share) * modelled) / (modelled - observed); // θ
  return { step, change: combine(scaled(blend, change), 1 - blend, product) };
}

/** B − BssᵀB/sᵀBs + yyᵀ/sᵀy, skipping a pair that would cost B its positive definiteness. */
export const BFGS: SecantUpdate = {
  rank: 2,
  safeguard: (pair) => pair,
  terms({ step, change }, product) {
    const weights = [-1 / dot(step, product), 1 / dot(step, change)];
    if (!(weights[0] < 0 && weights[1] > 0 && Number.isFinite(weights[1] - weights[0]))) return [];
    return [
      { vector: product, weight: weights[0] },
      { vector: change, weight: weights[1] },
    ];
  },
  // The geometric mean of the two usual choices: sᵀy/sᵀs tends to make steps too long, and yᵀy/sᵀy too short.
  initialScale: ({ step, change }) => (dot(step, change) > 0 ? norm2(change) / norm2(step) : 0),
};

export const DAMPED_BFGS: SecantUpdate = { ...BFGS, safeguard: dampPair };

/** B + rrᵀ/sᵀr for r = y − Bs, skipping a pair for which s and r are nearly orthogonal. */
export const SR1: SecantUpdate = {
  rank: 1,
  safeguard: (pair) => pair,
  terms({ step, change }, product) {
    const residual = combine(change, -1, product);
    const alignment = dot(step, residual);
    const isSafe = Math.abs(alignment) > 1e-8 * norm2(step) * norm2(residual) && Number.isFinite(1 / alignment);
    return isSafe ? [{ vector: residual, weight: 1 / alignment }] : [];
  },
  // With sᵀy/sᵀs the first denominator would be exactly zero.
  initialScale: ({ step, change }) => dot(change, change) / dot(step, change),
};
