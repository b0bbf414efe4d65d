import { hypotenuse, rotateStrided } from "../../linalg/dense/rotations.js";
import type { ScaledProgram } from "./scaled-program.js";

/** A normal this close, relatively, to the span of the held normals counts as dependent on them. */
export const DEPENDENCE = 1e-11;

/**
 * A dense orthonormal basis [Z Y] with A·Z = 0 and A·Y = L lower triangular, for the held normals A, updated by plane
 * rotations. Gill, Golub, Murray and Saunders, "Methods for modifying matrix factorizations", Math. Comp. 28 (1974).
 */
export class NullSpaceBasis {
  /** A vector per row of n entries: first Z, then Y backwards, so that held constraint t has row n − 1 − t. */
  readonly vectors: Float64Array;
  /** The number of vectors in Z. */
  dimension = 0;
  private readonly size: number;
  private readonly triangle: Float64Array;
  /** The held constraints, in the order of L's rows. */
  private readonly order: Int32Array;
  private readonly work: Float64Array;

  constructor(
    private readonly program: ScaledProgram,
    private readonly held: Int8Array,
  ) {
    this.size = program.variables;
    this.vectors = new Float64Array(this.size ** 2);
    this.triangle = new Float64Array(this.size ** 2);
    this.order = new Int32Array(this.size);
    this.work = new Float64Array(this.size);
  }

  /** Starts from the held bounds alone, for which the basis is a permutation. */
  reset(): void {
    const { size, vectors, triangle, held } = this;
    vectors.fill(0);
    let count = 0;
    this.dimension = 0;
    for (let j = 0; j < size; j++) {
      if (held[j] === 0) {
        vectors[this.dimension++ * size + j] = 1;
        continue;
      }
      vectors[(size - 1 - count) * size + j] = 1;
      for (let s = 0; s < count; s++) triangle[count * size + s] = 0;
      triangle[count * size + count] = 1;
      this.order[count++] = j;
    }
  }

  /** The products of a constraint's normal with every basis vector. */
  projectNormal(constraint: number, out: Float64Array): void {
    const { size, vectors } = this;
    if (constraint < size) {
      for (let i = 0; i < size; i++) out[i] = vectors[i * size + constraint];
      return;
    }
    const { rowStart, columnIndex, values } = this.program.matrix;
    const first = rowStart[constraint - size];
    const end = rowStart[constraint - size + 1];
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let k = first; k < end; k++) sum += values[k] * vectors[i * size + columnIndex[k]];
      out[i] = sum;
    }
  }

  /** Basis vector `index` times v. */
  dot(index: number, vector: Float64Array): number {
    const { size, vectors } = this;
    let sum = 0;
    for (let j = 0, at = index * size; j < size; j++, at++) sum += vectors[at] * vector[j];
    return sum;
  }

  /** target += factor·(basis vector `index`). */
  addTo(target: Float64Array, factor: number, index: number): void {
    const { size, vectors } = this;
    if (factor === 0) return;
    for (let j = 0, at = index * size; j < size; j++, at++) target[j] += factor * vectors[at];
  }

  /** (from, into) ← (cosine·from − sine·into, sine·from + cosine·into). */
  rotate(from: number, into: number, cosine: number, sine: number): void {
    rotateStrided(this.vectors, from * this.size, into * this.size, 1, this.size, cosine, sine);
  }

  /** Rotates the vectors `first` to the end of Z so that, of their `products` with some v, only `into` is nonzero. */
  concentrate(products: Float64Array, first: number, into: number): void {
    for (let i = first; i < this.dimension; i++) {
      if (i === into || products[i] === 0) continue;
      const length = hypotenuse(products[i], products[into]);
      this.rotate(i, into, products[into] / length, products[i] / length);
      products[into] = length;
      products[i] = 0;
    }
  }

  /** Moves the last vector of Z to Y. It must be the only one of Z with a nonzero entry in `products`. */
  append(constraint: number, products: Float64Array): void {
    const { size, vectors, triangle } = this;
    const count = size - this.dimension--;
    for (let s = 0; s <= count; s++) triangle[count * size + s] = products[size - 1 - s];
    this.order[count] = constraint;
    // Exact zeros keep a held variable's gradient, which may be huge, out of the reduced gradient.
    if (constraint < size) for (let i = 0; i < this.dimension; i++) vectors[i * size + constraint] = 0;
  }

  /** Drops a constraint that is no longer held, which gives Z a new last vector. */
  remove(constraint: number): void {
    const { size, vectors, triangle, order, held } = this;
    const count = size - this.dimension - 1;
    const position = order.indexOf(constraint);
    order.copyWithin(position, position + 1, count + 1);
    triangle.copyWithin(position * size, (position + 1) * size, (count + 1) * size);
    for (let t = position; t < count; t++) {
      const at = t * size + t;
      const length = hypotenuse(triangle[at], triangle[at + 1]);
      const cosine = triangle[at] / length;
      const sine = triangle[at + 1] / length;
      rotateStrided(triangle, at + 1, at, size, count - t, cosine, sine);
      this.rotate(size - 2 - t, size - 1 - t, cosine, sine);
    }
    for (let j = 0; j < size; j++) if (held[j] !== 0) vectors[this.dimension * size + j] = 0;
    this.dimension++;
  }

  /** The shortest p with A·p = residual. */
  solve(residual: Float64Array, step: Float64Array): void {
    const { size, triangle, order, work } = this;
    step.fill(0);
    for (let t = 0; t < size - this.dimension; t++) {
      let sum = residual[order[t]];
      for (let s = 0; s < t; s++) sum -= triangle[t * size + s] * work[s];
      work[t] = sum / triangle[t * size + t];
      this.addTo(step, work[t], size - 1 - t);
    }
  }

  /** The λ that minimizes ‖Aᵀλ − v‖, written at the held constraints' places. */
  solveTransposed(vector: Float64Array, multipliers: Float64Array): void {
    const { size, triangle, order, work } = this;
    const count = size - this.dimension;
    // Bounds ahead of the first row have no effect on any row's multiplier, and their own are found by subtraction.
    let first = 0;
    while (first < count && order[first] < size) first++;
    for (let t = first; t < count; t++) work[t] = this.dot(size - 1 - t, vector);
    for (let t = count - 1; t >= first; t--) {
      const multiplier = work[t] / triangle[t * size + t];
      multipliers[order[t]] = multiplier;
      for (let s = first; s < t; s++) work[s] -= multiplier * triangle[t * size + s];
    }
  }
}
