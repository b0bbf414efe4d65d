import { diagonalShifter } from "../../linalg/diagonal-shift.js";
import { emptyPattern, withValues } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { Point } from "../../problem/point.js";
import { KktSystem } from "../kkt/kkt-system.js";
import type { Curvature } from "./curvature.js";

/** An exact Hessian whose least eigenvalue is below this is shifted. */
const LEAST_EIGENVALUE = 1e-8;
/** A shifted matrix has no eigenvalue below this. */
const MARGIN = 1e-4;
/** The shift is at most this factor above the least that would do. */
const SHIFT_ACCURACY = 1.5;
const LARGEST_SHIFT = 1e100;

/** Another source's matrices, each plus the multiple of the identity that it needs to be positive definite. */
export class ConvexCurvature implements Curvature {
  readonly isExact: boolean;
  private workspace?: { readonly system: KktSystem; readonly shifted: ReturnType<typeof diagonalShifter> };

  constructor(
    private readonly source: Curvature,
    private readonly checkpoint: () => void,
  ) {
    this.isExact = source.isExact;
  }

  at(point: Point, multipliers: Float64Array, objectiveWeight?: number): SymmetricMatrix {
    const hessian = this.source.at(point, multipliers, objectiveWeight);
    const jacobian = withValues(emptyPattern(0, point.x.length));
    this.workspace ??= {
      system: new KktSystem(jacobian, hessian, { checkpoint: this.checkpoint }),
      shifted: diagonalShifter(hessian),
    };
    const { system, shifted } = this.workspace;
    const isEnough = (primal: number): boolean =>
      system.factor({ hessian, jacobian }, { primal, dual: 0 }).positive === system.variables;
    if (isEnough(this.isExact ? -LEAST_EIGENVALUE : 0)) return shifted(hessian, 0);

    // Bracket the most negative eigenvalue, and then bisect its logarithm.
    let [low, high] = [LEAST_EIGENVALUE, LEAST_EIGENVALUE];
    while (high < LARGEST_SHIFT && !isEnough(high)) [low, high] = [high, 1e4 * high];
    while (high > SHIFT_ACCURACY * low) {
      const middle = Math.sqrt(low * high);
      if (isEnough(middle)) high = middle;
      else low = middle;
    }
    return shifted(hessian, high + MARGIN);
  }

  skipTo(point: Point): void {
    this.source.skipTo?.(point);
  }
}
