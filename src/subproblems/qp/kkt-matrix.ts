import type { SymmetricFactorization } from "../../linalg/factorization.js";
import { analyzeSymmetric } from "../../linalg/ldl/analyze.js";
import {
  patternFromEntries,
  type SparseMatrix,
  type SparsePattern,
  samePattern,
  withValues,
  zeroMatrix,
} from "../../linalg/sparse-matrix.js";
import { type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { normInfinity } from "../../linalg/vector.js";
import { reciprocalPowerOfTwo, type ScaledProgram } from "./scaled-program.js";

/** How a factored matrix differs from one whose Hessian is positive definite on the null space of independent rows. */
export type Defect = "none" | "indefinite" | "singular" | "dependent";

/**
 * The matrix [σS + D, Aᵀ, Vᵀ; A, E, 0; V, 0, −sign(w)] for a Hessian S + Σ wₖvₖvₖᵀ, where V's rows are √(σ|wₖ|)·vₖ and D
 * and E are diagonal. Unknown k belongs to constraint k. Unknowns are left out by zeroing their entries, so that one
 * symbolic analysis serves every active set.
 */
export class KktMatrix {
  readonly size: number;
  /** The lower triangle with no unknown left out, before D and E are added. The diagonal ends each row. */
  readonly entries: SparseMatrix;
  /** D, then E. */
  readonly diagonal: Float64Array;
  /** 1 for the unknowns that take part. */
  readonly present: Uint8Array;
  readonly factorization: SymmetricFactorization;
  /** σ, which brings the Hessian's norm near 1. */
  scale = 1;
  private readonly shape: SymmetricMatrix;
  /** Where the entries of S, A and V go, in that order. */
  private readonly position: Int32Array;
  private readonly factored: Float64Array;

  constructor(
    private readonly program: ScaledProgram,
    checkpoint: () => void,
  ) {
    const { variables, constraints, matrix } = program;
    this.shape = program.hessian ?? symmetricFromLower(zeroMatrix(variables, variables));
    this.size = constraints + this.shape.outer.rows;
    const blocks: [SparsePattern, number][] = [
      [this.shape.lower, 0],
      [matrix, variables],
      [this.shape.outer, constraints],
    ];
    const count = blocks.reduce((sum, [block]) => sum + block.columnIndex.length, this.size);
    const row = new Int32Array(count);
    const column = new Int32Array(count);
    let next = 0;
    for (const [block, firstRow] of blocks) {
      column.set(block.columnIndex, next);
      for (let i = 0; i < block.rows; i++) {
        for (let k = block.rowStart[i]; k < block.rowStart[i + 1]; k++) row[next++] = firstRow + i;
      }
    }
    for (let k = 0; k < this.size; k++, next++) row[next] = column[next] = k;
    const { pattern, position } = patternFromEntries(this.size, this.size, row, column);
    this.position = position;
    this.entries = withValues(pattern);
    this.factored = new Float64Array(pattern.columnIndex.length);
    this.diagonal = new Float64Array(this.size);
    this.present = new Uint8Array(this.size).fill(1);
    this.factorization = analyzeSymmetric(pattern, { checkpoint });
  }

  /** Whether the program's present Hessian has the pattern that was analysed. */
  fits(): boolean {
    const { hessian } = this.program;
    return !hessian || (samePattern(hessian.lower, this.shape.lower) && samePattern(hessian.outer, this.shape.outer));
  }

  /** Takes the program's present numbers, with its Hessian or with none. */
  load(curved: boolean): void {
    const { position, program } = this;
    const { values, rowStart } = this.entries;
    const hessian = curved ? program.hessian : undefined;
    values.fill(0);
    this.scale = hessian ? reciprocalPowerOfTwo(normInfinity(program.hessianColumnNorm)) : 1;
    let next = this.shape.lower.columnIndex.length;
    for (let k = 0; hessian && k < next; k++) values[position[k]] = this.scale * hessian.lower.values[k];
    for (let k = 0; k < program.matrix.values.length; k++) values[position[next++]] = program.matrix.values[k];
    for (let row = 0; row < this.shape.outer.rows; row++) {
      const weight = hessian ? hessian.outerWeights[row] : 0;
      values[rowStart[program.constraints + row + 1] - 1] = weight < 0 ? 1 : -1;
      if (!hessian) continue;
      const factor = Math.sqrt(this.scale * Math.abs(weight));
      const { outer } = hessian;
      for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++)
        values[position[next++]] = factor * outer.values[k];
    }
  }

  factor(): Defect {
    const { factored, present, diagonal, size } = this;
    const { values, rowStart, columnIndex } = this.entries;
    const { variables, constraints } = this.program;
    let expected = 0;
    for (let i = 0; i < size; i++) {
      const last = rowStart[i + 1] - 1;
      for (let k = rowStart[i]; k < last; k++) factored[k] = present[i] & present[columnIndex[k]] ? values[k] : 0;
      factored[last] = present[i] ? values[last] + diagonal[i] : 1;
      if (present[i] && i >= variables && (i < constraints || values[last] < 0)) expected++;
    }
    const { negative, zero } = this.factorization.factor(factored);
    if (negative < expected) return "dependent";
    return negative > expected ? "indefinite" : zero > 0 ? "singular" : "none";
  }
}
