import { coneMask } from "../../linalg/cone.js";
import { conicActiveSet } from "../../methods/conic/conic-active-set.js";
import { interiorPoint } from "../../methods/interior/interior-point.js";
import type { Steps } from "../driver.js";
import type { Search } from "./search.js";

/** With more linear constraints than this, the augmented Lagrangian is slower than a barrier. */
const FEW_CONSTRAINTS = 100;

/** What `auto` tries first on a convex quadratic with cones. Returns whether that has settled the problem. */
export function* settlesConeProgram(search: Search): Steps<boolean> {
  const { problem, driver } = search;
  if (!(problem.cones || problem.isConvex) || driver.budget.exempt(() => conicActiveSet.refusal?.(problem)))
    return false;
  const { rows, rowStart } = problem.functions.jacobianPattern;
  const general = coneMask(rows, problem.cones).filter((isInCone, i) => !isInCone || rowStart[i + 1] - rowStart[i] > 1);
  if (general.length > FEW_CONSTRAINTS) {
    const reason = "the cone program has many linear constraints";
    yield* search.make({ method: interiorPoint, reason, patience: { idle: 50, total: 300 } });
    if (search.best.status === "optimal" || !search.hasBudget) return true;
  }
  const reason = "the problem is a convex cone program";
  yield* search.make({ method: conicActiveSet, reason, patience: { idle: 1000, total: 2000 } });
  // Convexity makes each of these answers global.
  return ["optimal", "unbounded", "infeasible"].includes(search.last.status) || !search.hasBudget;
}
