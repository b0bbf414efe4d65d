import { addScaledRow } from "../../linalg/sparse-matrix.js";
import { dot, norm1, normInfinity } from "../../linalg/vector.js";
import type { BarrierForm } from "./barrier-form.js";
import type { Iterate } from "./barrier-iterate.js";

/** s_max. */
const LARGE_MULTIPLIER = 100;

/** How far an iterate is from solving the primal-dual equations (4). `measure` overwrites everything. */
export class Residuals {
  /** The objective's gradient in v. */
  readonly gradient: Float64Array;
  /** The Lagrangian's gradient without the terms of the bounds. */
  readonly lagrangian: Float64Array;
  /** The largest residual of (4a), divided by s_d. */
  dualError = 0;
  primalError = 0;
  /** Σ gap·z: about how far the barrier keeps the objective from its optimum. */
  totalGap = 0;
  averageGap = 0;
  private leastProduct = 0;
  private greatestProduct = 0;
  /** s_c. */
  private productScale = 1;
  private readonly stationarity: Float64Array;

  constructor(private readonly form: BarrierForm) {
    this.gradient = new Float64Array(form.size);
    this.lagrangian = new Float64Array(form.size);
    this.stationarity = new Float64Array(form.size);
  }

  measure({ primal, multipliers, duals }: Iterate): void {
    const { form, gradient, lagrangian } = this;
    const { jacobian } = primal.point;
    if (form.substitute) form.substitute.gradient(primal.values, gradient);
    else gradient.set(primal.point.gradient);
    lagrangian.set(gradient);
    for (let i = 0; i < multipliers.length; i++) addScaledRow(lagrangian, -multipliers[i], jacobian, i);
    const { row, sign } = form.extras;
    for (let k = 0; k < row.length; k++) lagrangian[form.variables + k] -= sign[k] * multipliers[row[k]];
    this.measureBounds(primal.gaps, duals);

    const dualSum = norm1(duals);
    const scaleOf = (sum: number, count: number): number => Math.max(1, sum / Math.max(1, count) / LARGE_MULTIPLIER);
    this.productScale = scaleOf(dualSum, duals.length);
    this.dualError =
      normInfinity(this.stationarity) / scaleOf(dualSum + norm1(multipliers), duals.length + multipliers.length);
    this.primalError = normInfinity(primal.residual);
    this.totalGap = dot(primal.gaps, duals);
    this.averageGap = this.totalGap / Math.max(1, duals.length);
  }

  /** E_μ of (5). */
  error(mu: number): number {
    const centrality = Math.max(0, this.greatestProduct - mu, mu - this.leastProduct);
    return Math.max(this.dualError, this.primalError, centrality / this.productScale);
  }

  /** The derivative of φ_μ along a direction. */
  slope({ primal: { gaps } }: Iterate, direction: Float64Array, mu: number): number {
    const { variable, sign, damping } = this.form.bounds;
    let barrier = 0;
    for (let b = 0; b < gaps.length; b++) barrier += sign[b] * direction[variable[b]] * (damping[b] - 1 / gaps[b]);
    return dot(this.gradient, direction) + mu * barrier;
  }

  private measureBounds(gaps: Float64Array, duals: Float64Array): void {
    const { stationarity } = this;
    const { variable, sign } = this.form.bounds;
    stationarity.set(this.lagrangian);
    let least = Infinity;
    let greatest = 0;
    for (let b = 0; b < gaps.length; b++) {
      stationarity[variable[b]] -= sign[b] * duals[b];
      const product = gaps[b] * duals[b];
      if (product < least) least = product;
      if (product > greatest) greatest = product;
    }
    this.leastProduct = least;
    this.greatestProduct = greatest;
  }
}
