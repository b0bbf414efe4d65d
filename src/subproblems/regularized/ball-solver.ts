import type { ModelStep, StepControl } from "./step-control.js";

/** How large a share of ‖g‖ the model's gradient may be at a step of this length. */
export type InnerRule = (length: number) => number;

/** Steps of one model gᵀs + ½sᵀBs under a Euclidean control. Work is shared between calls, as after a rejection. */
export interface BallSolver {
  solve(control: StepControl, rule: InnerRule): ModelStep;
  /** Looks in all directions, not only those that g leads to. Later steps make use of what it finds. */
  hasNegativeCurvature(): boolean;
}
