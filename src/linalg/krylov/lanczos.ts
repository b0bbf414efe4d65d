import { addScaled, dot, norm2, scaled } from "../vector.js";
import type { Operator } from "./operator.js";

/** Up to this order the whole basis is kept, and kept orthogonal. */
const LARGEST_REORTHOGONALIZED = 300;
/** Beyond it, the vectors kept hold about this many numbers. The others are computed again when needed. */
const KEPT_NUMBERS = 2e6;
const FEWEST_KEPT = 8;
/** What remains of a product is rounding error when it is this small a share of it. */
const BREAKDOWN = 1e-13;

/** A growing orthonormal basis Q of a Krylov space, with QᵀAQ tridiagonal, in memory linear in the order of A. */
export class Lanczos {
  readonly diagonal: number[] = [];
  /** Entry k couples vectors k and k + 1, so the last one measures what the space still misses. */
  readonly offDiagonal: number[] = [];
  /** A maps the space into itself. */
  isInvariant = false;
  private readonly order: number;
  private readonly basis: Float64Array[];
  private previous?: Float64Array;
  private current: Float64Array;

  /** `start` must not be zero. */
  constructor(
    private readonly multiply: Operator,
    start: Float64Array,
    private readonly kept = Math.max(FEWEST_KEPT, KEPT_NUMBERS / start.length),
  ) {
    this.order = start.length;
    this.current = scaled(1 / norm2(start), start);
    this.basis = [this.current];
  }

  get dimension(): number {
    return this.diagonal.length;
  }

  /** Without reorthogonalization, rounding delays convergence past the order of A. */
  get canGrow(): boolean {
    return !this.isInvariant && this.dimension < (this.isReorthogonalized ? 1 : 2) * this.order;
  }

  grow(): void {
    const { current, previous, dimension } = this;
    const next = new Float64Array(this.order);
    this.multiply(current, next);
    const productNorm = norm2(next);
    if (previous) addScaled(next, -this.offDiagonal[dimension - 1], previous);
    const curvature = dot(current, next);
    addScaled(next, -curvature, current);
    if (this.isReorthogonalized) for (const vector of this.basis) addScaled(next, -dot(vector, next), vector);
    const remainder = norm2(next);
    this.isInvariant = !(remainder > BREAKDOWN * productNorm);
    this.diagonal.push(curvature);
    this.offDiagonal.push(this.isInvariant ? 0 : remainder);
    if (this.isInvariant) return;
    this.previous = current;
    this.current = scaled(1 / remainder, next, next);
    if (this.basis.length < this.kept) this.basis.push(next);
  }

  /** Q·coordinates. */
  expand(coordinates: Float64Array): Float64Array {
    const { basis, order } = this;
    const result = new Float64Array(order);
    const stored = Math.min(basis.length, coordinates.length);
    for (let k = 0; k < stored; k++) addScaled(result, coordinates[k], basis[k]);
    if (stored === coordinates.length) return result;

    // The operations of `grow` in the same order, so the vectors come out the same to the last bit.
    let previous: Float64Array = basis[stored - 2].slice();
    let current: Float64Array = basis[stored - 1].slice();
    let next: Float64Array = new Float64Array(order);
    for (let k = stored; k < coordinates.length; k++) {
      this.multiply(current, next);
      addScaled(next, -this.offDiagonal[k - 2], previous);
      addScaled(next, -this.diagonal[k - 1], current);
      addScaled(result, coordinates[k], scaled(1 / this.offDiagonal[k - 1], next, next));
      [previous, current, next] = [current, next, previous];
    }
    return result;
  }

  private get isReorthogonalized(): boolean {
    return this.order <= LARGEST_REORTHOGONALIZED && this.order <= this.kept;
  }
}
