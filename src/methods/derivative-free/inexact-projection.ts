import { type RestorationOutcome, restoreByLeastNorm } from "../../globalization/restoration/least-norm-restoration.js";
import { allFinite } from "../../linalg/vector.js";
import type { StoppingTest } from "../../problem/check/stopping-test.js";
import { Point } from "../../problem/point.js";
import { perturbed } from "../../problem/start.js";
import type { StepSolver } from "../../subproblems/sqp/step-solver.js";
import { Random } from "../../support/random.js";

const MOST_STEPS = 500;

/** A point nearby whose largest violation is below the target: (48) of Ferreira et al. (2017). f is never evaluated. */
export function projectInexactly(
  from: Point,
  target: number,
  solver: StepSolver,
  test: StoppingTest,
): RestorationOutcome {
  const { problem } = from;
  const descend = (start: Point): RestorationOutcome => {
    let point = start;
    if (!allFinite(point.constraints) || !point.isDifferentiable) return { point, isRestored: false };
    const steps = restoreByLeastNorm(point, solver, test, (z) => z.largestViolation < target, false);
    for (let count = 0; count < MOST_STEPS; count++) {
      const next = steps.next();
      if (next.done) return next.value;
      point = next.value.accepted?.point ?? point;
    }
    return { point, isRestored: false };
  };
  const found = descend(from);
  // A stationary point of the violation may be a maximum or a saddle.
  if (!found.isRestored && !test.isFeasible(found.point)) {
    const second = descend(new Point(problem, perturbed(found.point.x, problem, 0.01, new Random(1))));
    if (second.isRestored) return second;
  }
  return found;
}
