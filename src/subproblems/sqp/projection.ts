import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { identityMatrix } from "../../linalg/symmetric-matrix.js";
import { scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { EqualityQp } from "./equality-qp.js";

/** Least-squares problems in the Jacobian of equality constraints, of any rank. It is factored once per point. */
export class Projection {
  private readonly qp: EqualityQp;
  private identity?: SymmetricMatrix;
  private factored?: Point;

  constructor(checkpoint: () => void) {
    this.qp = new EqualityQp(checkpoint);
  }

  /** The y that minimizes ‖∇f − Jᵀy‖₂. */
  multipliers(point: Point): Float64Array {
    return this.at(point).solve(point.gradient).multipliers;
  }

  /** The shortest d that minimizes ‖residual + J·d‖₂. */
  step(point: Point, residual: Float64Array): Float64Array {
    return this.at(point).solve(undefined, scaled(-1, residual)).direction;
  }

  private at(point: Point): EqualityQp {
    this.identity ??= identityMatrix(point.x.length);
    if (point !== this.factored) this.qp.factor(this.identity, point.jacobian);
    this.factored = point;
    return this.qp;
  }
}
