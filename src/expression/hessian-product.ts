import { type SparseMatrix, withValues } from "../linalg/sparse-matrix.js";
import { addScaled, equal } from "../linalg/vector.js";
import type { Entries, LocalHessian } from "./local-hessian.js";

/** Products with ZᵀWZ, one factor at a time, so that time and memory are linear in the size of the model. */
export class HessianProduct {
  private readonly entries: Entries;
  private readonly position: Int32Array;
  private readonly values: Float64Array;
  /** What the entries were evaluated for. The version is that of the parameters, or −1 before they are complete. */
  private readonly x: Float64Array;
  private readonly weights: Float64Array;
  private version = -1;
  /** Absent if Z has no effect. The slopes are a copy, because the system may be evaluated elsewhere in between. */
  private readonly chain: { slopes: SparseMatrix; tangents: Float64Array; adjoints: Float64Array } | undefined;

  constructor(private readonly local: LocalHessian) {
    const { linear, variableCount, intermediateCount } = local.system.decomposition;
    this.entries = local.entries();
    this.position = new Int32Array(local.size);
    for (let k = 0; k < local.size; k++) this.position[k] = k;
    this.values = new Float64Array(local.size);
    this.x = new Float64Array(variableCount);
    this.weights = new Float64Array(linear.rows - intermediateCount);
    if (local.involvesIntermediates) {
      const slopes = withValues(local.system.constantSlopes);
      this.chain = { slopes, tangents: new Float64Array(linear.columns), adjoints: new Float64Array(linear.columns) };
    }
  }

  /** out += (the Hessian of Σ weights·outputs)·vector. */
  addTo(x: Float64Array, weights: Float64Array, vector: Float64Array, out: Float64Array): void {
    if (this.local.size === 0) return;
    this.moveTo(x, weights);
    if (!this.chain) {
      this.addLocalProduct(vector, out);
      return;
    }
    const { slopes, tangents, adjoints } = this.chain;
    const { rowStart, columnIndex, values } = slopes;
    tangents.set(vector);
    for (let row = 0, column = this.x.length; column < tangents.length; row++, column++) {
      let sum = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (values[k] !== 0) sum += values[k] * tangents[columnIndex[k]];
      }
      tangents[column] = sum;
    }
    this.addLocalProduct(tangents, adjoints.fill(0));
    this.local.system.propagateBack(slopes, adjoints);
    addScaled(out, 1, adjoints);
  }

  private moveTo(x: Float64Array, weights: Float64Array): void {
    const { system } = this.local;
    const version = system.refresh();
    if (version === this.version && equal(this.x, x) && equal(this.weights, weights)) return;
    this.version = -1;
    this.x.set(x);
    this.weights.set(weights);
    this.local.addTo(x, weights, this.position, 0, this.values.fill(0));
    this.chain?.slopes.values.set(system.slopesAt(x).values);
    this.version = version;
  }

  private addLocalProduct(vector: Float64Array, out: Float64Array): void {
    const { row, column } = this.entries;
    const { values } = this;
    for (let k = 0; k < values.length; k++) {
      // An intermediate that is out of use may have a tangent of NaN.
      if (values[k] === 0) continue;
      const i = row[k];
      const j = column[k];
      out[i] += values[k] * vector[j];
      if (i !== j) out[j] += values[k] * vector[i];
    }
  }
}
