import { type ElasticModel, type ElasticStep, sumElasticStep } from "./elastic-step.js";
import type { Step, StepSolver } from "./step-solver.js";

export interface SteeringRules {
  /** δ₁: the share of the LP's decrease of the violation that the step must match. */
  readonly feasibilityShare: number;
  /** δ₂: the share of σ times that decrease by which the whole model must fall. */
  readonly modelShare: number;
  readonly penaltyGrowth: number;
}

export interface SteeredStep extends ElasticStep, Step {
  readonly penalty: number;
}

const LARGEST_PENALTY = 1e12;
/** A linearized violation below this, and below this share of the point's own, counts as none. */
const NO_VIOLATION = 1e-6;

/**
 * An ℓ1 elastic step whose penalty σ is raised until it does enough for feasibility: Chen and Dai (2016), steps 2–5,
 * after Byrd, López-Calva and Nocedal (2012). `leastViolation` gives m_LP, or undefined to abandon the step; it is
 * called only if the first step leaves some violation at an infeasible point.
 */
export function steeredStep(
  solver: StepSolver,
  model: ElasticModel,
  rules: SteeringRules,
  leastViolation: () => number | undefined,
): SteeredStep | undefined {
  const { violation } = model.point;
  const none = NO_VIOLATION * Math.min(1, violation);
  const isMet = (step: SteeredStep): boolean => step.violation <= none || step.unmetRows.every((side) => side === 0);
  const solve = (penalty: number): SteeredStep => ({ ...sumElasticStep(solver, { ...model, penalty }), penalty });

  let step = solve(model.penalty);
  // Repair: the paper leaves m_LP undefined where the LP is skipped. It is 0.
  const least = isMet(step) || violation === 0 ? 0 : leastViolation();
  if (least === undefined) return undefined;
  const attainable = violation - least;
  const isSteered = (): boolean => {
    if (step.status !== "optimal") return false;
    const gain = isMet(step) ? violation : violation - step.violation;
    const isFeasibleEnough = least <= none ? isMet(step) : gain >= rules.feasibilityShare * attainable; // Step 4, (2.8)
    // Repair: the printed steps never enforce (2.9), on which Lemma 3.3 rests.
    const required = rules.modelShare * step.penalty * attainable;
    return isFeasibleEnough && (attainable === 0 || step.predictedReduction + step.penalty * gain >= required);
  };
  while (!isSteered() && step.penalty < LARGEST_PENALTY) step = solve(rules.penaltyGrowth * step.penalty);
  return step;
}
