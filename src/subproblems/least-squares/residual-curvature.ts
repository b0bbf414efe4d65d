import { addScaled, combine, dot } from "../../linalg/vector.js";

/** A secant estimate of Σ rᵢ·∇²rᵢ, the part of the Hessian that Gauss-Newton leaves out. Dennis, Gay and Welsch (1981). */
export class ResidualCurvature {
  private readonly matrix: Float64Array;

  constructor(private readonly size: number) {
    this.matrix = new Float64Array(size * size);
  }

  times(vector: Float64Array): Float64Array {
    return vector.map((_, i) => dot(this.row(i), vector));
  }

  /** Row-major, for variables that are multiplied by `scales`. */
  inScales(scales: Float64Array): Float64Array {
    return this.matrix.map((entry, k) => entry / (scales[Math.floor(k / this.size)] * scales[k % this.size]));
  }

  /** Makes the matrix map `step` to `target`, (J₊ − J)ᵀr₊. It is shrunk first, so that it vanishes with r. */
  update(step: Float64Array, gradientChange: Float64Array, target: Float64Array): void {
    const curvature = dot(step, gradientChange);
    if (!(curvature > 0)) return;
    const image = this.times(step);
    const shrinkage = Math.min(1, Math.abs(dot(step, target) / dot(step, image))) || 0;
    const error = combine(target, -shrinkage, image);
    const along = dot(error, step) / curvature;
    for (let k = 0; k < this.matrix.length; k++) this.matrix[k] = shrinkage * this.matrix[k] || 0;
    for (let i = 0; i < this.size; i++) {
      addScaled(this.row(i), (error[i] - along * gradientChange[i]) / curvature, gradientChange);
      addScaled(this.row(i), gradientChange[i] / curvature, error);
    }
  }

  private row(i: number): Float64Array {
    return this.matrix.subarray(i * this.size, (i + 1) * this.size);
  }
}
