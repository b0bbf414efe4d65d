import { dot } from "../vector.js";
import { rotate } from "./rotations.js";

/**
 * The R of a QR factorization, built a row at a time by Givens rotations, so that a tall matrix needs no copy.
 * One further column rides along: it ends as Qᵀb. Entries should be scaled to about 1 or less.
 */
export class TriangularFactor {
  /** Row-major, `size` rows of `size` + 1 entries. */
  readonly entries: Float64Array;
  /** The next row of [A b]. `absorb` leaves it zero. */
  readonly row: Float64Array;

  constructor(readonly size: number) {
    this.entries = new Float64Array(size * (size + 1));
    this.row = new Float64Array(size + 1);
  }

  absorb(): void {
    const { size, entries, row } = this;
    for (let j = 0, start = 0; j < size; j++, start += size + 1) {
      if (row[j] === 0) continue;
      const length = Math.sqrt(entries[start + j] * entries[start + j] + row[j] * row[j]);
      if (length > 1e-150) {
        const cosine = entries[start + j] / length;
        const sine = row[j] / length;
        entries[start + j] = length;
        for (let k = j + 1; k <= size; k++) {
          const above = entries[start + k];
          entries[start + k] = cosine * above + sine * row[k];
          row[k] = cosine * row[k] - sine * above;
        }
      }
      row[j] = 0;
    }
    row[size] = 0;
  }

  at(row: number, column: number): number {
    return this.entries[row * (this.size + 1) + column];
  }

  /** The first `size` entries of Qᵀb. */
  rightHandSide(): Float64Array {
    return new Float64Array(this.size).map((_, i) => this.at(i, this.size));
  }

  /** Overwrites a vector with R⁻¹ times it. A zero pivot contributes 0. */
  solve(vector: Float64Array): Float64Array {
    for (let i = this.size - 1; i >= 0; i--) {
      for (let k = i + 1; k < this.size; k++) vector[i] -= this.at(i, k) * vector[k];
      vector[i] = this.at(i, i) === 0 ? 0 : vector[i] / this.at(i, i);
    }
    return vector;
  }

  /** The same with R⁻ᵀ. */
  solveTransposed(vector: Float64Array): Float64Array {
    for (let i = 0; i < this.size; i++) {
      vector[i] = this.at(i, i) === 0 ? 0 : vector[i] / this.at(i, i);
      for (let k = i + 1; k < this.size; k++) vector[k] -= this.at(i, k) * vector[i];
    }
    return vector;
  }

  /** The factor of RᵀR + S, for a row-major S, with the same Rᵀ·Qᵀb. Undefined unless it is safely definite. */
  plus(symmetric: Float64Array): TriangularFactor | undefined {
    const { size } = this;
    const sum = new TriangularFactor(size);
    for (let i = 0; i < size; i++) {
      for (let j = i; j <= size; j++) {
        let entry = j < size ? symmetric[i * size + j] : 0;
        for (let k = 0; k <= i; k++) entry += this.at(k, i) * this.at(k, j);
        const whole = entry;
        for (let k = 0; k < i; k++) entry -= sum.at(k, i) * sum.at(k, j);
        if (j === i && !(entry > 1e-14 * Math.abs(whole))) return undefined;
        sum.entries[i * (size + 1) + j] = j === i ? Math.sqrt(entry) : entry / sum.at(i, i);
      }
    }
    return sum;
  }

  /** The singular values of R with their right singular vectors, in no order, by one-sided Jacobi (Hestenes 1958). */
  singularPairs(): { value: number; vector: Float64Array }[] {
    const { size } = this;
    const columns = Array.from({ length: size }, (_, j) => new Float64Array(size).map((_, i) => this.at(i, j)));
    const vectors = columns.map((_, j) => new Float64Array(size).fill(1, j, j + 1));
    for (let sweep = 0, hasRotated = true; hasRotated && sweep < 40; sweep++) {
      hasRotated = false;
      for (let p = 0; p < size; p++) {
        for (let q = p + 1; q < size; q++) {
          const [first, second] = [dot(columns[p], columns[p]), dot(columns[q], columns[q])];
          const product = dot(columns[p], columns[q]);
          if (!(Math.abs(product) > 1e-15 * Math.sqrt(first * second)) || Math.min(first, second) < 1e-100) continue;
          hasRotated = true;
          const angle = Math.atan((2 * product) / (second - first)) / 2;
          rotate(columns[p], columns[q], Math.cos(angle), Math.sin(angle));
          rotate(vectors[p], vectors[q], Math.cos(angle), Math.sin(angle));
        }
      }
    }
    return columns.map((column, j) => ({ value: Math.sqrt(dot(column, column)), vector: vectors[j] }));
  }
}
