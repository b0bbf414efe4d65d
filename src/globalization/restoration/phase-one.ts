import { Degree } from "../../expression/functions.js";
import { multiply } from "../../linalg/sparse-matrix.js";
import { allFinite, clamp, isNegligible } from "../../linalg/vector.js";
import type { StoppingTest } from "../../problem/check/stopping-test.js";
import type { Point } from "../../problem/point.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import type { Step, StepModel, StepSolver } from "../../subproblems/sqp/step-solver.js";
import { CornerFilter, type CornerMargins } from "../filter/corner-filter.js";
import type { Measures, Trial } from "../filter/filter.js";
import {
  type CorrectedSearch,
  type CorrectionRules,
  radiusAfter,
  searchWithCorrections,
} from "../trust-region/corrected-search.js";
import { SMALLEST_RADIUS } from "../trust-region/radius.js";

/** filterSQP's own constants. */
export const PHASE_ONE_RULES: CornerMargins & CorrectionRules = {
  violationShare: 0.99,
  reductionShare: 0.25,
  penaltyShare: 1e-4,
  correctionLimit: 20,
  contractionLimit: 0.25,
  smallViolation: 1e-6,
};

export interface PhaseOneParts {
  readonly test: StoppingTest;
  /** Not those of the main phase: these two remember the problem of least violation. */
  readonly solver: StepSolver;
  readonly curvature: Curvature;
  readonly rules: CornerMargins & CorrectionRules;
  /** What the caller asks of a point besides a consistent QP. */
  readonly isRestored: (point: Point) => boolean;
}

export interface PhaseOneState {
  readonly point: Point;
  readonly radius: number;
  /** Those of (F), with ±1 on the rows of J. */
  readonly multipliers: Float64Array;
  /** h_J as the objective, and h_J⊥ as the violation. */
  readonly measures: Measures;
}

export interface PhaseOneIteration extends PhaseOneState {
  readonly step: Step;
  readonly search: CorrectedSearch;
  readonly filter: readonly Measures[];
}

export interface PhaseOneOutcome extends PhaseOneState {
  readonly reason: "restored" | "infeasible" | "stalled";
}

/**
 * Feasibility restoration by Fletcher and Leyffer (filterSQP manual, §2.2). The rows that the QP cannot meet form J,
 * and SQP with its own filter is applied to (F): minimize the violation of J subject to the other rows, J⊥.
 * The objective is never evaluated.
 */
export function* phaseOne(
  start: Point,
  startRadius: number,
  { test, solver, curvature, rules, isRestored }: PhaseOneParts,
): Generator<PhaseOneIteration, PhaseOneOutcome, undefined> {
  const gradient = new Float64Array(start.x.length);
  // Linear rows that are met stay so. Any others are elastic, or the LP might have no solution within the radius.
  const elasticPenalty = Float64Array.from(start.problem.functions.constraintDegree, (degree, i) =>
    degree === Degree.Linear && Math.abs(start.excess[i]) <= rules.smallViolation ? Infinity : 1,
  );
  const filter = new CornerFilter(Math.max(100, 1.25 * start.violation), rules);
  let point = start;
  let radius = startRadius;
  let feasibleIterations = 0;
  let sides: Int8Array | undefined;
  let multipliers: Float64Array | undefined;

  for (;;) {
    // J is renewed at every iteration, by the LP that minimizes the ℓ1 violation.
    const least = solver.solve({ point, radius, gradient, rowPenalty: elasticPenalty });
    const unmet = least.unmetRows;
    const isConsistent = least.status === "optimal" && !unmet.some((side) => side !== 0);
    const isNewSplit = sides?.some((side, i) => side !== unmet[i]) ?? false;
    sides = unmet;
    const estimate: Float64Array = multipliers && !isNewSplit ? multipliers : least.rowMultipliers;
    multipliers = estimate.map((value, i) => (unmet[i] === 0 ? value : -unmet[i]));
    const measures = split(point.excess, unmet);
    const state = { point, radius, multipliers, measures };
    if (isConsistent && point !== start && isRestored(point)) return { ...state, reason: "restored" };
    // The manual's exit 4: feasible to the tolerance, and yet the QP is inconsistent.
    feasibleIterations = test.isFeasible(point) ? feasibleIterations + 1 : 0;
    if (feasibleIterations > PATIENCE_WHEN_FEASIBLE) return { ...state, reason: "stalled" };

    const rowPenalty = Float64Array.from(unmet, (side) => (side === 0 ? Infinity : 1));
    const model: StepModel = { point, radius, gradient, rowPenalty, hessian: curvature.at(point, multipliers, 0) };
    const solved = solver.solve(model);
    const step = solved.status === "optimal" ? solved : least;
    const predicted =
      measures.objective - split(linearizedExcess(point, step.direction), unmet).objective + step.predictedReduction;
    // A QP that still predicts a gain has found negative curvature: the point is then no minimum of the violation.
    if (predicted <= 1e-6 * point.violation && test.isLocallyInfeasible(point, step.rowMultipliers)) {
      return { ...state, multipliers: step.rowMultipliers, reason: "infeasible" };
    }
    if (isNegligible(step.direction, point.x) || radius < SMALLEST_RADIUS) {
      return { ...state, multipliers: step.rowMultipliers, reason: test.isFeasible(point) ? "stalled" : "infeasible" };
    }

    // The entries were measured with another J, so they must not block the iterate.
    if (isNewSplit) filter.makeRoomFor(measures);
    filter.enter(measures, predicted, step.rowMultipliers);
    const judge = (trial: Point): Trial => {
      const pair = split(trial.excess, unmet);
      const rejection = filter.objection(pair) ?? (allFinite(trial.jacobian.values) ? undefined : "undefined");
      return { ...pair, rejection };
    };
    const search = searchWithCorrections(solver, model, step, judge, rules);
    radius = radiusAfter(search, step, radius);
    if (search.accepted) {
      point = search.accepted.point;
      multipliers = search.accepted.step.rowMultipliers;
    }
    yield { point, radius, multipliers, measures: split(point.excess, unmet), step, search, filter: filter.entries };
  }
}

const PATIENCE_WHEN_FEASIBLE = 10;

function split(excess: Float64Array, unmet: Int8Array): Measures {
  const measures = { objective: 0, violation: 0 };
  for (let i = 0; i < excess.length; i++) measures[unmet[i] === 0 ? "violation" : "objective"] += Math.abs(excess[i]);
  return measures;
}

function linearizedExcess({ problem, constraints, jacobian }: Point, direction: Float64Array): Float64Array {
  return multiply(jacobian, direction).map((change, i) => {
    const value = constraints[i] + change;
    return value - clamp(value, problem.constraintLower[i], problem.constraintUpper[i]);
  });
}
