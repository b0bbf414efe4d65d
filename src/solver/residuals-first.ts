import { levenbergMarquardt } from "../methods/gauss-newton/levenberg-marquardt.js";
import { refusalOf } from "../methods/registry.js";
import type { Verdict } from "../problem/check/final-check.js";
import type { Problem } from "../problem/problem.js";
import { auto } from "./auto/auto.js";
import type { Driver, Steps } from "./driver.js";
import { isBetterVerdict } from "./ranking.js";

/** Levenberg-Marquardt's share of the iterations. */
const PATIENCE = 2000;

/** The default for sums of squares and equations: Levenberg-Marquardt, and then `auto` if its answer is in doubt. */
export function* residualsFirst(driver: Driver, problem: Problem, isWarmStart: boolean): Steps<Verdict> {
  const method = levenbergMarquardt;
  if (refusalOf(method, problem) !== undefined) return yield* auto(driver, problem, isWarmStart);
  const isSystem = problem.constraintLower.length > 0;
  const reason = isSystem ? "the problem is a system of equations" : "the objective is a sum of squares";
  const first = yield* driver.attempt({ method, reason, problem, isWarmStart, iterationLimit: PATIENCE });
  const { singular } = driver.attempts[driver.attempts.length - 1].statistics;
  const isSettled = first.status === "optimal" && (isSystem || isWarmStart || !singular);
  if (isSettled || driver.isInterrupted || driver.iterationsLeft <= 0) return first;
  const second = yield* auto(driver, problem, isWarmStart);
  return isBetterVerdict(second, first, driver.settings) ? second : first;
}
