import type { Operator } from "../../linalg/krylov/operator.js";
import { stackRows } from "../../linalg/sparse-blocks.js";
import { addScaledRow, emptyPattern, rowDot, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { filled } from "../../linalg/vector.js";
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
      const { columns, rows } = jacobian;
      const second = secondTerm?.matrix() ?? symmetricFromLower(withValues(emptyPattern(columns, columns)));
      const outerWeights = filled(second.outer.rows + rows, 1);
      outerWeights.set(second.outerWeights);
      this.formed = { lower: second.lower, outer: stackRows(second.outer, jacobian), outerWeights };
    }
    return this.formed;
  }
}

/** target += JᵀJ·vector. */
export function addSquaresProduct(target: Float64Array, jacobian: SparseMatrix, vector: Float64Array): void {
  for (let i = 0; i < jacobian.rows; i++) addScaledRow(target, rowDot(jacobian, i, vector), jacobian, i);
}
