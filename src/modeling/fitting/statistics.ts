import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { allFinite, dot } from "../../linalg/vector.js";
import { type InverseCurvature, invertCurvature } from "./covariance.js";
import { explainedShare } from "./lack-of-fit.js";
import { effectiveSquares, type ScaledLoss } from "./losses.js";
import type { Observations } from "./residual-block.js";
import { criticalValue } from "./student.js";
import type { FitStatistics } from "./types.js";

/** A fit at its answer. The residuals and their Jacobian are weighted, and no loss has been applied. */
export interface Answer {
  readonly x: Float64Array;
  readonly names: readonly string[];
  readonly observations: Observations;
  /** Without the rows that have no weight. */
  readonly residuals: Float64Array;
  readonly jacobian: SparseMatrix;
  readonly isExact: boolean;
  /** Whether a parameter's bounds are equal. */
  readonly isFixed: readonly boolean[];
  /** Whether it is on a bound, as a fixed one is. */
  readonly isHeld: readonly boolean[];
  readonly robust?: ScaledLoss;
}

/** The least singular value of the scaled Jacobian that is not its own error. */
const RESOLUTION = { exact: 1e-12, differences: 1e-8 };
/** Parameters are barely told apart if the others multiply their standard errors by more than this. */
const LARGE_INFLATION = 1000;

export function fitStatistics(answer: Answer, confidence: number, hasAbsoluteWeights: boolean): FitStatistics {
  const { x, residuals, jacobian, isFixed, isHeld, robust } = answer;
  const inverse = allFinite(jacobian.values)
    ? invertCurvature(jacobian, isHeld, answer.isExact ? RESOLUTION.exact : RESOLUTION.differences)
    : undefined;
  const degreesOfFreedom = Math.max(0, residuals.length - (inverse?.rank ?? x.length));
  const squares = dot(residuals, residuals);
  const spread = degreesOfFreedom > 0 ? (robust ? effectiveSquares(residuals, robust) : squares) : Number.NaN;
  const variance = hasAbsoluteWeights ? 1 : spread / degreesOfFreedom;
  const entry = (i: number, j: number): number => {
    if (isFixed[i] || isFixed[j]) return 0;
    if (!inverse || isHeld[i] || isHeld[j]) return Number.NaN;
    if (inverse.isUndetermined[i] || inverse.isUndetermined[j]) return i === j ? Infinity : Number.NaN;
    return variance * inverse.matrix[i][j];
  };
  const covariance = isHeld.map((_, i) => isHeld.map((_, j) => entry(i, j)));
  const standardErrors = covariance.map((row, j) => Math.sqrt(row[j]));
  const critical = criticalValue(confidence, hasAbsoluteWeights ? Infinity : degreesOfFreedom);
  const warnings = inverse ? warningsOf(answer, inverse, standardErrors) : [];
  if (degreesOfFreedom === 0 && !hasAbsoluteWeights) {
    warnings.push("There are no more points than parameters, so the errors cannot be estimated.");
  }
  return {
    standardErrors,
    covariance,
    confidence,
    confidenceIntervals: standardErrors.map((error, j) => [x[j] - critical * error, x[j] + critical * error]),
    degreesOfFreedom,
    residualDeviation: Math.sqrt(spread / degreesOfFreedom),
    rSquared: explainedShare(residuals, answer.observations),
    ...(robust && { lossScale: robust.scale }),
    warnings,
  };
}

function warningsOf(
  { x, names, isFixed, isHeld }: Answer,
  { matrix, isUndetermined, norms }: InverseCurvature,
  standardErrors: readonly number[],
): string[] {
  const those = (test: (j: number) => boolean): string[] => names.filter((_, j) => test(j));
  const idle = those((j) => isUndetermined[j] && norms[j] === 0);
  const tangled = those((j) => isUndetermined[j] && norms[j] > 0);
  const vague = those(
    (j) =>
      !isUndetermined[j] && Math.sqrt(matrix[j][j]) * norms[j] > LARGE_INFLATION && standardErrors[j] > Math.abs(x[j]),
  );
  return [
    idle.length > 0 && `The data say nothing about ${listed(idle)}: a small change has no effect on the model.`,
    tangled.length > 0 && `The data cannot tell ${listed(tangled)} apart: other values fit just as well.`,
    vague.length > 1 && `The data can barely tell ${listed(vague)} apart: very different values fit nearly as well.`,
    ...those((j) => isHeld[j] && !isFixed[j]).map(
      (name) => `${name} is on a bound. It has no standard error, and the others take it as fixed.`,
    ),
  ].filter((warning) => warning !== false);
}

function listed(names: readonly string[]): string {
  return names.length === 1 ? names[0] : `${names.slice(0, -1).join(", ")} and ${names[names.length - 1]}`;
}
