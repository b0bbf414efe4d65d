import type { SecondDerivatives } from "../../expression/functions.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Curvature } from "./curvature.js";

/** The Lagrangian's own Hessian. */
export class ExactCurvature implements Curvature {
  readonly isExact = true;
  private matrix?: SymmetricMatrix;

  constructor(private readonly hessian: SecondDerivatives) {}

  at(point: Point, multipliers: Float64Array, objectiveWeight = 1): SymmetricMatrix {
    this.matrix ??= this.hessian.allocate();
    this.hessian.evaluate(point.x, objectiveWeight, scaled(-1, multipliers), this.matrix);
    // Where the gradient exists but the curvature does not (x^1.5 at 0), a first-order model still makes progress.
    for (const values of [this.matrix.lower.values, this.matrix.outer.values, this.matrix.outerWeights]) {
      for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) values[k] = 0;
    }
    return this.matrix;
  }
}
