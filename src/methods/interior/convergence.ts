import type { StoppingTest } from "../../problem/check/stopping-test.js";
import { hasConstantObjective } from "../../problem/is-system.js";
import type { Outcome } from "../method.js";
import type { Iterate } from "./barrier-iterate.js";
import type { BarrierSolver } from "./barrier-solver.js";

/** Where no multipliers exist, the worth of the violation may never be negligible. So many tries are enough. */
const MOST_OPTIMAL_ITERATES = 5;

/**
 * Decides when to stop, and so how small μ has to get. The stopping test looks at each bound alone, but the barrier
 * keeps the objective from its optimum by the sum over all of them, so that sum must be negligible too.
 */
export class Convergence {
  /** The last iterate failed only because its violation, though within tolerance, is worth too much in the objective. */
  isViolationCostly = false;
  /** Falls whenever the least μ turns out not to be small enough. */
  private tightening = 1;
  private optimalIterates = 0;
  private closest?: { readonly iterate: Iterate; readonly error: number };

  constructor(private readonly test: StoppingTest) {}

  /** The answer, if the solver's iterate is one. Otherwise it sets the floor of the solver's μ. */
  check(solver: BarrierSolver): Outcome | undefined {
    const { test } = this;
    const { iterate, residuals, mu } = solver;
    const { multipliers } = iterate;
    const { point } = iterate.primal;
    const { tolerance } = test.tolerances;
    const allowedGap = tolerance * Math.max(test.units.objective, Math.abs(point.objective));
    this.isViolationCostly = false;
    const isFeasible = test.isFeasible(point);
    // With a constant objective every feasible point is optimal, and its multipliers are zero.
    if (isFeasible && hasConstantObjective(point)) return { reason: "converged", point };
    if (isFeasible && residuals.totalGap <= allowedGap) {
      const { error, isOptimal, isConverged } = test.assess(point, multipliers, solver.exactHessian);
      if (isOptimal) this.optimalIterates++;
      if (isConverged || (isOptimal && this.optimalIterates > MOST_OPTIMAL_ITERATES))
        return { reason: "converged", point, multipliers };
      this.isViolationCostly = isOptimal;
      if (error < (this.closest?.error ?? Infinity)) this.closest = { iterate, error };
      if (mu.value <= mu.floor && mu.isSolved(residuals)) this.tightening /= 10;
    }
    const allowedProduct = Math.min(allowedGap / Math.max(1, iterate.duals.length), tolerance * test.units.objective);
    mu.floor = (this.tightening * allowedProduct) / 10;
    return undefined;
  }

  /** What to return on giving up: the iterate that came nearest to passing, unless the last is clearly lower. */
  giveUp(last: Iterate): Outcome {
    const { test } = this;
    const closest = this.closest?.iterate ?? last;
    const { objective } = closest.primal;
    const margin = test.tolerances.tolerance * Math.max(test.units.objective, Math.abs(objective));
    const isLastLower = test.isFeasible(last.primal.point) && last.primal.objective < objective - margin;
    const { primal, multipliers } = isLastLower ? last : closest;
    return { reason: "stalled", point: primal.point, multipliers };
  }
}
