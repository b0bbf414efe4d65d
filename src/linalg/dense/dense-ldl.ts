import type { Inertia } from "../factorization.js";
import { swap } from "../vector.js";

/** A pivot is zero when it is this small against the terms that cancelled to form it. */
export const DEFAULT_ZERO_TOLERANCE = 1e-13;

const NOISE_ALLOWANCE = 1e-8;

/** α, which minimizes the bound on element growth. */
const GROWTH_BALANCE = (1 + Math.sqrt(17)) / 8;

/**
 * P·S·A·S·Pᵀ = L·D·Lᵀ for a small symmetric matrix, with the pivoting of Bunch and Kaufman (1977) in the bounded form of
 * Ashcraft, Grimes and Lewis (1998). Large entries in L would magnify rounding errors and hide zero pivots.
 * The diagonal S brings the largest entry of each row to 1. One object serves every order up to its capacity.
 */
export class DenseLdl {
  private size = 0;
  /** Row k holds column k of L to the right of the diagonal, and the diagonal of D⁻¹ on it. */
  private readonly factors: Float64Array;
  /** The off-diagonal of D⁻¹: nonzero at the first index of each 2×2 pivot. */
  private readonly coupling: Float64Array;
  private readonly scale: Float64Array;
  /** The magnitude of the terms summed into each diagonal entry. Its rounding error is about ε times this. */
  private readonly magnitude: Float64Array;
  private readonly work: Float64Array;
  private readonly order: Int32Array;

  constructor(
    capacity: number,
    private readonly zeroTolerance: number = DEFAULT_ZERO_TOLERANCE,
  ) {
    this.factors = new Float64Array(capacity * capacity);
    this.coupling = new Float64Array(capacity);
    this.scale = new Float64Array(capacity);
    this.magnitude = new Float64Array(capacity);
    this.work = new Float64Array(capacity);
    this.order = new Int32Array(capacity);
  }

  /**
   * Reads only the lower triangle, entry (i, j) at `matrix[i * stride + j]`, and leaves it unchanged.
   * If an entry is not finite, every pivot counts as zero and solutions are NaN.
   */
  factor(matrix: Float64Array, size: number = this.order.length, stride: number = size): Inertia {
    if (size > this.order.length) throw new RangeError(`Order ${size} exceeds the capacity ${this.order.length}.`);
    this.size = size;
    if (!this.load(matrix, stride)) {
      this.scale.fill(Number.NaN);
      return { positive: 0, negative: 0, zero: size };
    }
    let negative = 0;
    let zero = 0;
    for (let k = 0; k < size; k++) {
      const width = this.choosePivot(k);
      if (width === 0) {
        this.factors.fill(0, k * size + k, (k + 1) * size);
        zero++;
      } else if (width === 1) {
        if (this.factors[k * size + k] < 0) negative++;
        this.eliminateOne(k);
      } else {
        // The pivot test admits only 2×2 blocks with a negative determinant.
        negative++;
        this.eliminateTwo(k++);
      }
    }
    return { positive: size - negative - zero, negative, zero };
  }

  /** Overwrites b with A⁻¹b. A zero pivot contributes 0. */
  solve(vector: Float64Array): void {
    const { size, factors, coupling, scale, order, work } = this;
    for (let k = 0; k < size; k++) work[k] = vector[order[k]] * scale[order[k]];
    for (let k = 0; k < size; k++) {
      const value = work[k];
      if (value !== 0) for (let j = k + 1, row = k * size; j < size; j++) work[j] -= factors[row + j] * value;
    }
    for (let k = 0; k < size; k++) {
      const value = work[k];
      work[k] *= factors[k * size + k];
      if (coupling[k] === 0) continue;
      work[k] += coupling[k] * work[k + 1];
      work[k + 1] = coupling[k] * value + factors[(k + 1) * (size + 1)] * work[k + 1];
      k++;
    }
    for (let k = size - 1; k >= 0; k--) {
      let sum = work[k];
      for (let j = k + 1, row = k * size; j < size; j++) sum -= factors[row + j] * work[j];
      work[k] = sum;
      vector[order[k]] = sum * scale[order[k]];
    }
  }

