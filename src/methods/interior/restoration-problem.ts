import { filled, joined, normInfinity } from "../../linalg/vector.js";
import { BarrierForm, type SeparableObjective } from "./barrier-form.js";
import { type Iterate, Primal } from "./barrier-iterate.js";

/** ρ: the size of the largest multiplier at the start. */
const PENALTY = 1000;

/**
 * The restoration problem (30): each row gets an elastic variable e, and the objective is the size of e plus a
 * proximal term. It has the same KKT pattern as the problem itself.
 *
 * Departure: the size is ½ρ·‖e‖₂²/‖r‖∞, for the residual r at the start, where the paper has ρ·‖e‖₁. It needs no
 * bounds on e, so on equations the steps are Newton's for least squares.
 */
export class RestorationProblem implements SeparableObjective {
  readonly form: BarrierForm;
  readonly curvature: Float64Array;
  private readonly center: Float64Array;
  private readonly original: BarrierForm;

  constructor({ form: original, residual }: Primal) {
    const { problem, target, extras, size } = original;
    const rows = target.length;
    const row = new Int32Array(extras.row.length + rows);
    row.set(extras.row);
    for (let i = 0; i < rows; i++) row[extras.row.length + i] = i;
    const withElastics = {
      row,
      sign: joined(extras.sign, filled(rows, -1)),
      lower: joined(extras.lower, filled(rows, -Infinity)),
      upper: joined(extras.upper, filled(rows, Infinity)),
    };
    this.original = original;
    this.form = new BarrierForm(problem, target, withElastics, original.leeway, this, original.rowUnits);
    this.curvature = new Float64Array(size + rows).fill(PENALTY / normInfinity(residual), size);
    this.center = new Float64Array(size + rows);
  }

  value(values: Float64Array): number {
    const { curvature, center } = this;
    let sum = 0;
    for (let j = 0; j < values.length; j++) sum += curvature[j] * (values[j] - center[j]) ** 2;
    return sum / 2;
  }

  gradient(values: Float64Array, out: Float64Array): void {
    const { curvature, center } = this;
    for (let j = 0; j < values.length; j++) out[j] = curvature[j] * (values[j] - center[j]);
  }

  /**
   * Sets the proximal term to ½μ·‖D(x − center)‖². Departure: the paper keeps the first center and weighs by √μ,
   * which holds x back from the least violation until μ is far smaller.
   */
  centerOn(x: Float64Array, mu: number): void {
    this.center.set(x);
    for (let j = 0; j < x.length; j++) this.curvature[j] = mu / Math.max(1, x[j] ** 2);
  }

  /** The feasible iterate whose elastic variables take up all of the residual. */
  lift({ point, values, residual, gaps }: Primal, duals: Float64Array, multipliers: Float64Array): Iterate {
    const primal = new Primal(this.form, point, joined(values, residual), gaps);
    return { primal, multipliers, duals: duals.map((dual) => Math.min(dual, PENALTY)) };
  }

  withoutElastics({ point, values, gaps }: Primal): Primal {
    return new Primal(this.original, point, values.subarray(0, this.original.size), gaps);
  }
}
