import { DenseLdl } from "../../linalg/dense/dense-ldl.js";
import type { Inertia } from "../../linalg/factorization.js";
import { withValues, zeroMatrix } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix, symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { combine, norm2 } from "../../linalg/vector.js";
import { KktSystem } from "../kkt/kkt-system.js";
import type { Definiteness, ShiftedSystem } from "./shifted-system.js";

const LARGEST_DENSE = 48;
/** Tighter than usual: the Hessians of polynomial fits have true pivots near 1e-14. */
const ZERO_TOLERANCE = 2e-15;
/** A singular system has a solution if the residual is this small a share of the right-hand side. */
const CONSISTENT = 1e-8;

interface Factors {
  readonly size: number;
  load(matrix: SymmetricMatrix, isFree?: Uint8Array): void;
  factor(shift: number): Inertia;
  solve(vector: Float64Array): void;
}

/** B + λI for the matrices of one pattern: dense when tiny, and otherwise by sparse LDLᵀ with one analysis. */
export class ShiftedMatrix implements ShiftedSystem {
  readonly diagonal: Float64Array;
  readonly rowSizes: Float64Array;
  private readonly factors: Factors;
  /** Storage for the matrix with some variables held. */
  private face?: SymmetricMatrix;
  private latest?: { readonly shift: number; readonly definiteness: Definiteness };

  /** Call `load` before anything else. */
  constructor(
    private matrix: SymmetricMatrix,
    private readonly checkpoint: () => void = () => {},
    private readonly statistics: Record<string, number> = {},
  ) {
    const order = matrix.lower.rows;
    this.diagonal = new Float64Array(order);
    this.rowSizes = new Float64Array(order);
    this.factors = order <= LARGEST_DENSE ? denseFactors(order) : sparseFactors(matrix, checkpoint);
  }

  /** Entries of the latest factor. */
  get factorSize(): number {
    return this.factors.size;
  }

  /** The variables that `isFree` marks with 0 get the rows of the identity, and so drop out. */
  load(matrix: SymmetricMatrix, isFree?: Uint8Array): this {
    this.matrix = isFree ? this.restricted(matrix, isFree) : matrix;
    this.latest = undefined;
    this.measure();
    if (isFree) for (let j = 0; j < isFree.length; j++) if (!isFree[j]) this.diagonal[j] = this.rowSizes[j] = 1;
    this.factors.load(this.matrix, isFree);
    return this;
  }

  factor(shift: number): Definiteness {
    if (this.latest?.shift === shift) return this.latest.definiteness;
    if (this.diagonal.length > LARGEST_DENSE) this.checkpoint();
    this.statistics.factorizations = (this.statistics.factorizations ?? 0) + 1;
    const { negative, zero } = this.factors.factor(shift);
    this.latest = { shift, definiteness: negative > 0 ? "indefinite" : zero > 0 ? "singular" : "definite" };
    return this.latest.definiteness;
  }

  solve(vector: Float64Array): void {
    this.factors.solve(vector);
  }

  solveSingular(vector: Float64Array): boolean {
    const target = vector.slice();
    this.solve(vector);
    return norm2(combine(multiplySymmetric(this.matrix, vector), -1, target)) <= CONSISTENT * norm2(target);
  }

  private restricted({ lower, outer, outerWeights }: SymmetricMatrix, isFree: Uint8Array): SymmetricMatrix {
    this.face ??= { lower: withValues(lower), outer: withValues(outer), outerWeights: outerWeights.slice() };
    const { face } = this;
    for (let i = 0; i < lower.rows; i++) {
      for (let k = lower.rowStart[i], end = lower.rowStart[i + 1]; k < end; k++) {
        face.lower.values[k] = isFree[i] & isFree[lower.columnIndex[k]] ? lower.values[k] : 0;
      }
    }
    for (let k = 0; k < outer.values.length; k++) face.outer.values[k] = isFree[outer.columnIndex[k]] * outer.values[k];
    face.outerWeights.set(outerWeights);
    return face;
  }

  private measure(): void {
    const { lower, outer, outerWeights } = this.matrix;
    const diagonal = this.diagonal.fill(0);
    const rowSizes = this.rowSizes.fill(0);
    for (let i = 0; i < lower.rows; i++) {
      for (let k = lower.rowStart[i], end = lower.rowStart[i + 1]; k < end; k++) {
        const j = lower.columnIndex[k];
        rowSizes[i] += Math.abs(lower.values[k]);
        if (j === i) diagonal[i] = lower.values[k];
        else rowSizes[j] += Math.abs(lower.values[k]);
      }
    }
    for (let row = 0; row < outer.rows; row++) {
      const end = outer.rowStart[row + 1];
      let sum = 0;
      for (let k = outer.rowStart[row]; k < end; k++) sum += Math.abs(outerWeights[row] * outer.values[k]);
      for (let k = outer.rowStart[row]; k < end; k++) {
        diagonal[outer.columnIndex[k]] += outerWeights[row] * outer.values[k] ** 2;
        rowSizes[outer.columnIndex[k]] += sum * Math.abs(outer.values[k]);
      }
    }
  }
}

function denseFactors(order: number): Factors {
  const ldl = new DenseLdl(order, ZERO_TOLERANCE);
  const dense = new Float64Array(order * order);
  const unshifted = new Float64Array(order);
  return {
    size: (order * (order + 1)) / 2,
    load(matrix, isFree) {
      symmetricToDense(matrix, dense);
      for (let j = 0; j < order; j++) unshifted[j] = isFree?.[j] === 0 ? 1 : dense[j * (order + 1)];
    },
    factor(shift) {
      for (let j = 0; j < order; j++) dense[j * (order + 1)] = unshifted[j] + shift;
      return ldl.factor(dense);
    },
    solve: (vector) => ldl.solve(vector),
  };
}

function sparseFactors(pattern: SymmetricMatrix, checkpoint: () => void): Factors {
  const order = pattern.lower.rows;
  const jacobian = zeroMatrix(0, order);
  const system = new KktSystem(jacobian, pattern, { checkpoint, zeroTolerance: ZERO_TOLERANCE });
  const diagonal = new Float64Array(order);
  let hessian = pattern;
  return {
    get size() {
      return system.factorSize;
    },
    load(matrix, isFree) {
      hessian = matrix;
      for (let j = 0; j < order; j++) diagonal[j] = isFree?.[j] === 0 ? 1 : 0;
    },
    factor: (shift) => system.factor({ hessian, diagonal, jacobian }, { primal: shift, dual: 0 }),
    // Solving with a definite matrix is stable as it stands; bordered by outer products it is no longer definite.
    solve: (vector) => (hessian.outer.rows > 0 ? void system.solve(vector) : system.solveRoughly(vector)),
  };
}
