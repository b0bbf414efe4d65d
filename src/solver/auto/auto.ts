import { Degree } from "../../expression/functions.js";
import { project } from "../../linalg/vector.js";
import { interiorPoint } from "../../methods/interior/interior-point.js";
import { filterSqp } from "../../methods/trust-region-sqp/filter-sqp.js";
import type { Verdict } from "../../problem/check/final-check.js";
import { hasCrossedBounds, type Problem } from "../../problem/problem.js";
import { perturbed } from "../../problem/start.js";
import { Random } from "../../support/random.js";
import type { Driver, Steps } from "../driver.js";
import { settlesConeProgram } from "./cone-moves.js";
import { hasCancellingMultipliers, hasFreeVariableAtStart, wayOffSaddle } from "./doubts.js";
import { type Move, type Patience, Search } from "./search.js";

/** Up to this many variables and constraints, the active-set method's dense QPs are cheap. */
const SMALL = 100;
/** Up to this many, they are affordable as a second opinion. */
const MEDIUM = 2000;

const BRIEF: Patience = { idle: 40, total: 200 };
const NORMAL: Patience = { idle: 150, total: 1500 };
const LONG: Patience = { idle: 1000, total: Infinity };

/** The default: tries methods in turn until one gives an answer that stands, and then makes sure of that answer. */
export function* auto(driver: Driver, problem: Problem, isWarmStart: boolean): Steps<Verdict> {
  const search = new Search(driver, problem, isWarmStart);
  if (yield* settlesConeProgram(search)) return search.best;
  for (const move of moves(search)) {
    yield* search.make(move);
    const { status } = search.best;
    if (status === "optimal" || status === "unbounded" || !search.hasBudget) break;
  }
  if (search.best.status === "optimal") {
    for (const move of followUps(search)) if (search.hasBudget) yield* search.make(move);
  }
  return search.best;
}

function sizeOf({ start, constraintLower }: Problem): number {
  return Math.max(start.length, constraintLower.length / 2);
}

/** What to try, in order, for as long as nothing has succeeded. */
function* moves(search: Search): Generator<Move> {
  const { problem } = search;
  const size = sizeOf(problem);
  const [first, second] = size <= SMALL ? [filterSqp, interiorPoint] : [interiorPoint, filterSqp];
  const after = (): string => `the last attempt ended ${search.last.status}`;

  if (size <= SMALL) yield { method: first, reason: "the problem is small", patience: BRIEF };
  else yield { method: first, reason: "the problem is large", patience: size <= MEDIUM ? NORMAL : LONG };
  if (hasCrossedBounds(problem) || problem.lower.every((bound, j) => bound === problem.upper[j])) return;

  if (size <= MEDIUM) {
    const reason = search.last.status === "infeasible" ? "a second opinion on infeasibility" : after();
    yield { method: second, reason, patience: NORMAL };
  } else {
    const from = perturbed(project(problem.start, problem.lower, problem.upper), problem, 0.01, new Random(1));
    yield { method: first, reason: `${after()}; again from nearby, unscaled`, from, scaling: "none", patience: NORMAL };
    return;
  }
  // Linear constraints are convex: if they have no local solution, they have none at all.
  const isLinear = problem.functions.constraintDegree.every((degree) => degree === Degree.Linear);
  if (search.best.status === "evaluation-error" || (search.best.status === "infeasible" && isLinear)) return;

  if (search.best.status !== "infeasible") {
    yield { method: filterSqp, reason: "to finish from the best point", from: search.best, patience: BRIEF };
  }

  const random = new Random(1);
  const start = project(problem.start, problem.lower, problem.upper);
  for (const [method, spread] of [
    [interiorPoint, 0.1],
    [filterSqp, 0.5],
    [interiorPoint, 2],
  ] as const) {
    if (size > SMALL && spread > 0.1) break;
    const from = perturbed(start, problem, spread, random);
    yield { method, reason: `${after()}; from another start`, from, patience: BRIEF };
  }

  if (search.best.status === "infeasible" || !search.verdicts.some(({ status }) => status === "iteration-limit"))
    return;
  yield { method: first, reason: "to go on from the best point", from: search.best.point.x, patience: LONG };
}

/** What to try once a point is optimal to first order. */
function* followUps(search: Search): Generator<Move> {
  const { problem, driver } = search;
  const method = sizeOf(problem) <= SMALL ? filterSqp : interiorPoint;
  const isConstant =
    problem.functions.objectiveDegree === Degree.Linear && search.best.point.gradient.every((slope) => slope === 0);
  if (isConstant || search.isWarmStart || !search.hasBudget) return;

  if (method === filterSqp && search.verdicts.length === 1 && hasCancellingMultipliers(search.best)) {
    yield { method: interiorPoint, reason: "huge multipliers cancel, so the point may be no minimum", patience: BRIEF };
  }

  const { best, lowest } = search;
  if (lowest.point.objective < best.point.objective - 0.01 * Math.max(1, Math.abs(best.point.objective))) {
    yield {
      method: interiorPoint,
      reason: "an earlier attempt reached a lower objective",
      from: lowest.point.x,
      patience: NORMAL,
    };
  }

  // The tolerances are absolute below 1, so an objective that is tiny everywhere passes them anywhere.
  if (search.objectiveSize > 1e-100 && search.objectiveSize < 1e-3) {
    const magnification = 2 ** -Math.round(Math.log2(search.objectiveSize));
    yield { method, reason: "the objective is tiny; magnified", from: search.best, magnification, patience: BRIEF };
  }

  const hasHessian = problem.functions.hessian !== undefined && ["auto", "exact"].includes(driver.settings.hessian);
  if (!hasHessian) {
    if (sizeOf(problem) > SMALL || !search.hasUnmovedVariable || !hasFreeVariableAtStart(search.best, problem.start))
      return;
    const from = perturbed(search.best.point.x, problem, 0.01, new Random(1));
    yield { method, reason: "a variable never moved, so the point may be a saddle", from, patience: BRIEF };
    return;
  }
  for (let round = 0; round < 3 && search.hasBudget; round++) {
    const saddle = search.best;
    const from = driver.budget.exempt(() => wayOffSaddle(saddle));
    if (!from) return;
    yield { method: filterSqp, reason: "the point is a saddle or a maximum", from, patience: BRIEF };
    if (search.best.point.objective > saddle.point.objective - 1e-6 * Math.abs(saddle.point.objective) - 1e-12) return;
  }
}
