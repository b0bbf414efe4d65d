import type { Measures } from "../../globalization/filter/filter.js";
import { fullPattern, withValues } from "../../linalg/sparse-matrix.js";
import { dot, normInfinity } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { SlackForm } from "../../problem/reformulation/slack-form.js";
import type { LocalModel } from "../../subproblems/composite/local-model.js";
import type { Quadratic } from "../../subproblems/interpolation/sample-set.js";
import type { Surrogate } from "./surrogate.js";

/** A row that is flatter than this is scaled up no further. */
const LEAST_SLOPE = 0.01;

const weightOf = ({ gradient }: Quadratic): number => 1 / Math.max(LEAST_SLOPE, normInfinity(gradient));

/**
 * The slack form of a modelled problem. Departure: each row is scaled to a slope of about 1, since its slack
 * shares a box with the variables, and ‖C‖ limits the normal step.
 */
export class WeightedRows {
  readonly form: SlackForm;
  private readonly weights: Float64Array;

  constructor(private readonly surrogate: Surrogate) {
    const { problem, x } = surrogate.centre.point;
    this.weights = Float64Array.from(surrogate.models.slice(1), weightOf);
    const [constraintLower, constraintUpper] = [
      this.weigh(problem.constraintLower),
      this.weigh(problem.constraintUpper),
    ];
    this.form = new SlackForm(
      { ...problem, constraintLower, constraintUpper },
      fullPattern(this.weights.length, x.length),
    );
  }

  /** Whether some row's slope has changed more than tenfold. */
  get isOutdated(): boolean {
    const { models } = this.surrogate;
    return this.weights.some((weight, i) => Math.abs(Math.log10(weightOf(models[i + 1]) / weight)) > 1);
  }

  /** Turns values into those of the scaled rows, and the scaled rows' multipliers into the problem's. */
  weigh(values: Float64Array): Float64Array {
    return values.map((value, i) => value * this.weights[i]);
  }

  /** x with the slacks that make ‖C‖ least. */
  withSlacks({ x, constraints }: Point): Float64Array {
    return this.form.withSlacks(x, this.weigh(constraints));
  }

  residual(z: Float64Array, { constraints }: Point): Float64Array {
    return this.form.residual(z, this.weigh(constraints));
  }

  measures(z: Float64Array, point: Point): Measures {
    const residual = this.residual(z, point);
    return { objective: point.objective, violation: dot(residual, residual) / 2 };
  }

  /** The models at z, with the variables that the sample set leaves out held where they are. */
  model(z: Float64Array, multipliers: Float64Array): LocalModel {
    const { form, surrogate, weights } = this;
    const [objective, ...rows] = surrogate.models;
    const jacobian = withValues(fullPattern(rows.length, form.variables));
    rows.forEach(({ gradient }, i) => {
      for (let j = 0; j < gradient.length; j++) jacobian.values[i * gradient.length + j] = weights[i] * gradient[j];
    });
    const held = (bounds: Float64Array): Float64Array =>
      bounds.map((bound, j) => (j >= form.variables || surrogate.set.free.includes(j) ? bound : z[j]));
    return {
      z,
      lower: held(form.lower),
      upper: held(form.upper),
      residual: this.residual(z, surrogate.centre.point),
      jacobian: form.jacobian(jacobian),
      gradient: form.gradient(objective.gradient),
      hessian: form.hessian(surrogate.hessian(this.weigh(multipliers))),
    };
  }
}
