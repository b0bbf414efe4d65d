import type { Trial } from "../../globalization/filter/filter.js";
import { CubicWeight, cubicWeightOptions } from "../../globalization/regularization/cubic-weight.js";
import { IdleWatch, NO_CHANGE, SMALL_STEP } from "../../globalization/rounding/idle-watch.js";
import { equal, norm2, scaled } from "../../linalg/vector.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import { ExactCurvature } from "../../subproblems/curvature/exact-curvature.js";
import { squaresReduction } from "../../subproblems/least-squares/reductions.js";
import type { BallSolver } from "../../subproblems/regularized/ball-solver.js";
import { LanczosSolver } from "../../subproblems/regularized/lanczos-solver.js";
import { LazyHessian } from "../../subproblems/regularized/model-hessian.js";
import { ModelSolvers, SUBPROBLEM_OPTION } from "../../subproblems/regularized/model-solvers.js";
import { addSquaresProduct, SquaresHessian } from "../../subproblems/regularized/squares-hessian.js";
import { choiceOption, FRACTION, numberOption, type OptionValues } from "../../support/option-schema.js";
import type { MethodContext } from "../method.js";
import { ResidualPoint } from "./residual-point.js";

export const RESIDUAL_DESCENT_OPTIONS = {
  secondTerm: choiceOption(
    "auto",
    ["auto", "differences", "none"],
    "M = Σ rᵢ∇²rᵢ: exact where known, by differences of the Jacobian, or left out as in Gauss-Newton.",
  ),
  subproblem: SUBPROBLEM_OPTION,
  innerTolerance: numberOption(1e-4, FRACTION, "κ_θ: the largest share of ‖Jᵀr‖ that Lanczos leaves, (2.4)."),
  ...cubicWeightOptions({ largestGrowth: 100, leastWeight: Number.EPSILON, relaxationPoint: "old" }),
};

/** One iteration. */
export interface ResidualStep {
  /** Why there was no step to try. */
  readonly stall?: string;
  readonly length?: number;
  readonly ratio?: number;
  readonly isAccepted?: boolean;
  readonly trials?: readonly Trial[];
}

/** Values that differ by less than this share of ½‖r‖² may be noise that `ResidualPoint.noise` cannot see. */
const HIDDEN_SHARE = 1e-10;

/** ARC(S) on ½‖r‖²: Cartis, Gould and Toint (2013), Algorithm 2.1. The caller decides when to stop. */
export class ResidualDescent {
  readonly weight: CubicWeight;
  private readonly solvers: ModelSolvers;
  private readonly curvature?: Curvature;
  private watch = new IdleWatch();
  private model?: BallSolver;

  constructor(
    { checkpoint, statistics }: MethodContext,
    public iterate: ResidualPoint,
    private readonly options: OptionValues<typeof RESIDUAL_DESCENT_OPTIONS>,
  ) {
    const { x, problem } = iterate.point;
    const { hessian } = problem.functions;
    this.weight = new CubicWeight(options);
    this.solvers = new ModelSolvers(options.subproblem, x.length, checkpoint, statistics);
    if (hessian && options.secondTerm === "auto") this.curvature = new ExactCurvature(hessian);
  }

  /** The latest step promised nothing above rounding error. */
  get isIdle(): boolean {
    return this.watch.isIdle;
  }

  /** Whether ½‖r‖² is known to curve downwards. Later steps make use of it. */
  hasNegativeCurvature(): boolean {
    return this.curvature !== undefined && this.solver.hasNegativeCurvature();
  }

  /** Replaces the target, and keeps σ. */
  aimAt(target: number): void {
    this.iterate = new ResidualPoint(this.iterate.point, target);
    this.model = undefined;
    this.watch = new IdleWatch();
  }

  advance(): ResidualStep {
    // Step 1: (2.2) to (2.4).
    const { iterate, weight, options } = this;
    const found = this.solver.solve(weight.term, (stepLength) => options.innerTolerance * Math.min(1, stepLength));
    const { step, length, reduction } = found;
    const point = iterate.point.moved(step);
    const { noise } = iterate;
    const gradientNorm = norm2(iterate.gradient);
    if (equal(point.x, iterate.point.x)) return { stall: SMALL_STEP };
    const prospect = { x: iterate.point.x, objective: iterate.norm ** 2 / 2, predictedReduction: reduction, noise };
    if (this.watch.hasStalled({ ...prospect, gradientNorm: () => gradientNorm })) return { stall: NO_CHANGE };

    // Step 2: (2.5). Departure: rounding error is allowed for, and where the values are noise the gradient decides.
    const trial = new ResidualPoint(point, iterate.target);
    const actual = squaresReduction(iterate.values, trial.values);
    let ratio = (actual + noise) / (reduction + noise);
    const isHidden = Math.max(reduction, -actual) <= HIDDEN_SHARE * iterate.norm ** 2;
    if (!weight.accepts(ratio) && isHidden && norm2(trial.gradient) <= gradientNorm / 2) ratio = 1;
    if (!Number.isFinite(actual) || (weight.accepts(ratio) && !trial.isDifferentiable)) ratio = -Infinity;

    // Steps 3 and 4: (2.6).
    const isAccepted = weight.accepts(ratio);
    if (isAccepted) {
      this.iterate = trial;
      this.model = undefined;
    }
    weight.update(found, ratio, gradientNorm, norm2(this.iterate.gradient));
    const rejection = isAccepted ? undefined : ratio === -Infinity ? "undefined" : "ratio";
    return { length, ratio, isAccepted, trials: [{ violation: 0, objective: trial.norm ** 2 / 2, rejection }] };
  }

  private get solver(): BallSolver {
    this.model ??= this.createSolver();
    return this.model;
  }

  /** B = JᵀJ + M, (2.14). */
  private createSolver(): BallSolver {
    const { iterate, solvers, curvature, options } = this;
    const { point, jacobian, gradient, gap } = iterate;
    const exact = curvature && new LazyHessian(curvature, point, scaled(-1, point.excess), gap);
    if (exact || options.secondTerm === "none") return solvers.ball(new SquaresHessian(jacobian, exact), gradient);
    const products = solvers.products({
      multiply(vector, out) {
        iterate.differenceSecondTerm(vector, out);
        addSquaresProduct(out, jacobian, vector);
      },
    });
    return new LanczosSolver(products, gradient);
  }
}
