import { rowDot, type SparseMatrix, withValues } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { QuadraticProgram } from "./quadratic-program.js";

/**
 * A program as the active-set method sees it. Bounds and rows form one list of constraints, the n bounds first, and
 * each row is scaled by a power of two, which is exact, so that its largest entry is near 1. The objective needs no
 * scale, because every test on it is relative.
 */
export class ScaledProgram {
  readonly variables: number;
  readonly constraints: number;
  readonly matrix: SparseMatrix;
  readonly rowScale: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The cost of a unit of scaled violation; Infinity where the constraint must hold. */
  readonly penalty: Float64Array;
  /** An upper bound on Σᵢ|Hᵢⱼ|, which is 0 for a variable that enters linearly. */
  readonly hessianColumnNorm: Float64Array;
  gradient: Float64Array;
  /** Absent when every entry is 0. */
  hessian: SymmetricMatrix | undefined;
  /** Set when diagonal dominance proves convexity. */
  surelyConvex = true;

  constructor({ matrix, gradient }: QuadraticProgram) {
    this.variables = gradient.length;
    this.constraints = gradient.length + matrix.rows;
    this.matrix = withValues(matrix);
    this.rowScale = new Float64Array(matrix.rows);
    this.lower = new Float64Array(this.constraints);
    this.upper = new Float64Array(this.constraints);
    this.penalty = new Float64Array(this.constraints);
    this.hessianColumnNorm = new Float64Array(this.variables);
    this.gradient = gradient;
  }

  /** Takes the numbers of a program with this one's pattern. False if any of them is unusable. */
  load(program: QuadraticProgram): boolean {
    const { variables, rowScale, penalty } = this;
    const { rows, rowStart, values } = program.matrix;
    const scaledValues = this.matrix.values;
    let total = this.loadHessian(program.hessian);
    for (let i = 0; i < rows; i++) {
      let largest = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) largest = Math.max(largest, Math.abs(values[k]));
      total += largest;
      const scale = reciprocalPowerOfTwo(largest);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) scaledValues[k] = scale * values[k];
      rowScale[i] = scale;
      penalty[variables + i] = program.rowPenalty ? program.rowPenalty[i] / scale : Infinity;
    }
    this.gradient = program.gradient;
    for (let j = 0; j < variables; j++) {
      total += Math.abs(program.gradient[j]);
      penalty[j] = Infinity;
    }
    return this.loadBounds(program) && total < Infinity;
  }

  /** Also undoes the solver's own changes to the bounds. False if a pair is crossed or undefined. */
  loadBounds(program: QuadraticProgram): boolean {
    const { variables, constraints, rowScale, lower, upper } = this;
    let usable = true;
    for (let k = 0; k < constraints; k++) {
      const row = k - variables;
      lower[k] = row < 0 ? program.lower[k] : rowScale[row] * program.rowLower[row];
      upper[k] = row < 0 ? program.upper[k] : rowScale[row] * program.rowUpper[row];
      if (!(lower[k] <= upper[k] && lower[k] < Infinity && upper[k] > -Infinity)) usable = false;
    }
    return usable;
  }

  private loadHessian(hessian: SymmetricMatrix | undefined): number {
    const norms = this.hessianColumnNorm.fill(0);
    this.hessian = undefined;
    this.surelyConvex = true;
    if (!hessian) return 0;
    const { lower, outer, outerWeights } = hessian;
    const { rowStart, columnIndex, values } = lower;
    for (let i = 0; i < lower.rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        norms[i] += Math.abs(values[k]);
        if (columnIndex[k] !== i) norms[columnIndex[k]] += Math.abs(values[k]);
      }
    }
    let total = 0;
    for (let i = 0; i < lower.rows; i++) {
      const last = rowStart[i + 1] - 1;
      const diagonal = last >= rowStart[i] && columnIndex[last] === i ? values[last] : 0;
      if (2 * diagonal < norms[i]) this.surelyConvex = false;
      total += norms[i];
    }
    for (let row = 0; row < outer.rows; row++) {
      if (outerWeights[row] < 0) this.surelyConvex = false;
      let sum = 0;
      for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) sum += Math.abs(outer.values[k]);
      for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) {
        norms[outer.columnIndex[k]] += Math.abs(outerWeights[row] * outer.values[k]) * sum;
      }
      total += Math.abs(outerWeights[row]) * sum * sum;
    }
    if (total > 0) this.hessian = hessian;
    return total;
  }

  /** aₖᵀv for constraint k. */
  normalDot(constraint: number, vector: Float64Array): number {
    return constraint < this.variables ? vector[constraint] : rowDot(this.matrix, constraint - this.variables, vector);
  }

  /** The largest entry of constraint k's normal among the variables that are not held. */
  freeNorm(constraint: number, held: Int8Array): number {
    if (constraint < this.variables) return 1;
    const { rowStart, columnIndex, values } = this.matrix;
    const row = constraint - this.variables;
    let largest = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (held[columnIndex[k]] === 0) largest = Math.max(largest, Math.abs(values[k]));
    }
    return largest;
  }

  /** pᵀHp, or exactly 0 if rounding alone could explain it. Leaves Hp in `product`. */
  curvature(direction: Float64Array, product: Float64Array): number {
    if (!this.hessian) return 0;
    multiplySymmetric(this.hessian, direction, product);
    let curvature = 0;
    let magnitude = 0;
    let length = 0;
    for (let j = 0; j < this.variables; j++) {
      const size = Math.abs(direction[j]);
      curvature += direction[j] * product[j];
      magnitude += size * this.hessianColumnNorm[j];
      if (size > length) length = size;
    }
    return Math.abs(curvature) > CURVATURE_NOISE * length * magnitude ? curvature : 0;
  }
}

const CURVATURE_NOISE = 1e-14;

/** The power of two that brings `size` near 1; 1 for a size too extreme to have one. */
export function reciprocalPowerOfTwo(size: number): number {
  if (size >= 1 && size < 2 ** 30) return 1 / (1 << (31 - Math.clz32(size)));
  if (size < 1 && size > 2 ** -30) return 1 << (32 - Math.clz32(1 / size));
  return size > 1e-150 && size < 1e300 ? 2 ** -Math.floor(Math.log2(size)) : 1;
}
