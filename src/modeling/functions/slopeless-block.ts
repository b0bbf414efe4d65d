import type { SparsePattern } from "../../linalg/sparse-matrix.js";
import type { Domain } from "../../problem/differences/step-scales.js";
import type { Block } from "./block.js";
import type { UserFunction } from "./user-function.js";

/**
 * Equations for a method that never reads their Jacobian. The final check does, but only to multiply it by a root's
 * multipliers, which are zero. So zeros stand in for it, at no cost in calls and little in memory.
 */
export class SlopelessBlock implements Block {
  readonly pattern: SparsePattern;
  private readonly slopes: Float64Array;

  constructor(
    private readonly user: UserFunction,
    { lower, upper }: Domain,
  ) {
    const rows = user.size;
    // Presolve takes a row without a free variable for a constant.
    const free = lower.findIndex((bound, j) => bound < upper[j]);
    const rowStart = Int32Array.from({ length: rows + 1 }, (_, i) => i);
    this.pattern = { rows, columns: lower.length, rowStart, columnIndex: new Int32Array(rows).fill(Math.max(0, free)) };
    this.slopes = new Float64Array(rows);
  }

  values(x: Float64Array): Float64Array {
    return this.user.at(x);
  }

  jacobian(): Float64Array {
    return this.slopes;
  }

  hessian(): undefined {
    return undefined;
  }
}
