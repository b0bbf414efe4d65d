import type { BarrierSolver } from "./barrier-solver.js";

/** Iterations in a row that may achieve nothing. */
const PATIENCE = 15;
/** After this many of them, the steps are damped. */
const UNDAMPED_ITERATIONS = 5;
/** Attempts in a row that may find no step. Each lowers μ, which can open a way. */
const MOST_FAILURES = 3;

/** Notices when iterations have stopped improving anything beyond rounding. */
export class BarrierStallWatch {
  private idleIterations = 0;
  private failures = 0;
  private objective = Infinity;
  private violation = Infinity;
  private error = Infinity;

  /** Call it once for each attempt at a step. */
  observe({ iterate: { primal }, residuals }: BarrierSolver, hasMoved: boolean): void {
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
    this.idleIterations++;
    this.failures = hasMoved ? 0 : this.failures + 1;
  }

  get hasStalled(): boolean {
    return this.idleIterations > PATIENCE || this.failures > MOST_FAILURES;
  }

  /**
   * A least δ_w for the next step. Where the objective is flat along a curved valley, the barrier drives the iterates
   * along it and they never settle on its floor. A growing shift stops the drift.
   */
  get leastShift(): number {
    const excess = this.idleIterations - UNDAMPED_ITERATIONS;
    return excess > 0 ? 1e-8 * 10 ** excess : 0;
  }
}
