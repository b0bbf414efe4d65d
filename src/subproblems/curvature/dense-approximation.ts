import { type SparseMatrix, trianglePattern, withValues } from "../../linalg/sparse-matrix.js";
import { multiplyLower, type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { TamisError } from "../../support/errors.js";
import { type Approximation, embedPattern } from "./approximation.js";
import type { SecantPair, SecantUpdate } from "./secant-updates.js";

export const LARGEST_DENSE_APPROXIMATION = 2000;

/** A full matrix that starts as the identity and accumulates every update. */
export class DenseApproximation implements Approximation {
  readonly matrix: SymmetricMatrix;
  /** The same values, indexed by position in `variables`. */
  private readonly block: SparseMatrix;

  constructor(
    size: number,
    readonly variables: Int32Array,
    private readonly update: SecantUpdate,
    /** Whether the identity is rescaled to suit the first pair (Shanno and Phua 1978). */
    private awaitsScale: boolean,
  ) {
    const order = variables.length;
    if (order > LARGEST_DENSE_APPROXIMATION) {
      throw new TamisError(
        `A dense quasi-Newton matrix takes at most ${LARGEST_DENSE_APPROXIMATION} nonlinear variables, and this ` +
          `problem has ${order}. Set options.hessian to "limited-memory".`,
      );
    }
    const triangle = trianglePattern(order);
    this.block = withValues(triangle);
    this.matrix = symmetricFromLower(withValues(embedPattern(triangle, variables, size), this.block.values));
    this.setDiagonal(1);
  }

  learn(observed: SecantPair): void {
    const { block, update } = this;
    if (this.awaitsScale) {
      const scale = update.initialScale(observed);
      if (scale > 0 && scale < Infinity) this.setDiagonal(scale);
      this.awaitsScale = false;
    }
    const product = multiplyLower(block, observed.step);
    const { rows, values } = block;
    for (const { vector, weight } of update.terms(update.safeguard(observed, product), product)) {
      for (let i = 0, k = 0; i < rows; i++) {
        const factor = weight * vector[i];
        for (let j = 0; j <= i; j++) values[k++] += factor * vector[j];
      }
    }
  }

  private setDiagonal(value: number): void {
    const { rows, rowStart, values } = this.block;
    for (let i = 0; i < rows; i++) values[rowStart[i + 1] - 1] = value;
  }
}
