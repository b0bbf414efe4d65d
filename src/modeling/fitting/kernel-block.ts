import { fullPattern, type SparsePattern } from "../../linalg/sparse-matrix.js";
import { allFinite, equal } from "../../linalg/vector.js";
import { type Domain, StepScales } from "../../problem/differences/step-scales.js";
import type { Block } from "../functions/block.js";
import type { RowKernel } from "./row-kernel.js";

/** A model's predictions with their exact Jacobian. */
export class KernelBlock implements Block {
  readonly pattern: SparsePattern;
  private readonly slopes: Float64Array;
  private lastX?: Float64Array;

  /** `values` are the kernel's, by way of whatever counts them. */
  constructor(
    private readonly kernel: RowKernel,
    readonly values: (x: Float64Array) => Float64Array,
    private readonly domain: Domain,
  ) {
    this.pattern = fullPattern(kernel.rows, kernel.variables);
    this.slopes = new Float64Array(kernel.rows * kernel.variables);
  }

  jacobian(x: Float64Array): Float64Array {
    if (this.lastX && equal(x, this.lastX)) return this.slopes;
    if (!allFinite(this.kernel.slopes(x, this.slopes))) this.repair(x);
    this.lastX = x.slice();
    return this.slopes;
  }

  hessian(): undefined {
    return undefined;
  }

  /** The chain rule meets 0·∞ in 1/(1 + (k/t)ⁿ) at t = 0, or where an exponential overflows. Differences do not. */
  private repair(x: Float64Array): void {
    const { kernel, slopes } = this;
    const base = kernel.values(x);
    if (!base.some(Number.isFinite)) return;
    const scales = new StepScales(this.domain);
    for (let j = 0; j < x.length; j++) {
      const moved = x.slice().fill(scales.forwardPoint(j, x[j]), j, j + 1);
      let near: Float64Array | undefined;
      for (let i = 0, k = j; i < base.length; i++, k += x.length) {
        if (Number.isFinite(slopes[k])) continue;
        near ??= kernel.values(moved);
        slopes[k] = moved[j] === x[j] ? 0 : (near[i] - base[i]) / (moved[j] - x[j]);
      }
    }
  }
}
