import { appendColumns, selectRows } from "../../linalg/sparse-blocks.js";
import { padded } from "../../linalg/symmetric-matrix.js";
import { extended, filled, norm1, normInfinity } from "../../linalg/vector.js";
import { excessAlong, rowBoundsAt, stepBoundsAt } from "./linearization.js";
import { finiteSides } from "./sides.js";
import type { Step, StepModel, StepSolver } from "./step-solver.js";

/** A quadratic model plus `penalty` times a norm of the linearized violation. The bounds on x are never relaxed. */
export interface ElasticModel extends Omit<StepModel, "rowPenalty"> {
  readonly penalty: number;
}

export interface ElasticStep extends Pick<Step, "status" | "direction" | "rowMultipliers" | "boundMultipliers"> {
  /** The norm of the linearized violation that the step leaves. */
  readonly violation: number;
}

/** With the ℓ1 norm. */
export function sumElasticStep(solver: StepSolver, model: ElasticModel): ElasticStep & Step {
  const { point, penalty, rowBounds = rowBoundsAt(point, model.constraints) } = model;
  const step = solver.solve({ ...model, rowBounds, rowPenalty: filled(point.jacobian.rows, penalty) });
  return { ...step, violation: norm1(excessAlong(point, step.direction, rowBounds)) };
}

/**
 * With the ℓ∞ norm, as one more variable t in [0, `largestViolation`] that relaxes each side of each row.
 * `multiplierSum` adds up the multipliers of the sides, which on an equality may cancel in `rowMultipliers`.
 */
export function maxElasticStep(
  solver: StepSolver,
  model: ElasticModel,
  largestViolation = Infinity,
): ElasticStep & { readonly multiplierSum: number } {
  const { point, hessian, radius, penalty, rowBounds = rowBoundsAt(point, model.constraints) } = model;
  const size = point.x.length;
  // The problem's own sides, so that the pattern stays the same whichever `rowBounds` leaves out.
  const sides = finiteSides(point.problem.constraintLower, point.problem.constraintUpper);
  const { lower, upper } = stepBoundsAt(point, radius);
  const step = solver.solveProgram({
    hessian: hessian && padded(hessian, size + 1),
    gradient: extended(model.gradient ?? point.gradient, size + 1, penalty),
    matrix: appendColumns(
      selectRows(
        point.jacobian,
        sides.map(({ index }) => index),
      ),
      1,
      () => 0,
      sides.map(({ sign }) => sign),
    ),
    rowLower: Float64Array.from(sides, ({ index, sign }) => (sign > 0 ? rowBounds.rowLower[index] : -Infinity)),
    rowUpper: Float64Array.from(sides, ({ index, sign }) => (sign < 0 ? rowBounds.rowUpper[index] : Infinity)),
    lower: extended(lower, size + 1, 0),
    upper: extended(upper, size + 1, largestViolation),
  });
  const rowMultipliers = new Float64Array(point.jacobian.rows);
  for (let k = 0; k < sides.length; k++) rowMultipliers[sides[k].index] += step.rowMultipliers[k];
  return {
    status: step.status,
    direction: step.direction.slice(0, size),
    rowMultipliers,
    boundMultipliers: step.boundMultipliers.slice(0, size),
    violation: step.direction[size],
    multiplierSum: norm1(step.rowMultipliers),
  };
}

/** A norm of the violation, and the subproblem that goes with it. */
export interface ViolationNorm {
  of(excess: Float64Array): number;
  step(solver: StepSolver, model: ElasticModel): ElasticStep;
}

export const VIOLATION_NORMS: Readonly<Record<"sum" | "max", ViolationNorm>> = {
  sum: { of: norm1, step: sumElasticStep },
  max: { of: normInfinity, step: maxElasticStep },
};

/** The LP for the least linearized violation within an ℓ∞ trust region. */
export function leastViolationModel(point: StepModel["point"], radius: number): ElasticModel {
  return { point, radius, gradient: new Float64Array(point.x.length), penalty: 1 };
}
