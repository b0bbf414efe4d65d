import { stackRows } from "../../linalg/sparse-blocks.js";
import { fullPattern, multiplyTransposed, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { termSizes } from "../../linalg/sparse-sizes.js";
import { allFinite, combine, extended, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";

/** r at a point: the excess of the constraints and, if there is a target t, f − t after them, as in (4.3). */
export class ResidualPoint {
  readonly values: Float64Array;
  /** ‖r‖. */
  readonly norm: number;
  private knownJacobian?: SparseMatrix;
  private knownGradient?: Float64Array;

  constructor(
    readonly point: Point,
    readonly target?: number,
  ) {
    const { excess } = point;
    this.values = target === undefined ? excess : extended(excess, excess.length + 1, this.gap);
    this.norm = norm2(this.values);
  }

  /** f − t, or 0 without a target. */
  get gap(): number {
    return this.target === undefined ? 0 : this.point.objective - this.target;
  }

  /** (4.4). */
  get jacobian(): SparseMatrix {
    const { point, target } = this;
    if (target === undefined) return point.jacobian;
    this.knownJacobian ??= stackRows(point.jacobian, withValues(fullPattern(1, point.x.length), point.gradient));
    return this.knownJacobian;
  }

  /** Jᵀr. */
  get gradient(): Float64Array {
    this.knownGradient ??= multiplyTransposed(this.jacobian, this.values);
    return this.knownGradient;
  }

  /** ‖g_r‖ = ‖Jᵀr‖/‖r‖, (3.2). Unlike ‖Jᵀr‖, it is not small just because a singular root is near. */
  get scaledGradientNorm(): number {
    return this.norm === 0 ? 0 : norm2(this.gradient) / this.norm;
  }

  get isDifferentiable(): boolean {
    return allFinite(this.jacobian.values) && allFinite(this.gradient);
  }

  /** What rounding may add to a change of ½‖r‖². It has no absolute floor, for r may be tiny by design. */
  get noise(): number {
    const { values, point, target } = this;
    const sizes = termSizes(this.jacobian, point.x);
    let noise = 0;
    for (let i = 0; i < values.length; i++) {
      const value = i < point.constraints.length ? point.constraints[i] : (target as number);
      noise += Math.abs(values[i]) * (sizes[i] + Math.abs(value) + Math.abs(values[i]));
    }
    return 4 * Number.EPSILON * noise;
  }

  /** M·vector for M = Σ rᵢ∇²rᵢ, from the Jacobian at a nearby point; zero if that is undefined. */
  differenceSecondTerm(vector: Float64Array, out: Float64Array): void {
    const { point, gap } = this;
    // The Jacobian may itself come from differences, so the step is well above the square root of ε.
    const length = (1e-5 * Math.max(1, normInfinity(point.x))) / normInfinity(vector);
    const nearby = length < Infinity ? point.moved(vector, length) : point;
    const change = combine(nearby.lagrangianGradient(scaled(-1, point.excess), gap), -1, this.gradient);
    if (allFinite(change)) scaled(1 / length, change, out);
    else out.fill(0);
  }
}
