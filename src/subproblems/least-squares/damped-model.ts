import { TriangularFactor } from "../../linalg/dense/triangular-factor.js";
import { multiply, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { addScaled, filled, scaled } from "../../linalg/vector.js";
import type { KktSystem } from "../kkt/kkt-system.js";
import { linearizedReduction } from "./reductions.js";

/** The model ½‖A·d + b‖² of a sum of squares, in variables scaled so that A's columns have norms of at most about 1. */
export interface DampedModel {
  /** The model's value at 0 less that at `step`. */
  reduction(step: Float64Array): number;
  /** The d that minimizes the model plus ½·damping·‖d‖², with dⱼ = held[j] wherever that is not NaN. */
  minimize(damping: number, held: Float64Array): Float64Array;
  /** −(AᵀA + damping·I)⁻¹·gradient in the free variables of the last `minimize`. The held entries must be 0. */
  respond(gradient: Float64Array): Float64Array;
}

/** R and Qᵀr of the Jacobian with each column divided by its scale. */
export function compress(
  { rows, columns, rowStart, columnIndex, values }: SparseMatrix,
  scales: Float64Array,
  residuals?: Float64Array,
  checkpoint?: () => void,
): TriangularFactor {
  const factor = new TriangularFactor(columns);
  const inverses = scales.map((scale) => 1 / scale);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
      factor.row[columnIndex[k]] = values[k] * inverses[columnIndex[k]];
    if (residuals) factor.row[columns] = residuals[i];
    factor.absorb();
    if (i % 4096 === 4095) checkpoint?.();
  }
  return factor;
}

/** A is triangular, and each damping takes a QR factorization of [A; √damping·I], which no rank defeats. */
export class DenseModel implements DampedModel {
  private damped: TriangularFactor;

  constructor(readonly factor: TriangularFactor) {
    this.damped = factor;
  }

  reduction(step: Float64Array): number {
    const { factor } = this;
    let reduction = 0;
    for (let i = 0; i < factor.size; i++) {
      let change = 0;
      for (let j = i; j < factor.size; j++) change += factor.at(i, j) * step[j];
      reduction -= change * (factor.at(i, factor.size) + change / 2);
    }
    return reduction;
  }

  minimize(damping: number, held: Float64Array): Float64Array {
    const { factor } = this;
    const { size } = factor;
    const damped = new TriangularFactor(size);
    for (let j = 0; j < size; j++) damped.entries[j * (size + 2)] = Math.sqrt(damping);
    for (let i = 0; i < size; i++) {
      damped.row[size] = -factor.at(i, size);
      for (let j = i; j < size; j++) {
        if (Number.isNaN(held[j])) damped.row[j] = factor.at(i, j);
        else damped.row[size] -= factor.at(i, j) * held[j];
      }
      damped.absorb();
    }
    this.damped = damped;
    return withHeld(damped.solve(damped.rightHandSide()), held);
  }

  respond(gradient: Float64Array): Float64Array {
    return this.damped.solve(this.damped.solveTransposed(scaled(-1, gradient)));
  }
}

/** Solves [λ/α, Aᵀ; A, −α]·[d; s] = [0; −b], in which a long row or column causes no fill (Björck 1996, §2.5). */
export class SparseModel implements DampedModel {
  private readonly matrix: SparseMatrix;
  /** α. */
  private balance = 1;

  constructor(
    private readonly system: KktSystem,
    jacobian: SparseMatrix,
    scales: Float64Array,
    private readonly residuals: Float64Array,
  ) {
    this.matrix = withValues(
      jacobian,
      jacobian.values.map((value, k) => value / scales[jacobian.columnIndex[k]]),
    );
  }

  reduction(step: Float64Array): number {
    return linearizedReduction(this.residuals, this.matrix, step);
  }

  minimize(damping: number, held: Float64Array): Float64Array {
    const { matrix, system } = this;
    const { rows, columns, columnIndex } = matrix;
    // A small α keeps the condition number from being squared, but on a tall matrix most rows could not be pivots.
    this.balance = rows > columns ? 1 : Math.sqrt(Math.max(damping, 1e-16));
    system.factor({
      jacobian: withValues(
        matrix,
        matrix.values.map((value, k) => (Number.isNaN(held[columnIndex[k]]) ? value : 0)),
      ),
      diagonal: held.map((value) => (Number.isNaN(value) ? damping / this.balance : 1)),
      rowDiagonal: filled(rows, this.balance),
    });
    const vector = new Float64Array(columns + rows);
    multiply(
      matrix,
      held.map((value) => -value || 0),
      vector.subarray(columns),
    );
    addScaled(vector.subarray(columns), -1, this.residuals);
    system.solve(vector);
    return withHeld(vector.slice(0, columns), held);
  }

  respond(gradient: Float64Array): Float64Array {
    const vector = new Float64Array(gradient.length + this.matrix.rows);
    this.system.solve(scaled(-1 / this.balance, gradient, vector));
    return vector.slice(0, gradient.length);
  }
}

function withHeld(step: Float64Array, held: Float64Array): Float64Array {
  for (let j = 0; j < step.length; j++) if (!Number.isNaN(held[j])) step[j] = held[j];
  return step;
}
