import { timed } from "../../support/timing.js";
import { DenseLdl } from "../dense/dense-ldl.js";
import type { Inertia, SymmetricFactorization } from "../factorization.js";
import { type SparseMatrix, type SparsePattern, withValues } from "../sparse-matrix.js";
import { multiplyLower } from "../symmetric-matrix.js";
import { addScaled, normInfinity } from "../vector.js";
import { type Refinable, type RefinementVectors, refine } from "./refinement.js";

/** Treats a small sparse matrix as dense, which needs no analysis and no WebAssembly memory. */
export class DenseFactorization implements SymmetricFactorization, Refinable<Float64Array> {
  readonly factorSize: number;
  private lower: SparseMatrix;
  private readonly matrix: Float64Array;
  private readonly rowNorm: Float64Array;
  private readonly ldl: DenseLdl;
  private vectors?: RefinementVectors<Float64Array>;

  constructor(pattern: SparsePattern, zeroTolerance: number) {
    const size = pattern.rows;
    this.factorSize = (size * (size + 1)) / 2;
    this.lower = withValues(pattern, new Float64Array(0));
    this.matrix = new Float64Array(size * size);
    this.rowNorm = new Float64Array(size);
    this.ldl = new DenseLdl(size, zeroTolerance);
  }

  factor(values: Float64Array): Inertia {
    if (values !== this.lower.values) this.lower = withValues(this.lower, values);
    const { matrix, rowNorm } = this;
    const { rows, rowStart, columnIndex } = this.lower;
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        matrix[i * rows + columnIndex[k]] = values[k];
        rowNorm[columnIndex[k]] += Math.abs(values[k]);
        sum += Math.abs(values[k]);
      }
      rowNorm[i] = sum;
    }
    return timed("factoring", () => this.ldl.factor(matrix));
  }

  solve(vector: Float64Array): void {
    this.ldl.solve(vector);
  }

  solveRefined(rightHandSide: Float64Array, solution: Float64Array): number {
    const size = this.lower.rows;
    this.vectors ??= [new Float64Array(size), new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    const [target, copy] = this.vectors;
    for (let i = 0; i < size; i++) target[i] = copy[i] = rightHandSide[i];
    const { vectors } = this;
    const refined = timed("solving", () => refine(this, vectors));
    solution.set(refined.solution);
    return refined.error;
  }

  tightenPivoting(): boolean {
    return false;
  }

  measureResidual(target: Float64Array, x: Float64Array, residual: Float64Array): number {
    const length = normInfinity(x);
    if (!(length < Infinity)) return Infinity;
    multiplyLower(this.lower, x, residual);
    let error = 0;
    for (let i = 0; i < target.length; i++) {
      residual[i] = target[i] - residual[i];
      const reference = Math.abs(target[i]) + this.rowNorm[i] * length;
      if (Math.abs(residual[i]) > error * reference) error = Math.abs(residual[i]) / reference;
    }
    return error;
  }

  addSolution(correction: Float64Array, x: Float64Array): void {
    addScaled(correction, 1, x);
  }
}
