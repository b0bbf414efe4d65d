import { symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { extended } from "../../linalg/vector.js";
import { Interruption } from "../../problem/budget.js";
import type { Result } from "../../problem/result.js";
import { Driver } from "../../solver/driver.js";
import { SOLVE_OPTIONS, type SolveOptions } from "../../solver/options.js";
import { withWarmStart } from "../../solver/prepare.js";
import { runToEnd } from "../../solver/solve.js";
import { isSemidefinite } from "../../subproblems/kkt/semidefinite.js";
import { finiteVector } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { resolveOptions } from "../../support/option-schema.js";
import { readConicProblem } from "./conic-problem.js";
import type { ConicProblem } from "./types.js";

/**
 * Minimizes a convex quadratic gᵀx + ½xᵀGx over second-order cones, with linear equalities if any. In the result,
 * `multipliers.bounds` holds the duals of the cones, one for each variable, and `multipliers.constraints` those of
 * the equalities.
 *
 * @example
 * ```ts
 * import { solveConic } from "tamis";
 *
 * // The point of the cone ‖(x₀, x₁)‖ ≤ x₂ that is nearest to (3, 4, 1).
 * const result = solveConic({
 *   quadratic: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   linear: [-3, -4, -1],
 *   cones: [3],
 * });
 * console.log(result.x); // [1.8, 2.4, 3]
 * console.log(result.multipliers.bounds); // [-1.2, -1.6, 2]
 * ```
 */
export function solveConic(problem: ConicProblem, options?: SolveOptions): Result {
  const { warmStart, constraintScale, onIteration } = resolveOptions(SOLVE_OPTIONS, options, "options");
  const { problem: stated, quadratic, members } = readConicProblem(problem);
  const rows = stated.constraintLower.length;
  const equalities = rows - members.length;

  // Inside, each variable of a cone has a row of its own. The caller sees only the equalities.
  const guess = warmStart && withWarmStart({ ...stated, constraintLower: new Float64Array(equalities) }, warmStart);
  const { constraints = new Float64Array(equalities), bounds } = guess?.startMultipliers ?? {};
  const driver = new Driver(
    { ...stated, isConvex: true },
    {
      ...options,
      warmStart: guess && {
        x: guess.start,
        multipliers: { constraints: [...constraints, ...members.map((j) => bounds?.[j] ?? 0)] },
      },
      constraintScale:
        constraintScale && extended(finiteVector(constraintScale, "options.constraintScale", equalities), rows, 1),
      onIteration:
        onIteration &&
        ((progress) => onIteration({ ...progress, multipliers: progress.multipliers.slice(0, equalities) })),
    },
  );
  try {
    if (!isSemidefinite(symmetricFromLower(quadratic), driver.budget.checkpoint)) {
      throw new TamisError(
        "problem.quadratic has a negative eigenvalue, so the objective is not convex. " +
          "For a local minimum, state the problem with model() and its cone().",
      );
    }
  } catch (error) {
    if (!(error instanceof Interruption)) throw error; // The solve meets the same limit at its start.
  }

  const result = runToEnd(driver.run());
  const duals = result.multipliers.constraints.splice(equalities);
  for (const [k, j] of members.entries()) result.multipliers.bounds[j] = duals[k];
  result.constraints.length = equalities;
  for (const culprit of result.culprits) {
    if (culprit.kind !== "constraint" || culprit.index < equalities) continue;
    [culprit.kind, culprit.index] = ["variable", members[culprit.index - equalities]];
  }
  return result;
}
