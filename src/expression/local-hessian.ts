import { Kernel } from "./kernel.js";
import type { System } from "./system.js";

/** Entries of a lower triangle, in no order. Repeats add up. */
export interface Entries {
  readonly row: Int32Array;
  readonly column: Int32Array;
}

interface ShapeHessian {
  readonly shape: number;
  readonly kernel: Kernel;
  readonly firstInput: number[];
  readonly secondInput: number[];
}

/**
 * W: the second derivatives of a system's terms by the columns, each weighted by the multiplier of its row. With Z the
 * derivative of the columns by the variables, the Hessian of Σ weights·outputs is ZᵀWZ.
 */
export class LocalHessian {
  /** The number of entries, repeats included. */
  readonly size: number = 0;
  private readonly parts: ShapeHessian[] = [];
  private readonly adjoints: Float64Array;
  private readonly multipliers: Float64Array;

  constructor(readonly system: System) {
    const { shapes, linear, intermediateCount } = system.decomposition;
    for (const shape of shapes) {
      const differentiator = system.differentiators[shape.index];
      const { entries, firstInput, secondInput } = differentiator.hessian();
      if (entries.length === 0) continue;
      const kernel = new Kernel(shape, differentiator.program, entries, true, system.patience);
      this.parts.push({ shape: shape.index, kernel, firstInput, secondInput });
      this.size += shape.count * entries.length;
    }
    this.adjoints = new Float64Array(intermediateCount > 0 ? linear.columns : 0);
    this.multipliers = new Float64Array(intermediateCount > 0 ? linear.rows : 0);
  }

  /** Whether some entry belongs to an intermediate. If none does, W is the Hessian. */
  get involvesIntermediates(): boolean {
    const { shapes, variableCount, intermediateCount } = this.system.decomposition;
    if (intermediateCount === 0) return false;
    for (const { shape, firstInput, secondInput } of this.parts) {
      const { count, inputs, inputCount } = shapes[shape];
      for (const input of new Set([...firstInput, ...secondInput])) {
        for (let term = 0; term < count; term++) if (inputs[term * inputCount + input] >= variableCount) return true;
      }
    }
    return false;
  }

  /** Lists the entries, from position `start` of `out` on. */
  entries(out: Entries = { row: new Int32Array(this.size), column: new Int32Array(this.size) }, start = 0): Entries {
    const { row, column } = out;
    let entry = start;
    for (const { shape, firstInput, secondInput } of this.parts) {
      const { count, inputs, inputCount } = this.system.decomposition.shapes[shape];
      for (let term = 0; term < count; term++) {
        for (let k = 0; k < firstInput.length; k++, entry++) {
          const i = inputs[term * inputCount + firstInput[k]];
          const j = inputs[term * inputCount + secondInput[k]];
          row[entry] = Math.max(i, j);
          column[entry] = Math.min(i, j);
        }
      }
    }
    return out;
  }

  /** Adds entry k to out[position[start + k]]. */
  addTo(x: Float64Array, weights: Float64Array, position: Int32Array, start: number, out: Float64Array): void {
    if (this.size === 0) return;
    const operands = { point: this.system.pointAt(x), multipliers: this.rowMultipliers(x, weights), position, out };
    let base = start;
    for (const { shape, kernel, firstInput } of this.parts) {
      const { count } = this.system.decomposition.shapes[shape];
      kernel.run(0, count, operands, base);
      base += count * firstInput.length;
    }
  }

  /** An output's multiplier is its weight, and an intermediate's is its adjoint. */
  private rowMultipliers(x: Float64Array, weights: Float64Array): Float64Array {
    const { variableCount, intermediateCount } = this.system.decomposition;
    if (intermediateCount === 0) return weights;
    this.system.adjoints(x, weights, this.adjoints);
    this.multipliers.set(this.adjoints.subarray(variableCount));
    this.multipliers.set(weights, intermediateCount);
    return this.multipliers;
  }
}
