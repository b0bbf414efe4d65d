import type { SparsePattern } from "../../linalg/sparse-matrix.js";
import { type Columns, colourColumns, columnsOf } from "./colouring.js";
import { measureNoise } from "./noise.js";
import { CENTRAL_STEP, type Domain, StepScales } from "./step-scales.js";

export type Evaluator = (x: Float64Array, out: Float64Array) => void;

/** A forward difference whose rounding error may exceed this share of max(1, |slope|) is taken again, centrally. */
const FORWARD_ERROR = 1e-4;
/** So is one over which the function changes by more than this share of max(1, |value|). */
const FORWARD_CHANGE = 1e-4;
/** Central steps grow, if the curvature allows, until rounding is down to this share of max(1, |slope|). */
const CENTRAL_ERROR = 1e-9;
const MOST_REVISIONS = 6;

/** A Jacobian by finite differences that stay within the bounds. The column of a fixed variable is zero. */
export class DifferenceJacobian {
  readonly groups: number[][];
  readonly scales: StepScales;
  private readonly columns: Columns;
  private readonly near: Float64Array;
  private readonly far: Float64Array;
  /** Σⱼ |Jᵢⱼ·xⱼ| at the last point. A row that sums to zero still rounds like its terms. */
  private readonly termSize: Float64Array;

  constructor(
    private readonly evaluate: Evaluator,
    private readonly pattern: SparsePattern,
    private readonly domain: Domain,
  ) {
    this.columns = columnsOf(pattern);
    this.groups = colourColumns(pattern, this.columns, (j) => domain.lower[j] < domain.upper[j]);
    this.scales = new StepScales(domain);
    this.near = new Float64Array(pattern.rows);
    this.far = new Float64Array(pattern.rows);
    this.termSize = new Float64Array(pattern.rows);
  }

