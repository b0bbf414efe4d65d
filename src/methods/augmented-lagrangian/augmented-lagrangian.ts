import type { Measures } from "../../globalization/filter/filter.js";
import type { BoxModel } from "../../globalization/trust-region/box-newton.js";
import { multiplyTransposed } from "../../linalg/sparse-matrix.js";
import { clamp, combine, dot, norm2 } from "../../linalg/vector.js";
import { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { penalizedHessian } from "../../subproblems/composite/local-model.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";

/** A point with multipliers, and the two measures (2.4) of Leyffer (2016). The first-order error stands in for f. */
export class PrimalDual implements Measures {
  constructor(
    readonly primal: SlackPoint,
    readonly multipliers: Float64Array,
  ) {}

  /** η. */
  get violation(): number {
    return norm2(this.primal.residual);
  }

  /** ω. */
  get objective(): number {
    return projectedNorm(this.primal, this.lagrangianGradient);
  }

  /** ∇L₀. */
  get lagrangianGradient(): Float64Array {
    return combine(this.primal.gradient, -1, multiplyTransposed(this.primal.jacobian, this.multipliers));
  }
}

/** ‖z − P(z − gradient)‖, which is the paper's ‖min(x, gradient)‖ when the bounds are x ≥ 0. */
export function projectedNorm({ z, lower, upper }: SlackPoint, gradient: Float64Array): number {
  return norm2(gradient.map((slope, j) => clamp(slope, z[j] - upper[j], z[j] - lower[j])));
}

/** The share of a step that brings a slack to its bound, at most 1. Projecting a slack would not hold x back. */
export function shareWithinSlacks({ form, z, lower, upper }: SlackPoint, step: Float64Array): number {
  let share = 1;
  for (let j = form.variables; j < z.length; j++) {
    if (step[j] !== 0) share = Math.min(share, ((step[j] > 0 ? upper[j] : lower[j]) - z[j]) / step[j]);
  }
  return share;
}

/** L_ρ(·, y) = f − yᵀC + ½ρ‖C‖² of (1.2), for one y and ρ. */
export class AugmentedLagrangian {
  constructor(
    private readonly multipliers: Float64Array,
    private readonly penalty: number,
  ) {}

  valueAt(point: SlackPoint): number {
    return point.objective - dot(this.multipliers, point.residual) + this.penalty * point.violation;
  }

  /** The point with y − ρC, (1.3). Its ∇L₀ is ∇L_ρ, (2.7). */
  updated(point: SlackPoint): PrimalDual {
    return new PrimalDual(point, combine(this.multipliers, -this.penalty, point.residual));
  }

  /** The same x with the slacks that make L_ρ least, which costs no evaluation. */
  withBestSlacks({ form, point }: SlackPoint): SlackPoint {
    const targets = combine(point.constraints, -1 / this.penalty, this.multipliers);
    return new SlackPoint(form, point, form.withSlacks(point.x, targets));
  }

  /** The Hessian is (3.8). */
  modelAt(point: SlackPoint, curvature: Curvature): BoxModel {
    const { z, lower, upper, form } = point;
    const { multipliers, lagrangianGradient: gradient } = this.updated(point);
    const hessian = penalizedHessian(point, curvature.at(point.point, multipliers), this.penalty);
    return { z, lower, upper, variables: form.variables, value: this.valueAt(point), gradient, hessian };
  }
}
