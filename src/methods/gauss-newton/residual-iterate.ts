import type { Functions } from "../../expression/functions.js";
import { multiplyTransposed, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { columnNorms, termSizes } from "../../linalg/sparse-sizes.js";
import { allFinite, combine, dot, norm2 } from "../../linalg/vector.js";
import { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import { compress, type DampedModel, DenseModel, SparseModel } from "../../subproblems/least-squares/damped-model.js";
import { ResidualCurvature } from "../../subproblems/least-squares/residual-curvature.js";

/** Residuals, as the constraints of these functions, and the bounds on their variables. */
export interface ResidualProblem {
  readonly functions: Pick<Functions, "constraints" | "jacobian" | "jacobianPattern">;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly checkpoint?: () => void;
}

export interface Sample {
  readonly x: Float64Array;
  readonly residuals: Float64Array;
  /** ½‖r‖², or NaN. */
  readonly objective: number;
}

export function sampleAt({ functions }: ResidualProblem, x: Float64Array): Sample {
  const residuals = new Float64Array(functions.jacobianPattern.rows);
  functions.constraints(x, residuals);
  return { x, residuals, objective: dot(residuals, residuals) / 2 };
}

/** QR is used up to the first size, and up to the second if a quarter of the Jacobian is filled. */
const [ALWAYS_DENSE, LARGEST_DENSE] = [40, 150];
/** A scale follows its column's norm down by at most this factor a step, so that a fading variable is not let loose. */
const SCALE_DECAY = 0.5;

/** The iterate with its Jacobian, its scales and its models. */
export class ResidualIterate {
  jacobian: SparseMatrix;
  gradient: Float64Array;
  /** D: steps are measured as ‖D·d‖, in the units of the residuals. */
  readonly scales: Float64Array;
  /** The rounding error of a typical residual. */
  residualNoise = 0;
  /** A change of the objective that rounding alone could cause. */
  noise = 0;
  /** Whether the model includes `curvature`. */
  isAugmented = false;
  private model?: DampedModel;
  private spare: SparseMatrix;
  private readonly system?: KktSystem;
  private readonly curvature?: ResidualCurvature;

  constructor(
    private readonly problem: ResidualProblem,
    public sample: Sample,
    hasCurvature: boolean,
  ) {
    const { jacobianPattern: pattern } = problem.functions;
    const { rows, columns, columnIndex } = pattern;
    const isDense = columns <= ALWAYS_DENSE || (columns <= LARGEST_DENSE && 4 * columnIndex.length >= rows * columns);
    if (!isDense) this.system = new KktSystem(pattern, undefined, { checkpoint: problem.checkpoint });
    else if (hasCurvature) this.curvature = new ResidualCurvature(columns);
    [this.jacobian, this.spare] = [withValues(pattern), withValues(pattern)];
    problem.functions.jacobian(sample.x, this.jacobian.values);
    this.gradient = multiplyTransposed(this.jacobian, sample.residuals);
    this.scales = new Float64Array(columns);
    this.measure();
  }

  get dampedModel(): DampedModel {
    const { system, jacobian, scales, sample, curvature } = this;
    if (system) this.model ??= new SparseModel(system, jacobian, scales, sample.residuals);
    if (!this.model) {
      const factor = compress(jacobian, scales, sample.residuals, this.problem.checkpoint);
      const augmented = this.isAugmented ? curvature && factor.plus(curvature.inScales(scales)) : undefined;
      this.isAugmented = augmented !== undefined;
      this.model = new DenseModel(augmented ?? factor);
    }
    return this.model;
  }

  /** Whether some column is nearly a combination of the others, or has faded. If sparse, only the latter. */
  get isSingular(): boolean {
    if (this.system) return columnNorms(this.jacobian).some((norm, j) => norm < 1e-7 * this.scales[j]);
    const factor = compress(this.jacobian, this.scales);
    return this.scales.some((_, j) => factor.at(j, j) < 1e-7);
  }

  /** Moves to a better point, unless its Jacobian is undefined. `actual` is the step's reduction. */
  moveTo(next: Sample, actual: number): boolean {
    const { jacobian, spare, curvature, sample } = this;
    this.problem.functions.jacobian(next.x, spare.values);
    const gradient = multiplyTransposed(spare, next.residuals);
    if (!allFinite(spare.values) || !allFinite(gradient)) return false;
    if (curvature) {
      const step = combine(next.x, -1, sample.x);
      const change = combine(gradient, -1, this.gradient);
      const target = combine(gradient, -1, multiplyTransposed(jacobian, next.residuals));
      // The estimate is used once progress is slow, if Gauss-Newton missed much curvature and the estimate foresaw it.
      // Gradients tell this even where the objective is too flat to.
      const missed = Math.abs(dot(step, target));
      const error = Math.abs(dot(step, target) - dot(step, curvature.times(step)));
      const isSlow = actual < 0.2 * sample.objective;
      this.isAugmented = isSlow && error < missed && missed > 0.1 * Math.abs(dot(step, change));
      curvature.update(step, change, target);
    }
    [this.sample, this.jacobian, this.spare, this.gradient, this.model] = [next, spare, jacobian, gradient, undefined];
    this.measure();
    return true;
  }

  private measure(): void {
    const { scales, jacobian } = this;
    const { x, residuals } = this.sample;
    for (const [j, norm] of columnNorms(jacobian).entries()) {
      scales[j] = norm > 0 ? Math.max(norm, SCALE_DECAY * scales[j]) : scales[j] || 1;
    }
    const sizes = termSizes(jacobian, x);
    this.residualNoise = (Number.EPSILON * norm2(sizes)) / Math.sqrt(sizes.length);
    for (let i = 0; i < sizes.length; i++) sizes[i] = (sizes[i] + Math.abs(residuals[i])) * residuals[i];
    this.noise = 10 * Number.EPSILON * norm2(sizes);
  }
}