  /** Fills `values` with the Jacobian at x, where the function's value is `base`. */
  differentiate(x: Float64Array, base: Float64Array, isCentral: boolean, values: Float64Array): void {
    const isUndefined = base.length > 0 && !base.some(Number.isFinite);
    values.fill(isUndefined ? Number.NaN : 0);
    if (isUndefined) return;
    const moved = x.slice();
    for (const group of this.groups) {
      const doubtful = isCentral ? group : this.forward(group, x, moved, base, values);
      if (doubtful.length > 0) this.central(doubtful, x, moved, base, values);
    }
    const { rows, rowStart, columnIndex } = this.pattern;
    for (let i = 0; i < rows; i++) {
      let size = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) size += Math.abs(values[k] * x[columnIndex[k]]);
      // The terms that count are those of the point at hand, so one steep point must not colour the next.
      this.termSize[i] = Math.min(size || 0, 1e6 * Math.max(1, Math.abs(base[i]) || 0));
    }
  }

  /** Measures the noise in the values near x, and says whether it has made central steps wider. */
  adaptToNoise(x: Float64Array): boolean {
    return this.scales.allowForNoise(measureNoise(this.evaluate, x, this.pattern.rows, this.domain));
  }

  /** Returns the columns whose differences cannot be trusted. */
  private forward(
    group: number[],
    x: Float64Array,
    moved: Float64Array,
    base: Float64Array,
    values: Float64Array,
  ): number[] {
    const { start, row, position } = this.columns;
    for (const j of group) moved[j] = this.scales.forwardPoint(j, x[j]);
    this.evaluate(moved, this.near);
    return group.filter((j) => {
      const step = moved[j] - x[j];
      moved[j] = x[j];
      let isDoubtful = false;
      for (let k = start[j]; k < start[j + 1]; k++) {
        const change = this.near[row[k]] - base[row[k]];
        const size = Math.abs(base[row[k]]);
        values[position[k]] = change / step;
        if (!Number.isFinite(size)) continue;
        isDoubtful ||=
          !(Math.abs(change) <= FORWARD_CHANGE * Math.max(1, size, this.termSize[row[k]])) ||
          Number.EPSILON * size > FORWARD_ERROR * Math.max(Math.abs(step), Math.abs(change));
      }
      return isDoubtful;
    });
  }

  /** The slope of the parabola through three points, taken again until its curvature agrees with its step. */
  private central(
    group: number[],
    x: Float64Array,
    moved: Float64Array,
    base: Float64Array,
    values: Float64Array,
  ): void {
    const { scales } = this;
    let pending = group.map((j) => ({ j, side: 0, ceiling: Infinity }));
    for (let round = 0; round <= MOST_REVISIONS && pending.length > 0; round++) {
      const points = pending.map(({ j, side }) => scales.centralPoints(j, x[j], side));
      for (const [which, out] of [this.near, this.far].entries()) {
        for (let k = 0; k < pending.length; k++) moved[pending[k].j] = points[k][which];
        this.evaluate(moved, out);
      }
      pending = pending.filter((column, k) => {
        const { j } = column;
        moved[j] = x[j];
        const [nearStep, farStep] = [points[k][0] - x[j], points[k][1] - x[j]];
        const isNearDefined = this.isDefined(j, base, this.near);
        const isFarDefined = this.isDefined(j, base, this.far);
        const wanted = this.fitParabolas(j, x[j], nearStep, farStep, base, values);
        if (isNearDefined && isFarDefined) return scales.revise(j, x[j], Math.min(wanted, column.ceiling));
        const isOneSided = nearStep * farStep > 0;
        if (!isOneSided && isNearDefined !== isFarDefined) column.side = isNearDefined ? 1 : -1;
        else if (isOneSided && !isNearDefined && column.side === 0 && this.hasRoom(j, x[j], -nearStep))
          column.side = -Math.sign(nearStep);
        else {
          column.ceiling = scales.scale(j, x[j]) / 1000;
          return scales.revise(j, x[j], column.ceiling);
        }
        return true;
      });
    }
  }

  private hasRoom(j: number, value: number, direction: number): boolean {
    return this.scales.centralPoints(j, value, Math.sign(direction))[0] !== value;
  }

  private isDefined(j: number, base: Float64Array, sample: Float64Array): boolean {
    const { start, row } = this.columns;
    for (let k = start[j]; k < start[j + 1]; k++) {
      if (!Number.isFinite(sample[row[k]]) && Number.isFinite(base[row[k]])) return false;
    }
    return true;
  }

  /** Stores column j from the samples at steps a and b, and returns the scale that they call for. */
  private fitParabolas(
    j: number,
    value: number,
    a: number,
    b: number,
    base: Float64Array,
    values: Float64Array,
  ): number {
    const { start, row, position } = this.columns;
    const magnitude = this.scales.magnitude(j, value);
    let needed = magnitude;
    let allowed = Infinity;
    for (let k = start[j]; k < start[j + 1]; k++) {
      const i = row[k];
      const nearSlope = (this.near[i] - base[i]) / a;
      const farSlope = (this.far[i] - base[i]) / b;
      // Bounds a rounding error apart leave room for one neighbour only.
      const slope = a === 0 || a === b ? farSlope : (nearSlope * b - farSlope * a) / (b - a);
      values[position[k]] = slope;
      const size = Math.max(Math.abs(base[i]), this.termSize[i]);
      const noise = Number.EPSILON * size;
      const curvature = Math.abs((2 * (farSlope - nearSlope)) / (b - a));
      if (!Number.isFinite(curvature)) continue;
      needed = Math.max(needed, noise / (CENTRAL_STEP * CENTRAL_ERROR * Math.max(1, Math.abs(slope))));
      if (curvature * a * a <= 8 * noise) {
        allowed = Math.min(allowed, curvature === 0 ? Infinity : (1000 * Math.abs(a)) / CENTRAL_STEP);
        continue;
      }
      // L = √(|f|/|f″|) is the length over which the function bends. If L is below the variable's magnitude it is
      // the scale; above, f‴ ≈ f″/magnitude balances the errors at a scale of ∛(L²·magnitude).
      const bendOfUnit = Math.sqrt(Math.max(1, size) / curvature);
      const bend = Math.sqrt(size / curvature);
      const balanced = Math.max(magnitude, Math.cbrt(bend * bend * Math.max(magnitude, 1e-4 * bend)));
      allowed = Math.min(allowed, bendOfUnit < magnitude ? bendOfUnit : balanced);
    }
    return Math.min(needed, allowed);
  }
}
