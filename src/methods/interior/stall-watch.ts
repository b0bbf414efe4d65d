import type { BarrierSolver } from "./barrier-solver.js";

/** Iterations in a row that may achieve nothing. */
const PATIENCE = 15;
/** Attempts in a row that may find no step. Each lowers μ, which can open a way. */
const MOST_FAILURES = 3;

/** Notices when iterations have stopped improving anything beyond rounding. */
export class StallWatch {
  private idleIterations = 0;
  private failures = 0;
  private objective = Infinity;
  private violation = Infinity;
  private error = Infinity;

  hasStalled({ iterate: { primal }, residuals }: BarrierSolver, hasMoved: boolean): boolean {
    this.failures = hasMoved ? 0 : this.failures + 1;
    const { objective, violation } = primal;
    const error = residuals.error(0);
    const hasChanged =
      !(Math.abs(objective - this.objective) <= 1e-11 * Math.abs(objective)) ||
      Math.abs(violation - this.violation) > 1e-3 * violation + 1e-9;
    if (hasChanged || error < 0.9 * this.error) {
      this.objective = objective;
      this.violation = violation;
      this.error = error;
      this.idleIterations = 0;
    }
    return ++this.idleIterations > PATIENCE || this.failures > MOST_FAILURES;
  }
}
