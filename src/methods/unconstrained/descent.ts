import { IdleWatch, NO_CHANGE, SMALL_STEP } from "../../globalization/rounding/idle-watch.js";
import { isProgressBelowRounding, roundingNoise } from "../../globalization/rounding/rounding-noise.js";
import { equal, norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { projectedGradient } from "../../subproblems/box/box-solver.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import { LazyHessian, type ModelHessian } from "../../subproblems/regularized/model-hessian.js";
import type { Iteration, MethodContext, Outcome } from "../method.js";

const NO_MULTIPLIERS = new Float64Array(0);

/** The iterate of a method without constraints, its model, and the tests for stopping that all such methods share. */
export class Descent<Solver extends { hasNegativeCurvature(): boolean }> {
  point: Point;
  private readonly curvature: Curvature;
  private model?: { readonly hessian: ModelHessian; readonly solver: Solver };
  private error: number;
  private readonly watch = new IdleWatch();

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
    if (this.error > tolerance && this.watch.isIdle && this.solver) this.error = this.measure();
    if (this.error > tolerance) return false;
    return !(needsConvexity && this.curvature.isExact && this.solver.hasNegativeCurvature());
  }

  /** To be asked once for each step, before it is tried. */
  stall(trial: Point, predictedReduction: number): Outcome | undefined {
    const { point } = this;
    if (equal(trial.x, point.x)) return { reason: "stalled", point, note: SMALL_STEP };
    const { x, objective } = point;
    const gradientNorm = (): number => norm2(projectedGradient(point));
    const noise = roundingNoise(objective);
    const hasStalled = this.watch.hasStalled({ x, objective, predictedReduction, noise, gradientNorm });
    return hasStalled ? { reason: "stalled", point, note: NO_CHANGE } : undefined;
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
