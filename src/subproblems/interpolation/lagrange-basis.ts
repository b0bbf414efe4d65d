import { addScaled, dot, norm2, normInfinity, scaled } from "../../linalg/vector.js";

/** How a quadratic is chosen when the points do not determine one. Conn, Scheinberg and Vicente (2009), ch. 4 and 5. */
export const MODEL_KINDS = ["frobenius", "minimum-norm", "sub-basis", "regression"] as const;
export type ModelKind = (typeof MODEL_KINDS)[number];

/** A point adds nothing once this little of its row is left, relative to the terms that cancelled. */
const DEPENDENCE = 1e-7;
/** The least share of a remainder that a pivot must have to be taken at once. */
const GOOD_PIVOT = 0.01;

/** The sᵢ, the ½sᵢ², and then the sᵢsⱼ band by band, each times `crossWeight`. */
function monomials(s: Float64Array, crossWeight: number): Float64Array {
  const { length } = s;
  const row = new Float64Array((length * (length + 3)) / 2);
  row.set(s);
  for (let band = 0, at = length; band < length; band++) {
    for (let i = band; i < length; i++) row[at++] = (band === 0 ? 0.5 : crossWeight) * s[i] * s[i - band];
  }
  return row;
}

/**
 * The Lagrange polynomials of displacements from a centre, at which all of them are 0. They are built a point at a
 * time, as in Greville's recursion for a pseudo-inverse; the kinds differ only in the seed of each new polynomial.
 */
export class LagrangeBasis {
  /** The displacement of each polynomial. Those that depend on earlier ones are left out. */
  readonly used: number[] = [];
  /** Coefficients of `monomials`. */
  readonly polynomials: Float64Array[] = [];
  /** With √½, the norm of the quadratic coefficients is a multiple of the Hessian's Frobenius norm. */
  readonly crossWeight: number;
  private readonly rows: Float64Array[] = [];
  private readonly quadraticNorms: number[] = [];

  constructor(
    private readonly kind: ModelKind,
    private readonly dimension: number,
    displacements: readonly Float64Array[],
  ) {
    this.crossWeight = kind === "frobenius" ? Math.SQRT1_2 : 1;
    const rows = displacements.map((s) => monomials(s, this.crossWeight));
    const open = new Set(rows.keys());
    // First the points that fix a linear model, sound pivots before poor ones; then the others.
    for (const least of [GOOD_PIVOT, DEPENDENCE]) {
      for (const k of open) if (!this.isSpanning && this.append(k, rows[k], least)) open.delete(k);
    }
    if (this.isSpanning) for (const k of open) this.append(k, rows[k], DEPENDENCE);
  }

  /** Whether the points determine a linear model. */
  get isSpanning(): boolean {
    return this.used.length >= this.dimension;
  }

  /** The value of each polynomial. */
  at(displacement: Float64Array): number[] {
    const row = monomials(displacement, this.crossWeight);
    return this.polynomials.map((polynomial) => dot(polynomial, row));
  }

  /** The coefficients of the model with these values at the used points, refined once against rounding. */
  fit(values: readonly number[]): Float64Array {
    const coefficients = new Float64Array((this.dimension * (this.dimension + 3)) / 2);
    for (let pass = 0; pass < 2; pass++) {
      const misfits = this.rows.map((row, k) => values[k] - dot(row, coefficients));
      for (let k = 0; k < misfits.length; k++) addScaled(coefficients, misfits[k], this.polynomials[k]);
    }
    return coefficients;
  }

  private append(index: number, row: Float64Array, least: number): boolean {
    const { polynomials, rows } = this;
    const weights = polynomials.map((polynomial) => dot(polynomial, row));
    const added = rows.length < row.length ? this.vanishing(row, weights, least) : this.fitted(weights);
    if (!added) return false;
    for (let k = 0; k < weights.length; k++) addScaled(polynomials[k], -weights[k], added);
    polynomials.push(added);
    rows.push(row);
    this.quadraticNorms.push(norm2(row.subarray(this.dimension)));
    this.used.push(index);
    return true;
  }

  /** The polynomial that is 1 at the new point and 0 at all others, unless the point depends on them. */
  private vanishing(row: Float64Array, weights: readonly number[], least: number): Float64Array | undefined {
    const { kind, rows, dimension, isSpanning } = this;
    const block = (vector: Float64Array): Float64Array =>
      isSpanning ? vector.subarray(dimension) : vector.subarray(0, dimension);
    const remainder = row.slice();
    let size = norm2(block(row));
    for (let k = 0; k < rows.length; k++) {
      addScaled(remainder, -weights[k], rows[k]);
      if (isSpanning) size += Math.abs(weights[k]) * this.quadraticNorms[k];
    }
    const pivots = block(remainder);
    if (!(norm2(pivots) > least * size)) return undefined;

    const seed = new Float64Array(row.length);
    const ample = GOOD_PIVOT * normInfinity(pivots);
    if (kind === "sub-basis") block(seed)[pivots.findIndex((pivot) => Math.abs(pivot) >= ample)] = 1;
    else if (kind === "frobenius") block(seed).set(pivots);
    else seed.set(remainder);
    const values = rows.map((earlier) => dot(seed, earlier));
    for (let k = 0; k < values.length; k++) addScaled(seed, -values[k], this.polynomials[k]);
    return scaled(1 / dot(seed, row), seed, seed);
  }

  /** Past a full set, the new point's polynomial in the least-squares sense. */
  private fitted(weights: readonly number[]): Float64Array | undefined {
    if (this.kind !== "regression") return undefined;
    const added = new Float64Array(this.rows[0].length);
    const size = weights.reduce((sum, weight) => sum + weight * weight, 1);
    for (let k = 0; k < weights.length; k++) addScaled(added, weights[k] / size, this.polynomials[k]);
    return added;
  }
}
