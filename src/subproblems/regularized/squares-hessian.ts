import type { Operator } from "../../linalg/krylov/operator.js";
import { withSquaredRows } from "../../linalg/sparse-blocks.js";
import { addScaledRow, rowDot, type SparseMatrix, zeroMatrix } from "../../linalg/sparse-matrix.js";
import { type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import type { ModelHessian } from "./model-hessian.js";

/** JᵀJ + M, the Hessian of ½‖r‖². The rows of J stay outer products, so that a long one causes no fill. */
export class SquaresHessian implements ModelHessian {
  private formed?: SymmetricMatrix;

  /** Without a `secondTerm` M, it is the Gauss-Newton matrix. */
  constructor(
    private readonly jacobian: SparseMatrix,
    private readonly secondTerm?: ModelHessian,
  ) {}

  readonly multiply: Operator = (vector, out) => {
    const { jacobian, secondTerm } = this;
    if (secondTerm) secondTerm.multiply(vector, out);
    else out.fill(0);
    addSquaresProduct(out, jacobian, vector);
  };

  matrix(): SymmetricMatrix {
    if (!this.formed) {
      const { jacobian, secondTerm } = this;
      const second = secondTerm?.matrix() ?? symmetricFromLower(zeroMatrix(jacobian.columns, jacobian.columns));
      this.formed = withSquaredRows(second, jacobian, 1);
    }
    return this.formed;
  }
}

/** target += JᵀJ·vector. */
export function addSquaresProduct(target: Float64Array, jacobian: SparseMatrix, vector: Float64Array): void {
  for (let i = 0; i < jacobian.rows; i++) addScaledRow(target, rowDot(jacobian, i, vector), jacobian, i);
}
