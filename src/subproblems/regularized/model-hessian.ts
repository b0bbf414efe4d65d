import type { Operator } from "../../linalg/krylov/operator.js";
import { multiplySymmetric, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { allFinite, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Curvature } from "../curvature/curvature.js";

/** The B of one model. It is valid until the next one is made from the same source. */
export interface ModelHessian {
  readonly multiply: Operator;
  /** Formed on the first call. A matrix-free solver never calls it. */
  matrix(): SymmetricMatrix;
  /** The matrix, if it is exact and has been formed. */
  readonly exactMatrix?: SymmetricMatrix;
}

/** The Hessian of σ·f − yᵀc at a point: by the problem's own products if it is exact, until its matrix is asked for. */
export class LazyHessian implements ModelHessian {
  private formed?: SymmetricMatrix;
  private weights?: Float64Array;

  constructor(
    private readonly curvature: Curvature,
    private readonly point: Point,
    private readonly multipliers: Float64Array,
    private readonly objectiveWeight = 1,
  ) {
    if (!curvature.isExact) this.matrix(); // An approximation must see every point.
  }

  get exactMatrix(): SymmetricMatrix | undefined {
    return this.curvature.isExact ? this.formed : undefined;
  }

  matrix(): SymmetricMatrix {
    this.formed ??= this.curvature.at(this.point, this.multipliers, this.objectiveWeight);
    return this.formed;
  }

  readonly multiply: Operator = (vector, out) => {
    const { x, problem } = this.point;
    if (!this.formed && problem.functions.hessian) {
      this.weights ??= scaled(-1, this.multipliers);
      problem.functions.hessian.multiply(x, this.objectiveWeight, this.weights, vector, out);
      if (allFinite(out)) return; // If not, the matrix has its undefined entries left out.
    }
    multiplySymmetric(this.matrix(), vector, out);
  };
}
