import type { Verdict } from "../../problem/check/final-check.js";
import { hasConstantObjective } from "../../problem/is-system.js";
import type { Problem } from "../../problem/problem.js";
import { isSuccess } from "../../problem/result.js";
import type { Driver, Steps } from "../driver.js";
import { settlesConeProgram } from "./cone-moves.js";
import { farMoves } from "./far-moves.js";
import { followUps } from "./follow-ups.js";
import { moves } from "./moves.js";
import { Search } from "./search.js";

/** The default: tries methods in turn until one gives an answer that stands, and then makes sure of that answer. */
export function* auto(driver: Driver, problem: Problem, isWarmStart: boolean): Steps<Verdict> {
  const search = new Search(driver, problem, isWarmStart);
  if (yield* settlesConeProgram(search)) return search.best;
  for (const move of moves(search)) {
    yield* search.make(move);
    const { status } = search.best;
    if (status === "optimal" || status === "unbounded" || !search.hasBudget) break;
  }
  if (!isSuccess(search.best.status) || search.isFromOptimum || !search.hasBudget) return search.best;
  if (hasConstantObjective(search.best.point)) return search.best;
  if (search.best.status === "optimal") {
    for (const move of followUps(search)) if (search.hasBudget) yield* search.make(move);
  }
  for (const move of farMoves(search)) yield* search.make(move);
  return search.best;
}
