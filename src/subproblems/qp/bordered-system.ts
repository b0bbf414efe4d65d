import { addScaledRow, rowDot, type SparseMatrix, transpose, withValues } from "../../linalg/sparse-matrix.js";
import type { KktMatrix } from "./kkt-matrix.js";

/** Past this many changes a new factorization is cheaper, and more accurate, than a longer border. */
const LONGEST_BORDER = 40;
/** A pivot that is this small against the terms that formed it has too few correct digits to update with. */
const SAFE_PIVOT = 1e-7;

/**
 * Solves with a factored KKT matrix K after unknowns have entered or left it, through the Schur complement of a border:
 * Gill, Murray, Saunders and Wright, "A Schur-complement method for sparse quadratic programming" (1990).
 * An unknown that enters brings its own column. One that leaves is pinned to 0 by a unit column.
 */
export class BorderedSystem {
  /** The unknowns that have changed. */
  private readonly changed: number[] = [];
  /** The inverse of the Schur complement, in rows of LONGEST_BORDER entries. */
  private readonly inverse = new Float64Array(LONGEST_BORDER ** 2);
  private readonly small = new Float64Array(LONGEST_BORDER);
  private readonly smallSolution = new Float64Array(LONGEST_BORDER);
  private readonly column: Float64Array;
  private readonly work: Float64Array;
  /** The upper triangle's pattern, with the position of each entry in the lower triangle for its value. */
  private mirror: SparseMatrix | undefined;
  private upper: SparseMatrix | undefined;

  constructor(private readonly kkt: KktMatrix) {
    this.column = new Float64Array(kkt.size);
    this.work = new Float64Array(kkt.size);
  }

  get isEmpty(): boolean {
    return this.changed.length === 0;
  }

  /** To be called after each factorization. */
  clear(): void {
    this.changed.length = 0;
    this.upper = undefined;
  }

  /**
   * Lets an unknown enter or leave. False, with nothing changed, unless the matrix thereby gains an eigenvalue that is
   * safely of this sign: positive for a constraint released, negative for one held.
   */
  toggle(unknown: number, sign: number): boolean {
    const index = this.changed.indexOf(unknown);
    if (index >= 0) return this.undo(index, sign);
    return this.changed.length < LONGEST_BORDER && this.extend(unknown, sign);
  }

  /** Overwrites a right-hand side with the solution. Unknowns that take no part come out as 0. */
  solve(vector: Float64Array): void {
    const { changed, small, smallSolution, work } = this;
    const { present, factorization } = this.kkt;
    for (let s = 0; s < changed.length; s++) small[s] = present[changed[s]] ? 0 : vector[changed[s]];
    if (changed.length > 0) {
      work.set(vector);
      this.solveFactored(work);
      for (let s = 0; s < changed.length; s++) small[s] -= this.borderDot(changed[s], work);
      this.multiplyInverse();
      for (let s = 0; s < changed.length; s++) this.addBorder(vector, -smallSolution[s], changed[s]);
    }
    this.mask(vector);
    factorization.solve(vector);
    for (let s = 0; s < changed.length; s++) vector[changed[s]] = present[changed[s]] ? 0 : smallSolution[s];
  }

  private extend(unknown: number, sign: number): boolean {
    const { changed, column, work, small, smallSolution, inverse } = this;
    const { present, diagonal } = this.kkt;
    const count = changed.length;
    column.fill(0);
    this.addBorder(column, 1, unknown);
    work.set(column);
    this.solveFactored(work);
    // `addBorder` counts the diagonal entry once for each triangle.
    let pivot = present[unknown] ? 0 : column[unknown] / 2 + diagonal[unknown];
    let magnitude = Math.abs(pivot);
    let length = 0;
    for (let k = 0; k < work.length; k++) {
      pivot -= column[k] * work[k];
      magnitude += Math.abs(column[k] * work[k]);
      length = Math.max(length, Math.abs(work[k]));
    }
    for (let s = 0; s < count; s++) {
      const coupling = present[unknown] || present[changed[s]] ? 0 : column[changed[s]];
      small[s] = coupling - this.borderDot(changed[s], work);
    }
    this.multiplyInverse();
    for (let s = 0; s < count; s++) {
      pivot -= small[s] * smallSolution[s];
      magnitude += Math.abs(small[s] * smallSolution[s]);
    }
    if (!(sign * pivot > SAFE_PIVOT * (magnitude + 1e-4 * (1 + length)))) return false;

    for (let s = 0; s < count; s++) {
      const factor = smallSolution[s] / pivot;
      for (let t = 0; t < count; t++) inverse[s * LONGEST_BORDER + t] += factor * smallSolution[t];
      inverse[s * LONGEST_BORDER + count] = inverse[count * LONGEST_BORDER + s] = -factor;
    }
    inverse[count * LONGEST_BORDER + count] = 1 / pivot;
    changed.push(unknown);
    return true;
  }

  private undo(index: number, sign: number): boolean {
    const { changed, inverse, small } = this;
    const count = changed.length;
    let largest = 0;
    for (let s = 0; s < count; s++) {
      small[s] = inverse[index * LONGEST_BORDER + s];
      for (let t = 0; t < count; t++) largest = Math.max(largest, Math.abs(inverse[s * LONGEST_BORDER + t]));
    }
    // Deleting a row and column removes an eigenvalue with the sign of the inverse's diagonal entry.
    if (!(-sign * small[index] > SAFE_PIVOT * largest)) return false;
    for (let s = 0, row = 0; s < count; s++) {
      if (s === index) continue;
      const factor = small[s] / small[index];
      for (let t = 0, at = row++ * LONGEST_BORDER; t < count; t++) {
        if (t !== index) inverse[at++] = inverse[s * LONGEST_BORDER + t] - factor * small[t];
      }
    }
    changed.splice(index, 1);
    return true;
  }

  private multiplyInverse(): void {
    const { inverse, small, smallSolution } = this;
    const count = this.changed.length;
    for (let s = 0; s < count; s++) {
      let sum = 0;
      for (let t = 0; t < count; t++) sum += inverse[s * LONGEST_BORDER + t] * small[t];
      smallSolution[s] = sum;
    }
  }

  private mask(vector: Float64Array): void {
    const { present } = this.kkt;
    for (let k = 0; k < vector.length; k++) if (present[k] === 0) vector[k] = 0;
  }

  private solveFactored(vector: Float64Array): void {
    this.mask(vector);
    this.kkt.factorization.solve(vector);
  }

  /** An unknown's border column times a vector that is 0 at the unknowns K lacks. */
  private borderDot(unknown: number, vector: Float64Array): number {
    if (this.kkt.present[unknown]) return vector[unknown];
    return rowDot(this.kkt.entries, unknown, vector) + rowDot(this.upperTriangle(), unknown, vector);
  }

  private addBorder(target: Float64Array, factor: number, unknown: number): void {
    if (this.kkt.present[unknown]) {
      target[unknown] += factor;
      return;
    }
    addScaledRow(target, factor, this.kkt.entries, unknown);
    addScaledRow(target, factor, this.upperTriangle(), unknown);
  }

  private upperTriangle(): SparseMatrix {
    if (this.upper) return this.upper;
    const { entries } = this.kkt;
    this.mirror ??= transpose(
      withValues(
        entries,
        entries.values.map((_, position) => position),
      ),
    );
    const positions = this.mirror.values;
    this.upper = withValues(this.mirror);
    for (let k = 0; k < positions.length; k++) this.upper.values[k] = entries.values[positions[k]];
    return this.upper;
  }
}
