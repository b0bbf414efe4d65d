import { axisOf, coneMask, projectOntoCones, radialDot } from "../../linalg/cone.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { normInfinity } from "../../linalg/vector.js";
import type { Point } from "../point.js";
import type { Multipliers } from "../problem.js";

/** What one unit of the user's problem measures in a scaled one. Absent vectors mean all ones. */
export interface Units {
  readonly objective: number;
  readonly constraints?: Float64Array;
  readonly variables?: Float64Array;
}

export const USER_UNITS: Units = { objective: 1 };

/** How far a point is from the first-order conditions, in the user's units. docs/statuses.md has the formulas. */
export interface Optimality {
  readonly violation: number;
  readonly stationarity: number;
  readonly complementarity: number;
  /** The multipliers these figures hold for: the given ones without impossible signs, and those of the bounds. */
  readonly multipliers: Multipliers;
}

/**
 * The share of a sum's terms that counts towards its scale however much they cancel. At a tolerance of 1e-6 it
 * forgives an error of 1e-13 of the terms, which rounding alone can cause.
 */
const ROUNDING_SHARE = 1e-7;
/** A variable that has run away is so coarsely rounded that this would forgive any slope, so it counts as this big. */
const LARGEST_FORGIVEN = 1e8;

/**
 * Measures a minimization problem's point. With the Lagrangian's `hessian`, a gradient no larger than the change
 * that rounding x would cause is forgiven.
 */
export function measureOptimality(
  point: Point,
  constraintMultipliers: Float64Array,
  units: Units = USER_UNITS,
  hessian?: SymmetricMatrix,
  gradientTerms?: Float64Array,
): Optimality {
  const { x, gradient, constraints, problem } = point;
  const { rowStart, columnIndex, values } = point.jacobian;
  const objectiveSize = Math.max(units.objective, Math.abs(point.objective));

  // A multiplier and its slack are complementary if their product, a change of the objective, is small; or if the
  // slack is small and the product is small beside the objective.
  const slackError = (multiplier: number, slack: number, boundSize: number): number => {
    const product = Math.abs(multiplier) * Math.max(0, slack);
    return Math.min(product / units.objective, Math.max(slack / boundSize, product / objectiveSize));
  };

  let complementarity = 0;
  const rowMultipliers = projectOntoCones(constraintMultipliers.slice(), problem.cones);
  const isInCone = problem.cones && coneMask(constraints.length, problem.cones);
  const residual = gradient.slice();
  const termSize = new Float64Array(x.length);
  for (let i = 0; i < constraints.length; i++) {
    const multiplier = rowMultipliers[i];
    const bound = multiplier > 0 ? problem.constraintLower[i] : problem.constraintUpper[i];
    if (multiplier === 0 || !(Number.isFinite(bound) || isInCone?.[i]) || !Number.isFinite(multiplier)) {
      rowMultipliers[i] = 0;
      continue;
    }
    let rowSize = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = columnIndex[k];
      residual[j] -= multiplier * values[k];
      termSize[j] += Math.abs(multiplier * values[k]);
      rowSize += Math.abs(values[k] * x[j]);
    }
    if (problem.constraintLower[i] === problem.constraintUpper[i] || isInCone?.[i]) continue;
    const slack = Math.sign(multiplier) * (constraints[i] - bound) - 1e-14 * rowSize;
    const boundSize = Math.max(units.constraints?.[i] ?? 1, Math.abs(bound));
    complementarity = Math.max(complementarity, slackError(multiplier, slack, boundSize));
  }

  for (const cone of problem.cones ?? []) {
    // A cone's slack is measured along its multipliers: yᵀc/yₙ.
    const axis = axisOf(cone);
    const [multiplier, height] = [rowMultipliers[axis], constraints[axis]];
    if (multiplier === 0) continue;
    const slack = height * (1 - 1e-14) + radialDot(rowMultipliers, constraints, cone) / multiplier;
    const size = Math.max(units.constraints?.[axis] ?? 1, height);
    complementarity = Math.max(complementarity, slackError(multiplier, slack, size));
  }

  let stationarity = 0;
  const gradientSize = normInfinity(gradient);
  const sensitivity =
    hessian &&
    absoluteProduct(
      hessian,
      x.map((value) => Math.min(Math.abs(value), LARGEST_FORGIVEN)),
    );
  const boundMultipliers = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    if (residual[j] === 0) continue;
    const variableUnit = units.variables?.[j] ?? 1;
    const unit = units.objective / variableUnit;
    // Each entry has its own scale, so that one huge slope cannot excuse the others. The caps keep huge multipliers
    // that cancel each other, and huge curvature, from excusing everything.
    const scale = Math.max(
      unit,
      Math.min(Math.max(Math.abs(gradient[j]), termSize[j]), gradientSize),
      Math.min(ROUNDING_SHARE * termSize[j], 1e3 * Math.max(unit, gradientSize)),
      sensitivity ? Math.min(ROUNDING_SHARE * sensitivity[j], 1e6 * unit) || 0 : 0,
      gradientTerms && gradientTerms[j] < Infinity ? gradientTerms[j] : 0,
    );
    const errorIfFree = Math.abs(residual[j]) / scale;
    const bound = residual[j] > 0 ? problem.lower[j] : problem.upper[j];
    const errorIfHeld = Number.isFinite(bound)
      ? slackError(residual[j], Math.abs(x[j] - bound), Math.max(variableUnit, Math.abs(bound)))
      : Infinity;
    if (errorIfHeld < errorIfFree) {
      boundMultipliers[j] = residual[j];
      complementarity = Math.max(complementarity, errorIfHeld);
    } else {
      stationarity = Math.max(stationarity, errorIfFree);
    }
  }

  return {
    violation: measureViolation(point, units),
    stationarity,
    complementarity,
    multipliers: { constraints: rowMultipliers, bounds: boundMultipliers },
  };
}

/** The largest violation of a constraint, in the user's units. */
export function measureViolation({ excess }: Point, units: Units): number {
  let violation = 0;
  for (let i = 0; i < excess.length; i++) {
    violation = Math.max(violation, Math.abs(excess[i]) / (units.constraints?.[i] ?? 1));
  }
  return violation;
}

/** |H|·|x|: how much each entry of the gradient can change under a relative change of x. */
export function absoluteProduct({ lower, outer, outerWeights }: SymmetricMatrix, x: Float64Array): Float64Array {
  const product = new Float64Array(x.length);
  for (let i = 0; i < lower.rows; i++) {
    for (let k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
      const j = lower.columnIndex[k];
      product[i] += Math.abs(lower.values[k] * x[j]);
      if (j !== i) product[j] += Math.abs(lower.values[k] * x[i]);
    }
  }
  for (let row = 0; row < outer.rows; row++) {
    const [start, end] = [outer.rowStart[row], outer.rowStart[row + 1]];
    let size = 0;
    for (let k = start; k < end; k++) size += Math.abs(outerWeights[row] * outer.values[k] * x[outer.columnIndex[k]]);
    for (let k = start; k < end; k++) product[outer.columnIndex[k]] += size * Math.abs(outer.values[k]);
  }
  return product;
}
