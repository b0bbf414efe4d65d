import { hypotenuse, rotateStrided } from "../../linalg/dense/rotations.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { dot, swap } from "../../linalg/vector.js";
import type { Iterate } from "./iterate.js";
import { DEPENDENCE, NullSpaceBasis } from "./null-space-basis.js";
import type { Direction, Subspace } from "./subspace.js";

/** The smallest Cholesky pivot, relative to its rounding scale, taken without looking at its direction. */
const SAFE_PIVOT = 1e-11;

/**
 * The null-space factors of Gill, Murray, Saunders and Wright, "Inertia-controlling methods for general quadratic
 * programming", SIAM Review 33 (1991). The leading vectors Z₁ of an orthonormal basis Z span the convex part, with
 * Z₁ᵀHZ₁ = RᵀR. Without curvature the directions are projected gradients, so a flat direction is never followed.
 */
export class DenseSubspace implements Subspace {
  private readonly size: number;
  private readonly basis: NullSpaceBasis;
  /** R, upper triangular, in rows of n entries. `complete` leaves the rest of ZᵀHZ's Schur complement below it. */
  private readonly cholesky: Float64Array;
  /** The number of vectors in Z₁. */
  private rank = 0;
  private readonly products: Float64Array;
  private readonly reduced: Float64Array;
  private readonly work: Float64Array;
  private readonly hessianProduct: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly checkpoint: () => void,
  ) {
    this.size = iterate.program.variables;
    this.basis = new NullSpaceBasis(iterate.program, iterate.held);
    this.cholesky = new Float64Array(this.size ** 2);
    this.products = new Float64Array(this.size);
    this.reduced = new Float64Array(this.size);
    this.work = new Float64Array(this.size);
    this.hessianProduct = new Float64Array(this.size);
  }

  get strictlyConvex(): boolean {
    return this.rank === this.basis.dimension;
  }

  factor(): void {
    const { held, program } = this.iterate;
    this.basis.reset();
    this.rank = 0;
    // Equalities go first, so that of two dependent rows it is the inequality that is let go.
    for (let pass = 0; pass < 2; pass++) {
      for (let k = this.size; k < held.length; k++) {
        if (held[k] === 0 || (program.lower[k] === program.upper[k]) !== (pass === 0)) continue;
        if (this.size > 100) this.checkpoint();
        if (!this.hold(k, held[k])) held[k] = 0;
      }
    }
    this.changeGoal();
  }

  changeGoal(): void {
    this.rank = 0;
    if (this.iterate.isCurved) this.complete();
  }

  hold(constraint: number, side: number): boolean {
    const { basis, products, cholesky, size } = this;
    const { held, program } = this.iterate;
    basis.projectNormal(constraint, products);
    let largest = 0;
    for (let i = 0; i < basis.dimension; i++) largest = Math.max(largest, Math.abs(products[i]));
    if (!(largest > DEPENDENCE * program.freeNorm(constraint, held))) return false;

    // Sweep the normal's part in Z₁ into Z₁'s last vector, which then leaves the convex part.
    const { rank } = this;
    for (let i = 0; i + 1 < rank; i++) {
      if (products[i] === 0) continue;
      const length = hypotenuse(products[i], products[i + 1]);
      const cosine = products[i + 1] / length;
      const sine = products[i] / length;
      products[i] = 0;
      products[i + 1] = length;
      basis.rotate(i, i + 1, cosine, sine);
      const at = i * size + i;
      cholesky[at + size] = 0;
      rotateStrided(cholesky, i, i + 1, size, i + 2, cosine, sine);
      const pivot = hypotenuse(cholesky[at], cholesky[at + size]);
      rotateStrided(cholesky, at + size, at, 1, rank - i, cholesky[at] / pivot, cholesky[at + size] / pivot);
    }
    if (rank > 0 && products[rank - 1] !== 0) this.rank--;
    basis.concentrate(products, this.rank, basis.dimension - 1);
    basis.append(constraint, products);
    held[constraint] = side;
    return true;
  }

  release(constraint: number): void {
    this.iterate.held[constraint] = 0;
    this.basis.remove(constraint);
  }

  correction(residual: Float64Array, step: Float64Array): void {
    this.basis.solve(residual, step);
  }

  newtonDirection(direction: Direction): boolean {
    if (this.rank === 0) return false;
    direction.curvature = this.solveForward(this.iterate.gradient);
    direction.slope = -direction.curvature;
    direction.vector.fill(0);
    this.subtractBackward(direction.vector);
    return direction.curvature > 0;
  }

  descentDirection(direction: Direction): "newton" | "ray" | "none" {
    const { basis, products, rank, iterate } = this;
    const { vector } = direction;
    if (rank === basis.dimension) return "none";
    vector.fill(0);
    let squares = 0;
    for (let i = rank; i < basis.dimension; i++) {
      products[i] = basis.dot(i, iterate.gradient);
      squares += products[i] ** 2;
      basis.addTo(vector, -products[i], i);
    }
    if (!(squares > iterate.slopeNoise(vector))) return "none";
    if (!this.iterate.isCurved) {
      direction.slope = -squares;
      direction.curvature = iterate.goal === "length" ? squares : 0;
      return "ray";
    }

    basis.concentrate(products, rank, rank);
    vector.fill(0);
    basis.addTo(vector, 1, rank);
    this.makeConjugate(direction);
    if (direction.curvature > 0) {
      const { cholesky, size } = this;
      for (let i = 0; i < rank; i++) cholesky[i * size + rank] = this.products[i];
      cholesky[rank * size + rank] = Math.sqrt(direction.curvature);
      this.rank++;
      return this.newtonDirection(direction) ? "newton" : "none";
    }
    return direction.curvature < 0 || -direction.slope > iterate.slopeNoise(vector) ? "ray" : "none";
  }

  negativeCurvature(direction: Direction): boolean {
    if (!this.iterate.isCurved || this.strictlyConvex) return false;
    this.complete();
    const { basis, cholesky: schur, size, rank } = this;
    // What remains has no positive diagonal, so the best of the vectors zᵢ and zᵢ ± zⱼ shows any negative eigenvalue.
    let least = 0;
    let first = -1;
    let second = -1;
    for (let i = rank; i < basis.dimension; i++) {
      for (let j = i; j < basis.dimension; j++) {
        const mean = (schur[i * size + i] + schur[j * size + j]) / 2;
        const curvature = i === j ? mean : mean - Math.abs(schur[i * size + j]);
        if (curvature >= least) continue;
        least = curvature;
        first = i;
        second = j;
      }
    }
    if (first < 0) return false;
    direction.vector.fill(0);
    basis.addTo(direction.vector, 1, first);
    if (second !== first) basis.addTo(direction.vector, -Math.sign(schur[first * size + second]), second);
    this.makeConjugate(direction);
    return direction.curvature < 0;
  }

  rowMultipliers(): void {
    const { held, gradient, multipliers } = this.iterate;
    for (let j = 0; j < this.size; j++) this.work[j] = held[j] === 0 ? gradient[j] : 0;
    this.basis.solveTransposed(this.work, multipliers);
  }

  /** z ← ±(z − Z₁R⁻¹r), pointing downhill, where r = R⁻ᵀZ₁ᵀHz is left in `products`. */
  private makeConjugate(direction: Direction): void {
    const { vector } = direction;
    const { program, gradient } = this.iterate;
    direction.curvature = program.curvature(vector, this.hessianProduct);
    if (this.rank > 0) {
      this.solveForward(this.hessianProduct);
      for (let i = 0; i < this.rank; i++) this.products[i] = this.reduced[i];
      this.subtractBackward(vector);
      direction.curvature = program.curvature(vector, this.hessianProduct);
    }
    direction.slope = dot(gradient, vector);
    if (direction.slope > 0) direction.reverse();
  }

  /** reduced ← R⁻ᵀZ₁ᵀv. Returns its squared length. */
  private solveForward(vector: Float64Array): number {
    const { cholesky, reduced, rank, size } = this;
    for (let i = 0; i < rank; i++) reduced[i] = this.basis.dot(i, vector);
    let squares = 0;
    for (let i = 0; i < rank; i++) {
      const value = reduced[i] / cholesky[i * size + i];
      reduced[i] = value;
      squares += value * value;
      for (let j = i + 1; j < rank; j++) reduced[j] -= value * cholesky[i * size + j];
    }
    return squares;
  }

  /** target −= Z₁R⁻¹·reduced. */
  private subtractBackward(target: Float64Array): void {
    const { cholesky, reduced, rank, size } = this;
    for (let i = rank - 1; i >= 0; i--) {
      let sum = reduced[i];
      for (let j = i + 1; j < rank; j++) sum -= cholesky[i * size + j] * reduced[j];
      reduced[i] = sum / cholesky[i * size + i];
      this.basis.addTo(target, -reduced[i], i);
    }
  }

  /** Makes the convex part as large as it can be, by Cholesky's method with diagonal pivoting on ZᵀHZ. */
  private complete(): void {
    const { basis, cholesky, size, work, hessianProduct, products: scale } = this;
    const { hessian, hessianColumnNorm } = this.iterate.program;
    if (!hessian) return;
    const { dimension, vectors } = basis;
    for (let j = 0; j < dimension; j++) {
      if (size > 100) this.checkpoint();
      scale[j] = 0;
      for (let k = 0; k < size; k++) {
        work[k] = vectors[j * size + k];
        scale[j] += Math.abs(work[k]) * hessianColumnNorm[k];
      }
      multiplySymmetric(hessian, work, hessianProduct);
      for (let i = 0; i <= j; i++) cholesky[i * size + j] = basis.dot(i, hessianProduct);
    }
    for (this.rank = 0; this.rank < dimension; this.rank++) {
      const { rank } = this;
      let best = -1;
      let bestRatio = SAFE_PIVOT;
      for (let i = rank; i < dimension && bestRatio < 0.05; i++) {
        const ratio = cholesky[i * size + i] / scale[i];
        if (!(ratio > bestRatio)) continue;
        best = i;
        bestRatio = ratio;
      }
      if (best < 0) return;
      if (best !== rank) this.exchange(rank, best);
      const row = rank * size;
      const pivot = Math.sqrt(cholesky[row + rank]);
      for (let j = rank; j < dimension; j++) cholesky[row + j] /= pivot;
      for (let i = rank + 1; i < dimension; i++) {
        const factor = cholesky[row + i];
        if (factor === 0) continue;
        for (let j = i; j < dimension; j++) cholesky[i * size + j] -= factor * cholesky[row + j];
      }
    }
  }

  /** Exchanges two vectors of Z, first < second, and their places in the upper triangle being factored. */
  private exchange(first: number, second: number): void {
    const { cholesky, size, basis } = this;
    for (let k = 0; k < size; k++) swap(basis.vectors, first * size + k, second * size + k);
    swap(this.products, first, second);
    swap(cholesky, first * size + first, second * size + second);
    for (let k = 0; k < first; k++) swap(cholesky, k * size + first, k * size + second);
    for (let k = first + 1; k < second; k++) swap(cholesky, first * size + k, k * size + second);
    for (let k = second + 1; k < basis.dimension; k++) swap(cholesky, first * size + k, second * size + k);
  }
}
