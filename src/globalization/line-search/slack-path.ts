import { multiply } from "../../linalg/sparse-matrix.js";
import { combine, dot, norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Side } from "../../subproblems/sqp/sides.js";
import type { Measures } from "../filter/filter.js";
import type { Origin } from "./armijo.js";

/**
 * A line along which x, the multipliers λ and the slacks ss move together, measured by θ = ‖h̄ − ss‖₂ and
 * L̄ = F − λᵀ(h̄ − ss): Costa and Fernandes, §3. The slacks start at max(0, h̄). An equality has none, and the bounds
 * on x, which always hold, add nothing to either measure.
 */
export class SlackPath {
  /** The slope is that of L̄. */
  readonly origin: Origin;
  private readonly slacks: Float64Array;
  /** ζ. */
  private readonly slackStep: Float64Array;
  /** ξ. */
  private readonly multiplierStep: Float64Array;

  /** `multipliers` and `target`, which is the QP's π, have an entry for each of the `sides` from `distinctSides`. */
  constructor(
    private readonly sides: readonly Side[],
    point: Point,
    direction: Float64Array,
    private readonly multipliers: Float64Array,
    target: Float64Array,
  ) {
    const values = this.valuesAt(point);
    const change = multiply(point.jacobian, direction);
    this.slacks = values.map((value, k) => (sides[k].isEquality ? 0 : Math.max(0, value)));
    const residual = combine(values, -1, this.slacks);
    this.slackStep = Float64Array.from(sides, ({ index, sign, isEquality }, k) =>
      isEquality ? 0 : sign * change[index] + residual[k],
    );
    // Repair: the paper prints λ − π, which moves λ away from π.
    this.multiplierStep = combine(target, -1, multipliers);
    const slope = dot(point.gradient, direction) + dot(multipliers, residual) - dot(this.multiplierStep, residual);
    this.origin = { ...this.pairAt(point, 0), slope };
  }

  multipliersAt(length: number): Float64Array {
    return combine(this.multipliers, length, this.multiplierStep);
  }

  /** θ and L̄ of (8) at the point this far along. */
  pairAt(point: Point, length: number): Measures {
    const residual = combine(this.valuesAt(point), -1, combine(this.slacks, length, this.slackStep));
    return { violation: norm2(residual), objective: point.objective - dot(this.multipliersAt(length), residual) };
  }

  private valuesAt({ constraints }: Point): Float64Array {
    return Float64Array.from(this.sides, ({ index, sign, bound }) => sign * (constraints[index] - bound));
  }
}
