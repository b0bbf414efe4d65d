import type { Descent } from "./active-set-descent.js";
import type { Iterate } from "./iterate.js";
import type { Subspace } from "./subspace.js";

const MOST_SPARSE_PIVOTS = 20;
/** A constraint that is pinned or ignored meanwhile, and is afterwards held as it was before. */
const SET_ASIDE = 1;
/** A row confined to the far side of a bound, which makes its lower bound an upper one and the reverse. */
const MIRRORED = 2;

/**
 * Moves from a solution to the shortest one that shares its multipliers and the values of its nonlinear variables.
 * The iterate's multipliers and sides, and the scaled bounds, are spent.
 */
export function shorten(iterate: Iterate, subspace: Subspace, descent: Descent): void {
  const { x, held, side, weight, activity, program } = iterate;
  const { variables, lower, upper, hessianColumnNorm } = program;
  const isLinear = (j: number): boolean => iterate.goal !== "objective" || hessianColumnNorm[j] === 0;
  const canMove = (j: number): boolean => isLinear(j) && (held[j] === 0 || descent.pricing.isWeak(j));
  if (descent.isolated || !x.some((value, j) => value !== 0 && canMove(j))) return;

  const before = { x: x.slice(), held: held.slice() };
  const treatment = new Uint8Array(held.length);
  for (let k = 0; k < held.length; k++) {
    if (k < variables ? !canMove(k) : held[k] !== 0 && !descent.pricing.isWeak(k)) {
      treatment[k] = SET_ASIDE;
      lower[k] = upper[k] = held[k] === 0 ? activity[k] : iterate.target(k);
      held[k] ||= -1;
      continue;
    }
    if (weight[k] === 0) {
      treatment[k] = SET_ASIDE;
      before.held[k] = held[k] = 0;
      continue;
    }
    // A row that pays its penalty, or is about to, is confined to that side of its bound.
    const sign = held[k] === 0 ? side[k] : descent.pricing.bestSign(k);
    if (sign === 0 || (held[k] !== 0 && !descent.pricing.violates(k, sign))) continue;
    treatment[k] = MIRRORED;
    [lower[k], upper[k]] = sign > 0 ? [upper[k], Infinity] : [-Infinity, lower[k]];
    if (held[k] !== 0) held[k] = -sign;
  }
  for (let k = 0; k < held.length; k++) if (weight[k] > 0) weight[k] = Infinity;
  side.fill(0);
  iterate.goal = "length";
  subspace.factor();
  // Every step shortens x and keeps it a solution, so with sparse factors the search may stop early.
  if (subspace.kkt) descent.pivotLimit = descent.pivots + MOST_SPARSE_PIVOTS;
  const outcome = descent.minimize();
  descent.pivotLimit = Infinity;
  if (outcome === "failed" || !held.every((_, k) => weight[k] === 0 || iterate.position(k, 1e3) === 0)) {
    x.set(before.x);
    held.set(before.held);
    iterate.measureConstraints();
    return;
  }
  for (let k = 0; k < held.length; k++) {
    if (treatment[k] !== 0) held[k] = treatment[k] === SET_ASIDE ? before.held[k] : -held[k];
  }
}
