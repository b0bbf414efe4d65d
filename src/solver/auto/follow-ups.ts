import { interiorPoint } from "../../methods/interior/interior-point.js";
import { filterSqp } from "../../methods/trust-region-sqp/filter-sqp.js";
import { hasLinearRows } from "../../problem/reformulation/constant-derivatives.js";
import { perturbed } from "../../problem/start.js";
import { Random } from "../../support/random.js";
import {
  hasCancellingMultipliers,
  hasFreeVariableAtStart,
  isBlankStart,
  isTrappedByBounds,
  wayOffSaddle,
} from "./doubts.js";
import { BRIEF, type Move, NORMAL, type Search } from "./search.js";

/** What to try once a point is optimal to first order. */
export function* followUps(search: Search): Generator<Move> {
  const { problem, driver } = search;
  const method = search.generalMethod;

  if (method === filterSqp && search.verdicts.length === 1 && hasCancellingMultipliers(search.best)) {
    yield { method: interiorPoint, reason: "huge multipliers cancel, so the point may be no minimum", patience: BRIEF };
  }

  // With curved constraints an indefinite Lagrangian is the rule, and no sign of anything.
  const isPolyhedral = search.isSmall && hasLinearRows(problem.functions);
  const first = isPolyhedral && search.verdicts.length === 1 && search.hessianAtBest();
  if (first && isTrappedByBounds(search.best, first)) {
    yield {
      method: interiorPoint,
      reason: "bounds hold a nonconvex problem, which may have a lower minimum",
      patience: { idle: 15, total: 50 },
    };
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

  if (!search.hasHessian) {
    const isUnmoved = search.hasUnmovedVariable && hasFreeVariableAtStart(search.best, problem.start);
    if (!search.isSmall || !(isUnmoved || search.hasTwinVariables)) return;
    const sign = isUnmoved ? "a variable never moved" : "two variables never parted";
    const from = perturbed(search.best.point.x, problem, 0.01, new Random(1));
    yield { method, reason: `${sign}, so the point may be a saddle`, from, patience: BRIEF };
    return;
  }
  const curvature = search.hessianAtBest();
  if (curvature && isBlankStart(search.best, curvature)) {
    const from = perturbed(search.best.point.x, problem, 0.1, new Random(1));
    yield { method, reason: "all derivatives vanish at the start", from, patience: BRIEF };
  }
  for (let round = 0; round < 3 && search.hasBudget; round++) {
    const saddle = search.best;
    const hessian = search.hessianAtBest();
    const from = hessian && driver.budget.exempt(() => wayOffSaddle(saddle, hessian));
    if (!from) return;
    yield { method: filterSqp, reason: "the point is a saddle or a maximum", from, patience: BRIEF };
    if (search.best.point.objective > saddle.point.objective - 1e-6 * Math.abs(saddle.point.objective) - 1e-12) return;
  }
}
