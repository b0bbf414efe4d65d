import type { Inertia, SymmetricFactorization } from "../../linalg/factorization.js";
import { analyzeSymmetric, type FactorizationOptions } from "../../linalg/ldl/analyze.js";
import { type SparseMatrix, type SparsePattern, withValues, zeroMatrix } from "../../linalg/sparse-matrix.js";
import { type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";

/** The blocks of [H + D, Jᵀ; J, −C]. An absent block is zero. */
export interface KktBlocks {
  readonly hessian?: SymmetricMatrix;
  /** D, an entry per variable. */
  readonly diagonal?: Float64Array;
  readonly jacobian: SparseMatrix;
  /** C, an entry per row, none negative. */
  readonly rowDiagonal?: Float64Array;
}

/** Multiples of the identity added to D (δ_w) and to C (δ_c). */
export interface Shifts {
  readonly primal: number;
  readonly dual: number;
}

export const NO_SHIFTS: Shifts = { primal: 0, dual: 0 };

/** A relative residual above this calls for a more careful factorization. */
const ACCURATE_RESIDUAL = 1e-9;

/**
 * Factors and solves [H + D, Jᵀ; J, −C] for any values on fixed patterns, with one symbolic analysis.
 * An outer product w·vvᵀ of H becomes a further row [√|w|·vᵀ, −sign w], so that it causes no fill.
 */
export class KktSystem {
  readonly variables: number;
  readonly rows: number;
  factorizations = 0;
  private readonly matrix: SparseMatrix;
  private readonly factorization: SymmetricFactorization;
  /** A right-hand side and a solution, border included. */
  private readonly target: Float64Array;
  private readonly answer: Float64Array;

  /** Only the patterns of the arguments are read. Without a `hessian`, H is always zero. */
  constructor(jacobian: SparsePattern, hessian?: SymmetricMatrix, options?: FactorizationOptions) {
    const { rows, columns } = jacobian;
    const { lower, outer } = hessian ?? symmetricFromLower(zeroMatrix(columns, columns));
    this.variables = columns;
    this.rows = rows;
    this.matrix = withValues(stackWithDiagonal([lower, jacobian, outer]));
    this.factorization = analyzeSymmetric(this.matrix, { mayRescale: true, ...options });
    this.target = new Float64Array(this.matrix.rows);
    this.answer = new Float64Array(this.matrix.rows);
  }

  get factorSize(): number {
    return this.factorization.factorSize;
  }

  /** Returns the inertia without the border's. A step is a minimizer if it is (`variables`, `rows`, 0). */
  factor({ hessian, diagonal, jacobian, rowDiagonal }: KktBlocks, shifts: Shifts = NO_SHIFTS): Inertia {
    const { variables, rows, matrix } = this;
    matrix.values.fill(0);
    if (hessian) this.copyRows(hessian.lower, 0);
    this.copyRows(jacobian, variables);
    this.addDiagonal(0, variables, 1, shifts.primal, diagonal);
    this.addDiagonal(variables, rows, -1, shifts.dual, rowDiagonal);
    const positiveBorder = this.fillBorder(hessian);
    const negativeBorder = matrix.rows - variables - rows - positiveBorder;
    this.factorizations++;
    const { positive, negative, zero } = this.factorization.factor(matrix.values);
    return { positive: positive - positiveBorder, negative: negative - negativeBorder, zero };
  }

  /**
   * Overwrites a right-hand side, variables first and then rows, with the refined solution.
   * Returns the relative residual, which is Infinity if the solution is not finite.
   */
  solve(vector: Float64Array): number {
    const { factorization, target, answer } = this;
    target.set(vector);
    let residual = factorization.solveRefined(target, answer);
    while (residual > ACCURATE_RESIDUAL && residual < Infinity && factorization.tightenPivoting()) {
      this.factorizations++;
      factorization.factor(this.matrix.values);
      residual = factorization.solveRefined(target, answer);
    }
    vector.set(answer.subarray(0, vector.length));
    return residual;
  }

  /** As `solve`, without refinement: for a direction that only guides a heuristic. */
  solveRoughly(vector: Float64Array): void {
    const { answer } = this;
    answer.fill(0, vector.length).set(vector);
    this.factorization.solve(answer);
    vector.set(answer.subarray(0, vector.length));
  }

  private copyRows({ rows, rowStart, values }: SparseMatrix, firstRow: number): void {
    const { rowStart: destination, values: out } = this.matrix;
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i], end = rowStart[i + 1], at = destination[firstRow + i]; k < end; k++) {
        out[at++] = values[k];
      }
    }
  }

  private addDiagonal(firstRow: number, count: number, sign: number, shift: number, entries?: Float64Array): void {
    const { rowStart, values } = this.matrix;
    for (let i = 0; i < count; i++)
      values[rowStart[firstRow + i + 1] - 1] += sign * (shift + (entries ? entries[i] : 0));
  }

  /** Returns how many of the border's pivots are positive. */
  private fillBorder(hessian: SymmetricMatrix | undefined): number {
    const { rows, rowStart, values } = this.matrix;
    const firstRow = this.variables + this.rows;
    if (hessian) this.copyRows(hessian.outer, firstRow);
    let positive = 0;
    for (let row = firstRow; row < rows; row++) {
      const weight = hessian ? hessian.outerWeights[row - firstRow] : 0;
      const root = Math.sqrt(Math.abs(weight));
      const last = rowStart[row + 1] - 1;
      for (let k = rowStart[row]; k < last; k++) values[k] *= root;
      values[last] = weight < 0 ? 1 : -1;
      if (weight < 0) positive++;
    }
    return positive;
  }
}

/** The lower triangle that has the blocks' rows one after another, each ending in a diagonal entry. */
function stackWithDiagonal(blocks: readonly SparsePattern[]): SparsePattern {
  const size = blocks.reduce((sum, block) => sum + block.rows, 0);
  const rowStart = new Int32Array(size + 1);
  const columnIndex = new Int32Array(blocks.reduce((sum, block) => sum + block.columnIndex.length, size));
  let row = 0;
  let count = 0;
  for (const { rows, rowStart: start, columnIndex: columns } of blocks) {
    for (let i = 0; i < rows; i++) {
      for (let k = start[i], end = start[i + 1]; k < end && columns[k] < row; k++) columnIndex[count++] = columns[k];
      columnIndex[count++] = row;
      rowStart[++row] = count;
    }
  }
  return { rows: size, columns: size, rowStart, columnIndex: columnIndex.subarray(0, count) };
}
