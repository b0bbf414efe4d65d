import { rowIndices, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { LocalModel } from "../composite/local-model.js";
import { InertiaCorrection } from "./inertia-correction.js";
import { KktSystem } from "./kkt-system.js";

/** A model on the face of the box that z lies on. Entries of held variables are zero, so the patterns never change. */
export interface Face {
  /** 1 for a variable strictly between its bounds, and otherwise 0. */
  readonly isFree: Float64Array;
  readonly hessian: SymmetricMatrix;
  readonly jacobian: SparseMatrix;
}

export function faceOf({ z, lower, upper, hessian, jacobian }: LocalModel): Face {
  const isFree = z.map((value, j) => (value > lower[j] && value < upper[j] ? 1 : 0));
  const freeColumns = (matrix: SparseMatrix): SparseMatrix =>
    withValues(
      matrix,
      matrix.values.map((value, k) => value * isFree[matrix.columnIndex[k]]),
    );
  const triangle = freeColumns(hessian.lower);
  for (const [k, row] of rowIndices(triangle).entries()) triangle.values[k] *= isFree[row];
  return {
    isFree,
    hessian: { lower: triangle, outer: freeColumns(hessian.outer), outerWeights: hessian.outerWeights },
    jacobian: freeColumns(jacobian),
  };
}

/** Newton's step on the first-order conditions of a face, with H shifted where it is not convex there. */
export class FaceSystem {
  private parts?: { system: KktSystem; correction: InertiaCorrection };

  /** Solves H·Δz − Jᵀ·Δy = −lagrangianGradient and J·Δz = −residual, with Δz zero off the face. */
  solve(
    { isFree, hessian, jacobian }: Face,
    lagrangianGradient: Float64Array,
    residual: Float64Array,
  ): { primal: Float64Array; dual: Float64Array } | undefined {
    if (!this.parts) {
      const system = new KktSystem(jacobian, hessian);
      this.parts = { system, correction: new InertiaCorrection(system) };
    }
    if (!this.parts.correction.factor({ hessian, jacobian, diagonal: isFree.map((free) => 1 - free) }))
      return undefined;
    const size = isFree.length;
    const vector = new Float64Array(size + residual.length);
    for (let j = 0; j < size; j++) vector[j] = -isFree[j] * lagrangianGradient[j];
    for (let i = 0; i < residual.length; i++) vector[size + i] = -residual[i];
    if (!(this.parts.system.solve(vector) < Infinity)) return undefined;
    return { primal: vector.slice(0, size), dual: vector.slice(size).map((value) => -value) };
  }
}
