import type { SparsePattern } from "../../linalg/sparse-matrix.js";
import type { Block } from "../functions/block.js";
import type { ScaledLoss } from "./losses.js";

export interface Observations {
  readonly values: Float64Array;
  /** The square root of each weight. */
  readonly factors?: Float64Array;
}

/** Below this, a residual's square may underflow, and every loss is least squares. */
const TINY = 1e-100;

/**
 * The weighted residuals of a model. Under a robust loss each becomes ±scale·√(2ρ), so that half their sum of squares
 * is the total loss, and any method for least squares minimizes it.
 */
export class ResidualBlock implements Block {
  readonly pattern: SparsePattern;
  private readonly residuals: Float64Array;
  private slopes?: Float64Array;

  constructor(
    private readonly model: Block,
    private readonly observations: Observations,
    private readonly robust?: ScaledLoss,
  ) {
    this.pattern = model.pattern;
    this.residuals = new Float64Array(model.pattern.rows);
  }

  values(x: Float64Array): Float64Array {
    const residuals = this.weighted(x);
    if (!this.robust) return residuals;
    const { loss, scale } = this.robust;
    for (let i = 0; i < residuals.length; i++) {
      const u = residuals[i] / scale;
      if (Math.abs(u) > TINY) residuals[i] = Math.sign(u) * scale * Math.sqrt(2 * loss.value(u));
    }
    return residuals;
  }

  jacobian(x: Float64Array): Float64Array {
    const { robust } = this;
    const { factors } = this.observations;
    const plain = this.model.jacobian(x);
    if (!factors && !robust) return plain;
    const { rows, columns } = this.pattern;
    const residuals = robust ? this.weighted(x) : this.residuals;
    this.slopes ??= new Float64Array(plain.length);
    const { slopes } = this;
    for (let i = 0; i < rows; i++) {
      let factor = factors ? factors[i] : 1;
      const u = robust ? Math.abs(residuals[i]) / robust.scale : 0;
      if (robust && u > TINY) factor *= robust.loss.slope(u) / Math.sqrt(2 * robust.loss.value(u));
      for (let k = i * columns; k < (i + 1) * columns; k++) slopes[k] = factor === 0 ? 0 : factor * plain[k];
    }
    return slopes;
  }

  hessian(): undefined {
    return undefined;
  }

  /** A row with no weight has no effect, even if the model is undefined there. */
  private weighted(x: Float64Array): Float64Array {
    const { residuals } = this;
    const { values, factors } = this.observations;
    const predicted = this.model.values(x);
    for (let i = 0; i < residuals.length; i++) {
      const factor = factors ? factors[i] : 1;
      residuals[i] = factor === 0 ? 0 : factor * (predicted[i] - values[i]);
    }
    return residuals;
  }
}
