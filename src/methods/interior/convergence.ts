import type { StoppingTest } from "../../problem/check/stopping-test.js";
import type { BarrierSolver } from "./barrier-solver.js";

/** The share of the tolerance that the barrier may cost the objective. */
const GAP_SHARE = 0.1;

/**
 * Decides when to stop, and so how small μ has to get. The stopping test looks at each bound alone, but the barrier
 * keeps the objective from its optimum by the sum over all of them, so that sum must be negligible too.
 */
export class Convergence {
  /** Falls whenever the least μ turns out not to be small enough. */
  private tightening = 1;

  constructor(private readonly test: StoppingTest) {}

  /** Also sets the floor of the solver's μ. */
  isReached(solver: BarrierSolver): boolean {
    const { test } = this;
    const { iterate, residuals, mu } = solver;
    const { point } = iterate.primal;
    const { tolerance } = test.tolerances;
    const allowedGap = GAP_SHARE * tolerance * Math.max(test.units.objective, Math.abs(point.objective));
    if (residuals.totalGap <= allowedGap && test.isFeasible(point)) {
      if (test.assess(point, iterate.multipliers, solver.exactHessian).isConverged) return true;
      if (mu.value <= mu.floor && mu.isSolved(residuals)) this.tightening /= 10;
    }
    const allowedProduct = Math.min(allowedGap / Math.max(1, iterate.duals.length), tolerance * test.units.objective);
    mu.floor = (this.tightening * allowedProduct) / 10;
    return false;
  }
}
