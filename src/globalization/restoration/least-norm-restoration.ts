import { appendColumns } from "../../linalg/sparse-blocks.js";
import { identityMatrix } from "../../linalg/symmetric-matrix.js";
import { allFinite, extended, filled, isNegligible, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import type { StoppingTest } from "../../problem/check/stopping-test.js";
import type { Point } from "../../problem/point.js";
import { excessAlong, rowBoundsAt, stepBoundsAt } from "../../subproblems/sqp/linearization.js";
import type { StepSolver } from "../../subproblems/sqp/step-solver.js";
import type { PointSearch } from "../line-search/point-search.js";
import { searchPoints } from "../line-search/point-search.js";

export interface RestorationOutcome {
  readonly point: Point;
  /** Otherwise the violation can be lowered no further. */
  readonly isRestored: boolean;
}

/** The least and the ample share of the predicted decrease of the violation. */
const ACCEPTABLE_SHARE = 1e-4;
const AMPLE_SHARE = 0.5;
const DAMPING_DECAY = 0.2;
/** The damping that an inconsistent linearization starts from, relative to the Jacobian's largest entry squared. */
const FIRST_DAMPING = 1e-8;
/** The longest step, relative to 1 + ‖x‖∞. A nearly inconsistent linearization would throw x far away. */
const REACH = 10;
/** The weight in ‖d‖² of a variable that seems to enter the constraints linearly, and so needs no damping. */
const LINEAR_WEIGHT = 1e-4;
const MOST_TRIALS = 100;

/**
 * Lowers ‖violation‖₂ within the bounds by Levenberg–Marquardt steps until `isRestored`, and yields each search.
 * The damping μ starts at 0, so the first trial is the shortest step that meets the linearized constraints.
 * The objective's value is not used, except that it must be defined if `needsObjective`.
 */
export function* restoreByLeastNorm(
  start: Point,
  solver: StepSolver,
  test: StoppingTest,
  isRestored: (point: Point) => boolean,
  needsObjective = true,
): Generator<PointSearch, RestorationOutcome, undefined> {
  const size = start.x.length;
  const rows = start.excess.length;
  const hessian = identityMatrix(size + rows);
  const gradient = new Float64Array(size + rows);
  let point = start;
  let damping = 0;
  let predicted = 0;

  // min ½‖d‖² + ½‖u‖² subject to the constraints on c + J·d + √μ·u.
  function* probes(violation: number): Generator<{ point: Point; length: number }> {
    const { lower, upper } = stepBoundsAt(point);
    const bounds = {
      ...rowBoundsAt(point),
      lower: extended(lower, size + rows, -Infinity),
      upper: extended(upper, size + rows, Infinity),
    };
    const leastDamping = FIRST_DAMPING * normInfinity(point.jacobian.values) ** 2;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const matrix = appendColumns(point.jacobian, rows, (i) => i, filled(rows, Math.sqrt(damping)));
      const step = solver.solveProgram({ hessian, gradient, matrix, ...bounds });
      if (step.status !== "optimal" || !allFinite(step.direction)) {
        damping = Math.max(100 * damping, leastDamping);
        continue;
      }
      const whole = step.direction.subarray(0, size);
      const direction = scaled(Math.min(1, (REACH * (1 + normInfinity(point.x))) / normInfinity(whole)), whole);
      predicted = violation - norm2(excessAlong(point, direction));
      if (isNegligible(direction, point.x) || !(predicted > 0)) return;
      yield { point: point.moved(direction), length: 1 };
      damping += violation / norm2(step.rowMultipliers); // With one row this halves the step.
      if (!(damping < Infinity)) return;
    }
  }

  while (point.violation > 0 && !test.isLocallyInfeasible(point, scaled(-1, point.excess))) {
    const before = norm2(point.excess);
    const search = searchPoints(probes(before), (probe) => {
      const violation = norm2(probe.point.excess);
      const isLower = before - violation >= ACCEPTABLE_SHARE * predicted;
      const objective = needsObjective ? undefined : 0;
      return { violation, objective, rejection: isLower ? undefined : "no progress", type: "restore" };
    });
    if (!search.accepted) break;
    weighByLinearity(point, search.accepted.point, hessian.lower.values);
    point = search.accepted.point;
    if (before - search.accepted.violation >= AMPLE_SHARE * predicted) damping *= DAMPING_DECAY;
    const isDone = isRestored(point);
    yield search;
    if (isDone) return { point, isRestored: true };
  }
  return { point, isRestored: false };
}

/** Sets a weight per variable: 1 if its column of the Jacobian differs between the points, and a small one if not. */
function weighByLinearity({ jacobian }: Point, next: Point, weights: Float64Array): void {
  weights.fill(LINEAR_WEIGHT, 0, jacobian.columns);
  jacobian.values.forEach((value, k) => {
    if (Math.abs(next.jacobian.values[k] - value) > 1e-6 * Math.abs(value)) weights[jacobian.columnIndex[k]] = 1;
  });
}