  /** Copies S·A·S into the upper triangle of `factors`. False if an entry is not finite. */
  private load(matrix: Float64Array, stride: number): boolean {
    const { size, factors, scale, work: largest } = this;
    // One step of Ruiz's scaling brings every entry to 1 or less.
    let total = 0;
    for (let i = 0; i < size; i++) {
      this.order[i] = i;
      this.coupling[i] = largest[i] = 0;
      for (let j = 0; j <= i; j++) {
        const entry = Math.abs(matrix[i * stride + j]);
        total += entry;
        if (entry > largest[i]) largest[i] = entry;
        if (entry > largest[j]) largest[j] = entry;
      }
    }
    if (!(total < Infinity)) return false;
    for (let i = 0; i < size; i++) {
      scale[i] = largest[i] > 1e-300 ? 1 / Math.sqrt(largest[i]) : 1;
      largest[i] = 0;
    }
    // Then each row in turn grows until it holds a 1, as in Bunch (1971).
    for (let i = size - 1; i >= 0; i--) {
      const row = i * stride;
      let bound = Math.max(largest[i], Math.sqrt(Math.abs(matrix[row + i])));
      for (let j = 0; j < i; j++) bound = Math.max(bound, Math.abs(matrix[row + j]) * scale[j]);
      if (bound > 1e-150) scale[i] = 1 / bound;
      for (let j = 0; j < i; j++) largest[j] = Math.max(largest[j], Math.abs(matrix[row + j]) * scale[i]);
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) factors[j * size + i] = matrix[i * stride + j] * scale[i] * scale[j];
      this.magnitude[i] = Math.abs(factors[i * size + i]);
    }
    return true;
  }

  /** Moves the next pivot to position k and returns its order, or 0 if that column is rounding error. */
  private choosePivot(k: number): number {
    const { size, factors } = this;
    // Walk from column to column along the largest entries, until one is largest in both its row and its column.
    for (let column = k, previous = k, previousLargest = 0; ; ) {
      let largest = 0;
      let partner = column;
      for (let j = k; j < size; j++) {
        const entry = Math.abs(j < column ? factors[j * size + column] : factors[column * size + j]);
        if (entry > largest && j !== column) {
          largest = entry;
          partner = j;
        }
      }
      const isZero = this.isNegligible(column, largest);
      if (isZero || !(Math.abs(factors[column * size + column]) < GROWTH_BALANCE * largest)) {
        this.swap(k, column);
        return isZero ? 0 : 1;
      }
      if (largest <= previousLargest) {
        this.swap(k, Math.min(previous, column));
        this.swap(k + 1, Math.max(previous, column));
        return 2;
      }
      previous = column;
      previousLargest = largest;
      column = partner;
    }
  }

  private isNegligible(k: number, largestOffDiagonal: number): boolean {
    const { zeroTolerance } = this;
    return (
      largestOffDiagonal <= zeroTolerance * Math.max(1, this.magnitude[k]) &&
      Math.abs(this.factors[k * this.size + k]) <= zeroTolerance * this.magnitude[k] + 1e-300
    );
  }

  /** Exchanges rows and columns p ≤ q. */
  private swap(p: number, q: number): void {
    if (p === q) return;
    const { size, factors } = this;
    for (let j = 0; j < p; j++) swap(factors, j * size + p, j * size + q);
    for (let j = p + 1; j < q; j++) swap(factors, p * size + j, j * size + q);
    for (let j = q + 1; j < size; j++) swap(factors, p * size + j, q * size + j);
    swap(factors, p * size + p, q * size + q);
    swap(this.magnitude, p, q);
    const moved = this.order[p];
    this.order[p] = this.order[q];
    this.order[q] = moved;
  }

  private eliminateOne(k: number): void {
    const { size, factors, magnitude } = this;
    const row = k * size;
    const inverse = 1 / factors[row + k];
    factors[row + k] = inverse;
    for (let i = k + 1; i < size; i++) {
      const entry = factors[row + i];
      if (entry === 0) continue;
      const multiplier = entry * inverse;
      for (let j = i, target = i * size; j < size; j++) factors[target + j] -= multiplier * factors[row + j];
      factors[row + i] = multiplier;
      magnitude[i] += termMagnitude(multiplier, entry, magnitude[k]);
    }
  }

  private eliminateTwo(k: number): void {
    const { size, factors, magnitude } = this;
    const first = k * size;
    const second = first + size;
    // Dividing by the off-diagonal first keeps the determinant from underflowing.
    const offDiagonal = factors[first + k + 1];
    const firstRatio = factors[first + k] / offDiagonal;
    const secondRatio = factors[second + k + 1] / offDiagonal;
    const coupling = 1 / (offDiagonal * (1 - firstRatio * secondRatio));
    const firstInverse = -secondRatio * coupling;
    const secondInverse = -firstRatio * coupling;
    factors[first + k] = firstInverse;
    factors[first + k + 1] = 0;
    factors[second + k + 1] = secondInverse;
    this.coupling[k] = coupling;
    for (let i = k + 2; i < size; i++) {
      const firstEntry = factors[first + i];
      const secondEntry = factors[second + i];
      if (firstEntry === 0 && secondEntry === 0) continue;
      const firstMultiplier = firstEntry * firstInverse + secondEntry * coupling;
      const secondMultiplier = firstEntry * coupling + secondEntry * secondInverse;
      for (let j = i, target = i * size; j < size; j++) {
        factors[target + j] -= firstMultiplier * factors[first + j] + secondMultiplier * factors[second + j];
      }
      factors[first + i] = firstMultiplier;
      factors[second + i] = secondMultiplier;
      magnitude[i] +=
        termMagnitude(firstMultiplier, firstEntry, magnitude[k]) +
        termMagnitude(secondMultiplier, secondEntry, magnitude[k + 1]);
    }
  }
}

/**
 * The error, in units of ε, that subtracting multiplier·entry brings to a diagonal entry. The product is rounded, and
 * it inherits the pivot's own error, capped so that the estimates cannot compound along a chain of pivots.
 * The small allowance is for an entry that is nothing but rounding error and is about to be squared.
 */
function termMagnitude(multiplier: number, entry: number, pivotMagnitude: number): number {
  const size = Math.abs(multiplier);
  return size * Math.max(Math.abs(entry), Math.min(1, pivotMagnitude)) + Math.min(size, NOISE_ALLOWANCE);
}
