import { multiply } from "../../linalg/sparse-matrix.js";
import { allFinite, combine } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Step, StepModel, StepSolver } from "../../subproblems/sqp/step-solver.js";
import type { Trial } from "../filter/filter.js";

export interface Candidate {
  readonly point: Point;
  readonly step: Step;
  readonly trial: Trial;
}

export interface CorrectedSearch {
  /** The QP's point and then each correction. Only the last can be acceptable. */
  readonly candidates: readonly Candidate[];
  readonly accepted?: Candidate;
  /** The ratio of the last two violations; 0 without a correction. */
  readonly contraction: number;
}

export interface CorrectionRules {
  readonly correctionLimit: number;
  /** Corrections end once one fails to shrink the violation by this factor. */
  readonly contractionLimit: number;
  /** A smaller violation is not worth correcting. */
  readonly smallViolation: number;
}

/** The same model with c replaced by c(x + d) − A·d, which makes up for the constraints' curvature along d. */
export function correctedModel(model: StepModel, trial: Point, direction: Float64Array): StepModel {
  return { ...model, constraints: combine(trial.constraints, -1, multiply(model.point.jacobian, direction)) };
}

/** Tries a step, and then second-order corrections of it for as long as they converge (Fletcher and Leyffer 2002). */
export function searchWithCorrections(
  solver: StepSolver,
  model: StepModel,
  firstStep: Step,
  judge: (point: Point) => Trial,
  rules: CorrectionRules,
): CorrectedSearch {
  const candidates: Candidate[] = [];
  let contraction = 0;
  for (let step = firstStep; step.status === "optimal"; ) {
    const point = model.point.moved(step.direction);
    const candidate = { point, step, trial: judge(point) };
    const { violation, rejection } = candidate.trial;
    if (candidates.length > 0) contraction = violation / candidates[candidates.length - 1].trial.violation;
    candidates.push(candidate);
    if (!rejection) return { candidates, accepted: candidate, contraction };

    // The judge's measure may leave rows out, as in phase I, so it does not tell whether all are finite.
    const isWorthCorrecting = violation > rules.smallViolation && allFinite(point.constraints);
    if (!isWorthCorrecting || contraction > rules.contractionLimit || candidates.length > rules.correctionLimit) break;
    step = solver.solve(correctedModel(model, point, step.direction));
  }
  return { candidates, contraction };
}

/** The radius after such a search: halved below the step on failure, and doubled after a good step that reached it. */
export function radiusAfter({ accepted, contraction }: CorrectedSearch, step: Step, radius: number): number {
  if (!accepted) return Math.min(radius, step.length) / 2;
  return accepted.step.reachesRadius && contraction < 0.1 ? 2 * radius : radius;
}
