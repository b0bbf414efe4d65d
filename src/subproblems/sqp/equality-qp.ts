import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { norm2, scaled } from "../../linalg/vector.js";
import { InertiaCorrection } from "../kkt/inertia-correction.js";
import { KktSystem } from "../kkt/kkt-system.js";

export interface EqualityStep {
  readonly direction: Float64Array;
  /** g + (H + δ·I)·d = Jᵀ·multipliers. */
  readonly multipliers: Float64Array;
}

/** The regularization of dependent rows, relative to the shortest row squared. */
const DEPENDENT_ROWS_SHIFT = 1e-8;

/**
 * min gᵀd + ½dᵀHd subject to J·d = b, by sparse factors of the KKT matrix. J may have any rank: rows that contradict
 * each other are met in the sense of least squares. All the matrices given to one instance must share their patterns.
 */
export class EqualityQp {
  /** δ, the multiple of the identity that the latest `factor` added to H. */
  shift = 0;
  private factors?: { readonly system: KktSystem; readonly correction: InertiaCorrection };

  constructor(private readonly checkpoint: () => void) {}

  /** Shifts H until it is positive definite on the null space of J, unless told not to. False if that fails. */
  factor(hessian: SymmetricMatrix, jacobian: SparseMatrix, mayShift = true): boolean {
    if (!this.factors) {
      const system = new KktSystem(jacobian, hessian, { checkpoint: this.checkpoint });
      this.factors = { system, correction: new InertiaCorrection(system) };
    }
    const { system, correction } = this.factors;
    const blocks = { hessian, jacobian };
    const dual = DEPENDENT_ROWS_SHIFT * shortestRow(jacobian) ** 2;
    this.shift = 0;
    if (!mayShift) return system.factor(blocks).zero === 0 || system.factor(blocks, { primal: 0, dual }).zero === 0;
    const isFactored = correction.factor(blocks, dual);
    this.shift = correction.shifts.primal;
    return isFactored;
  }

  /** With the latest factors. An absent vector is zero. */
  solve(gradient: Float64Array | undefined, target?: Float64Array): EqualityStep {
    const { system } = this.factors as { system: KktSystem };
    const vector = new Float64Array(system.variables + system.rows);
    if (gradient) scaled(-1, gradient, vector);
    if (target) vector.set(target, system.variables);
    system.solve(vector);
    return { direction: vector.slice(0, system.variables), multipliers: scaled(-1, vector.subarray(system.variables)) };
  }
}

/** The least length of a row that is not zero, kept within [1e-8, 1]. */
function shortestRow({ rows, rowStart, values }: SparseMatrix): number {
  let least = 1;
  for (let i = 0; i < rows; i++) least = Math.min(least, norm2(values.subarray(rowStart[i], rowStart[i + 1])) || 1);
  return Math.max(least, 1e-8);
}
