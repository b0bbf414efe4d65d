import { Degree } from "../../expression/functions.js";
import { project } from "../../linalg/vector.js";
import { refusalOf } from "../../methods/acceptance.js";
import { levenbergMarquardt } from "../../methods/gauss-newton/levenberg-marquardt.js";
import { interiorPoint } from "../../methods/interior/interior-point.js";
import { filterSqp } from "../../methods/trust-region-sqp/filter-sqp.js";
import { boundFilterTrustRegion } from "../../methods/unconstrained/bound-filter-trust-region.js";
import { hasCrossedBounds } from "../../problem/problem.js";
import { hasLinearRows } from "../../problem/reformulation/constant-derivatives.js";
import { perturbed } from "../../problem/start.js";
import { Random } from "../../support/random.js";
import { farMovesToFeasibility } from "./far-moves.js";
import { variableLens } from "./lenses.js";
import { BRIEF, LONG, type Move, NORMAL, type Search } from "./search.js";

/** Up to this size, the active-set method's QPs are affordable as a second opinion. */
const MEDIUM = 2000;
/** From this many entries in the residuals' Jacobian on, one Hessian costs many Gauss-Newton steps. */
const COSTLY_SQUARES = 1e5;

/** The filter saves few evaluations on average, and on some problems it costs thousands. */
const PLAIN_TRUST_REGION = { method: boundFilterTrustRegion, methodOptions: { capacity: 0 } };

/** What to try, in order, for as long as nothing has succeeded. */
export function* moves(search: Search): Generator<Move> {
  const { problem, isSmall } = search;
  const { lower, upper, functions } = problem;
  const start = project(problem.start, lower, upper);
  const after = (): string => `the last attempt ended ${search.last.status}`;
  const isInfeasible = (): boolean => search.best.status === "infeasible";

  const first = firstMove(search);
  yield first;
  if (hasCrossedBounds(problem) || lower.every((bound, j) => bound === upper[j])) return;

  const random = new Random(1);
  if (!isSmall && (search.size > MEDIUM || !isInfeasible())) {
    yield {
      method: interiorPoint,
      methodOptions: { barrier: "monotone" },
      reason: `${after()}; again from nearby, unscaled and with a cautious barrier`,
      from: perturbed(start, problem, 0.01, random),
      scaling: "none",
      patience: NORMAL,
    };
  }
  if (search.size <= MEDIUM) {
    const reason = search.last.status === "infeasible" ? "a second opinion on infeasibility" : after();
    yield { method: isSmall ? interiorPoint : filterSqp, reason, patience: NORMAL };
  }
  yield* farMovesToFeasibility(search);
  // Linear constraints are convex: if they have no local solution, they have none at all.
  if (search.best.status === "evaluation-error" || (isInfeasible() && hasLinearRows(functions))) return;

  const hasResiduals = refusalOf(levenbergMarquardt, problem) === undefined;
  const isTried = search.driver.attempts.some(
    ({ plan }) => plan.method === levenbergMarquardt && plan.problem.start === problem.start,
  );
  if (hasResiduals && !isTried) {
    yield { method: levenbergMarquardt, reason: `${after()}, and the problem has residuals`, patience: NORMAL };
  }
  if (search.size > MEDIUM) return;
  if (!isInfeasible()) {
    const from = search.best.point.x;
    const lens = variableLens(from, start);
    if (lens) yield { method: filterSqp, reason: `${after()}; rescaled`, from, lens, patience: BRIEF };
    yield { method: filterSqp, reason: "to finish from the best point", from: search.best, patience: BRIEF };
  }

  for (const [method, spread] of [
    [interiorPoint, 0.1],
    [filterSqp, 0.5],
    [interiorPoint, 2],
  ] as const) {
    if (!isSmall && spread > 0.1) break;
    const from = perturbed(start, problem, spread, random);
    yield { method, reason: `${after()}; from another start`, from, patience: BRIEF };
  }

  // The residuals of equations often have minima that are no roots, and Gauss-Newton steps are cheap.
  for (let round = 0; round < 4 && isSmall && hasResiduals && isInfeasible(); round++) {
    const from = perturbed(start, problem, 10, random);
    yield { method: levenbergMarquardt, reason: `${after()}; from a distant start`, from, patience: BRIEF };
  }
  if (isSmall && search.hasHessian && search.best.status === "stalled" && search.isFeasible(search.best)) {
    // Exact curvature is blind to a kink, while BFGS learns it as a steep valley and follows it.
    const from = perturbed(search.best.point.x, problem, 0.01, random);
    const reason = "there may be a kink; with quasi-Newton curvature";
    yield { method: filterSqp, reason, from, curvature: "bfgs", patience: BRIEF };
  }

  if (isInfeasible() || !search.wasCutShort || isDeadEnd(search)) return;
  const patient =
    isSmall && problem.constraintLower.length === 0 && search.hasHessian
      ? PLAIN_TRUST_REGION
      : { method: interiorPoint };
  yield { ...patient, reason: "to go on from the best point", from: search.best.point.x, patience: LONG };
}

/** Whether most attempts have ended at the best point, as at a kink or a jump, so that patience would not help. */
function isDeadEnd({ verdicts, best }: Search): boolean {
  const isAlike = (value: number, j: number): boolean =>
    Math.abs(value - best.point.x[j]) <= 1e-7 * Math.abs(value) + 1e-12;
  const alike = verdicts.filter(({ point }) => point.x.every(isAlike));
  return 2 * alike.length > verdicts.length;
}

function firstMove({ problem, size, isSmall, hasHessian }: Search): Move {
  if (!isSmall)
    return { method: interiorPoint, reason: "the problem is large", patience: size <= MEDIUM ? NORMAL : LONG };
  const { functions, constraintLower } = problem;
  if (constraintLower.length > 0 || !hasHessian || functions.objectiveDegree !== Degree.General) {
    return { method: filterSqp, reason: "the problem is small", patience: BRIEF };
  }
  const squares = size >= 20 ? functions.residuals?.() : undefined;
  if (squares && squares.functions.constraintDegree.length * size >= COSTLY_SQUARES) {
    return { method: levenbergMarquardt, reason: "the objective is a long sum of squares", patience: NORMAL };
  }
  return { ...PLAIN_TRUST_REGION, reason: "the problem is small and has no constraints", patience: BRIEF };
}
