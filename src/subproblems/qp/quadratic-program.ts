import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";

/** Minimize gᵀx + ½xᵀHx subject to lower ≤ x ≤ upper and rowLower ≤ Ax ≤ rowUpper. H may be indefinite. */
export interface QuadraticProgram {
  /** Absent in a linear program. */
  readonly hessian?: SymmetricMatrix;
  readonly gradient: Float64Array;
  readonly matrix: SparseMatrix;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /**
   * Makes rows elastic: a row with a finite penalty may be violated, and adds penalty × violation to the objective.
   * Infinity, the default, is a row that must hold.
   */
  readonly rowPenalty?: Float64Array;
}

/** An entry per variable and then per row: −1 held at its lower bound, +1 at its upper bound, 0 not held. */
export type ActiveSet = Int8Array;

export interface QpSolution {
  /** `optimal` is a local minimum. `infeasible` comes with a point in the bounds that minimizes the rows' ℓ1 violation. */
  readonly status: "optimal" | "infeasible" | "unbounded" | "failed";
  /** Always within `lower` and `upper`, and exactly on the bounds that are held. */
  readonly x: Float64Array;
  /** gᵀx + ½xᵀHx, without penalties. */
  readonly objective: number;
  /**
   * g + Hx = Aᵀ·rowMultipliers + boundMultipliers, so ≥ 0 at a lower bound and ≤ 0 at an upper one. A violated elastic
   * row has ±its penalty. When infeasible, they are the multipliers of the problem of least violation.
   */
  readonly rowMultipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
  /** Per row: −1 below its lower bound, +1 above its upper bound, 0 met. */
  readonly unmetRows: Int8Array;
  readonly activeSet: ActiveSet;
  /** Changes made to the active set. */
  readonly pivots: number;
  /** The dimension of the null space of the active set. */
  readonly freeDimension: number;
}

/** Solves a sequence of programs, reusing work space and symbolic analyses while their patterns stay the same. */
export interface QpSolver {
  /** `warmStart` is a guess and may be wrong in any way. Without one the search starts from the point nearest to 0. */
  solve(program: QuadraticProgram, warmStart?: ActiveSet): QpSolution;
}
