import type { Inertia, SymmetricFactorization } from "../factorization.js";
import { type SparseMatrix, type SparsePattern, withValues } from "../sparse-matrix.js";
import { multiplyLower } from "../symmetric-matrix.js";
import { addScaled, normInfinity } from "../vector.js";

/** A factorization that cannot yet refine its solutions. */
export type DirectFactorization = Omit<SymmetricFactorization, "solveRefined">;

const MAXIMUM_STEPS = 10;
/** A first solution is kept only if it is as good as rounding allows; a corrected one need only be very good. */
const FIRST_TARGET = 2 * Number.EPSILON;
const LATER_TARGET = 1e-14;

/** Adds iterative refinement. The residual is measured row by row, as maxᵢ |rᵢ| / (|bᵢ| + ‖Aᵢ‖₁·‖x‖∞). */
export class RefinedFactorization implements SymmetricFactorization {
  private matrix: SparseMatrix;
  private readonly rowNorm: Float64Array;
  private hasRowNorms = false;
  private readonly target: Float64Array;
  private readonly residual: Float64Array;
  private readonly previous: Float64Array;

  constructor(
    pattern: SparsePattern,
    private readonly direct: DirectFactorization,
  ) {
    this.matrix = withValues(pattern, new Float64Array(0));
    this.rowNorm = new Float64Array(pattern.rows);
    this.target = new Float64Array(pattern.rows);
    this.residual = new Float64Array(pattern.rows);
    this.previous = new Float64Array(pattern.rows);
  }

  get factorSize(): number {
    return this.direct.factorSize;
  }

  factor(values: Float64Array): Inertia {
    if (values !== this.matrix.values) this.matrix = withValues(this.matrix, values);
    this.hasRowNorms = false;
    return this.direct.factor(values);
  }

  solve(vector: Float64Array): void {
    this.direct.solve(vector);
  }

  tightenPivoting(): boolean {
    return this.direct.tightenPivoting();
  }

  solveRefined(rightHandSide: Float64Array, solution: Float64Array): number {
    const { target, residual, previous } = this;
    if (!this.hasRowNorms) this.measureRows();
    // Either argument may be longer than the system, and they may be one array.
    const x = solution.length > target.length ? solution.subarray(0, target.length) : solution;
    target.set(rightHandSide.length > target.length ? rightHandSide.subarray(0, target.length) : rightHandSide);
    x.set(target);
    this.direct.solve(x);
    let error = this.measureResidual(x);
    for (let step = 0; step < MAXIMUM_STEPS && error > (step === 0 ? FIRST_TARGET : LATER_TARGET); step++) {
      previous.set(x);
      this.direct.solve(residual);
      addScaled(x, 1, residual);
      const before = error;
      error = this.measureResidual(x);
      if (!(error <= before)) {
        x.set(previous);
        return before;
      }
      if (error > before / 2) break;
    }
    return error;
  }

  private measureRows(): void {
    const { rows, rowStart, columnIndex, values } = this.matrix;
    const { rowNorm } = this;
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        sum += Math.abs(values[k]);
        rowNorm[columnIndex[k]] += Math.abs(values[k]);
      }
      rowNorm[i] = sum;
    }
    this.hasRowNorms = true;
  }

  /** Stores b − A·x and returns its relative size: Infinity if x is not finite. */
  private measureResidual(x: Float64Array): number {
    const { target, residual, rowNorm } = this;
    const length = normInfinity(x);
    if (!(length < Infinity)) return Infinity;
    multiplyLower(this.matrix, x, residual);
    let error = 0;
    for (let i = 0; i < target.length; i++) {
      residual[i] = target[i] - residual[i];
      const reference = Math.abs(target[i]) + rowNorm[i] * length;
      if (Math.abs(residual[i]) > error * reference) error = Math.abs(residual[i]) / reference;
    }
    return error;
  }
}
