import { clamp } from "../linalg/vector.js";
import { refusalOf } from "../methods/acceptance.js";
import { levenbergMarquardt } from "../methods/gauss-newton/levenberg-marquardt.js";
import type { Verdict } from "../problem/check/final-check.js";
import type { Problem } from "../problem/problem.js";
import { Random } from "../support/random.js";
import { auto } from "./auto/auto.js";
import type { Driver, Steps } from "./driver.js";
import { isBetterVerdict } from "./ranking.js";

/** Levenberg-Marquardt's share of the iterations. */
const PATIENCE = 2000;

/** The default for sums of squares and equations: Levenberg-Marquardt, and then `auto` if its answer is in doubt. */
export function* residualsFirst(driver: Driver, problem: Problem, isWarmStart: boolean): Steps<Verdict> {
  const method = levenbergMarquardt;
  if (refusalOf(method, problem) !== undefined) return yield* auto(driver, problem, isWarmStart);
  const lastStatistics = (): Record<string, number> => driver.attempts[driver.attempts.length - 1].statistics;
  const isSpent = (): boolean => driver.isInterrupted || driver.iterationsLeft <= 0;
  const better = (next: Verdict, best: Verdict): Verdict =>
    isBetterVerdict(next, best, driver.settings) ? next : best;

  const isSystem = problem.constraintLower.length > 0;
  const reason = isSystem ? "the problem is a system of equations" : "the objective is a sum of squares";
  let best = yield* driver.attempt({ method, reason, problem, isWarmStart, iterationLimit: PATIENCE });
  if (isSpent()) return best;
  if (best.status === "optimal") {
    const { exact, singular } = lastStatistics();
    if (isSystem || isWarmStart || exact || !(singular || hasUnmovedVariable(best.point.x, problem))) return best;
    // Gauss-Newton sees no downward curvature, so only a nudge tells a saddle or a maximum from a minimum.
    const nudged = { ...problem, start: nudge(best.point.x, problem) };
    const plan = { method, reason: "the point may be a saddle; again from nearby", problem: nudged, isWarmStart };
    best = better(yield* driver.attempt({ ...plan, iterationLimit: PATIENCE }), best);
    if (isSpent() || lastStatistics().exact || !lastStatistics().singular) return best;
  }
  return better(yield* auto(driver, problem, isWarmStart), best);
}

/** A free variable that is still at its start is the sign of a symmetry. */
function hasUnmovedVariable(x: Float64Array, { start, lower, upper }: Problem): boolean {
  return x.some(
    (value, j) => lower[j] < value && value < upper[j] && Math.abs(value - start[j]) <= 1e-12 * Math.abs(value),
  );
}

/** Each variable moved by about 1% of itself, whatever its units, and away from an upper bound that is in the way. */
function nudge(x: Float64Array, { lower, upper }: Problem): Float64Array {
  const random = new Random(1);
  return x.map((value, j) => {
    const move = random.uniform(0.005, 0.015) * (Math.abs(value) || 1);
    return clamp(value + move <= upper[j] ? value + move : value - move, lower[j], upper[j]);
  });
}
