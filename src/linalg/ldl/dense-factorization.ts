import { DenseLdl } from "../dense/dense-ldl.js";
import type { Inertia } from "../factorization.js";
import type { SparsePattern } from "../sparse-matrix.js";
import type { DirectFactorization } from "./refined-factorization.js";

/** Treats a small sparse matrix as dense, which needs no analysis and no WebAssembly memory. */
export class DenseFactorization implements DirectFactorization {
  readonly factorSize: number;
  private readonly matrix: Float64Array;
  private readonly ldl: DenseLdl;

  constructor(
    private readonly pattern: SparsePattern,
    zeroTolerance: number,
  ) {
    const size = pattern.rows;
    this.factorSize = (size * (size + 1)) / 2;
    this.matrix = new Float64Array(size * size);
    this.ldl = new DenseLdl(size, zeroTolerance);
  }

  factor(values: Float64Array): Inertia {
    const { rows, rowStart, columnIndex } = this.pattern;
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) this.matrix[i * rows + columnIndex[k]] = values[k];
    }
    return this.ldl.factor(this.matrix);
  }

  solve(vector: Float64Array): void {
    this.ldl.solve(vector);
  }

  tightenPivoting(): boolean {
    return false;
  }
}
