import { isSuccess } from "../../problem/result.js";
import { constraintLens, hasSlopeAtScale, variableLens } from "./lenses.js";
import { lessViolatedPointFarOff, lowerPointFarOff, lowerPointNearerBounds } from "./probes.js";
import { BRIEF, type Move, type Search } from "./search.js";

/** After this many attempts that each refute the last, the objective is taken to have no minimum in reach. */
const ROUNDS = 4;

/** What to try when a solution may only look like one because its slopes are faint. */
export function* farMoves(search: Search): Generator<Move> {
  for (let round = 1; search.hasBudget && isSuccess(search.best.status); round++) {
    const move = moveOnFaintSlopes(search);
    if (!move) break;
    const { objective } = search.best.point;
    if (round > ROUNDS)
      return search.retract(() => true, "Each further look found a better objective, so there may be no optimum.");
    yield move;
    const { lowest } = search;
    const clearGain = Math.max(1, Math.abs(objective)) / 2000;
    if (lowest.point.objective > objective - clearGain) break;
    search.retract(({ point }) => point.objective > lowest.point.objective + clearGain);
  }

  const lens = search.hasBudget && isSuccess(search.best.status) && constraintLens(search.best);
  if (!lens) return;
  const reason = "a constraint is tiny; magnified";
  yield { method: search.generalMethod, reason, from: search.best.point.x, lens, patience: BRIEF };
  const { last } = search;
  if (last.status === "optimal") search.retract((verdict) => verdict !== last);
}

function moveOnFaintSlopes(search: Search): Move | undefined {
  const { best, problem, driver, generalMethod: method } = search;
  const lens = hasSlopeAtScale(best) && variableLens(best.point.x, problem.start);
  if (lens) return { method, reason: "large variables hide a slope; rescaled", from: best, lens, patience: BRIEF };
  const nearer = lowerPointNearerBounds(best, driver.settings.feasibilityTolerance);
  if (nearer) return { method, reason: "the objective still falls towards a bound", from: nearer, patience: BRIEF };
  // A large problem's Hessian is not worth evaluating for this alone.
  if (search.hasHessian && !search.isCurvatureChecked) return undefined;
  const from = lowerPointFarOff(best, search.hessianAtBest(), driver.settings.feasibilityTolerance);
  const reason = "the objective is flat here, and lower further off";
  return from && { method, reason, from, lens: variableLens(from, problem.start), patience: BRIEF };
}

/** What to try when the violation may only look minimal because its slopes are faint. */
export function* farMovesToFeasibility(search: Search): Generator<Move> {
  if (search.best.status !== "infeasible") return;
  const from = lessViolatedPointFarOff(search.best);
  if (!from) return;
  const reason = "the violation is flat here, and lower further off";
  yield { method: search.generalMethod, reason, from, lens: variableLens(from, search.problem.start), patience: BRIEF };
}
