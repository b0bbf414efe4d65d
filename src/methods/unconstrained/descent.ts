import { roundingNoise } from "../../globalization/reduction-ratio.js";
import { isProgressBelowRounding } from "../../globalization/rounding.js";
import { equal, norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { projectedGradient } from "../../subproblems/box/box-solver.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import { LazyHessian, type ModelHessian } from "../../subproblems/regularized/model-hessian.js";
import type { Iteration, MethodContext, Outcome } from "../method.js";

/** Steps in a row that may promise nothing above rounding error and reach no smaller gradient. */
const MOST_IDLE_STEPS = 12;
const NO_MULTIPLIERS = new Float64Array(0);

/** The iterate of a method without constraints, its model, and the tests for stopping that all such methods share. */
export class Descent<Solver extends { hasNegativeCurvature(): boolean }> {
  point: Point;
  private readonly curvature: Curvature;
  private model?: { readonly hessian: ModelHessian; readonly solver: Solver };
  private error: number;
  private idleSteps = 0;
  private leastGradient = Infinity;

  constructor(
    private readonly context: MethodContext,
    private readonly createSolver: (hessian: ModelHessian, point: Point) => Solver,
  ) {
    this.curvature = context.curvature();
    this.point = context.start();
    this.error = this.measure();
  }

  /** The step solver of the model at the iterate. */
  get solver(): Solver {
    if (!this.model) {
      const hessian = new LazyHessian(this.curvature, this.point, NO_MULTIPLIERS);
      this.model = { hessian, solver: this.createSolver(hessian, this.point) };
    }
    return this.model.solver;
  }

  moveTo(point: Point): void {
    this.point = point;
    this.model = undefined;
    this.error = this.measure();
  }

  /** Whether the iterate passes the final check's test and, if `needsConvexity`, shows no negative curvature. */
  isConverged(needsConvexity: boolean): boolean {
    const { tolerance } = this.context.test.tolerances;
    // Huge curvature can put the tolerance out of reach of every x that can be represented. The test knows.
    if (this.error > tolerance && this.idleSteps > 0 && this.solver) this.error = this.measure();
    if (this.error > tolerance) return false;
    return !(needsConvexity && this.curvature.isExact && this.solver.hasNegativeCurvature());
  }

  /** To be asked once for each step, before it is tried. */
  stall(trial: Point, predictedReduction: number): Outcome | undefined {
    const { point } = this;
    if (equal(trial.x, point.x)) return { reason: "stalled", point, note: "The step became too small." };
    if (predictedReduction > roundingNoise(point.objective)) {
      this.idleSteps = 0;
      this.leastGradient = Infinity;
      return undefined;
    }
    const gradientNorm = norm2(projectedGradient(point));
    this.idleSteps = gradientNorm < 0.9 * this.leastGradient ? 1 : this.idleSteps + 1;
    if (this.idleSteps === 1) this.leastGradient = gradientNorm;
    if (this.idleSteps <= MOST_IDLE_STEPS) return undefined;
    return { reason: "stalled", point, note: "The objective no longer changes by more than its rounding error." };
  }

  /** Whether the values of the objective are too noisy to judge the step, and the gradient speaks for it. */
  isHiddenProgress(trial: Point, predictedReduction: number): boolean {
    return isProgressBelowRounding(this.context.test, this.point, trial, predictedReduction, NO_MULTIPLIERS);
  }

  record(details: Iteration["details"], trials?: Iteration["trials"]): Iteration {
    return { point: this.point, error: this.error, details, trials };
  }

  private measure(): number {
    return this.context.test.assess(this.point, NO_MULTIPLIERS, this.model?.hessian.exactMatrix).error;
  }
}

/** A trial point for the log. */
export function trialOf({ objective }: Point, rejection?: string): NonNullable<Iteration["trials"]>[number] {
  return { violation: 0, objective, rejection };
}

/** The first ceiling on f that the three filter papers use: min(10⁶|f₀|, f₀ + 1000). */
export function initialCeiling({ objective }: Point): number {
  return Math.min(1e6 * Math.abs(objective), objective + 1000);
}
