/** "singular" means that no eigenvalue is negative and some are zero, to rounding. */
export type Definiteness = "definite" | "singular" | "indefinite";

/** A symmetric B for which B + λI can be factored. */
export interface ShiftedSystem {
  readonly diagonal: Float64Array;
  /** At least the sum of the magnitudes in each row. */
  readonly rowSizes: Float64Array;
  factor(shift: number): Definiteness;
  /** Overwrites b with (B + λI)⁻¹b for the latest shift. */
  solve(vector: Float64Array): void;
  /** After a singular factorization: as `solve`, and whether there is a solution. */
  solveSingular?(vector: Float64Array): boolean;
}

/** The matrix that the Lanczos process builds. `offDiagonal[k]` couples k and k + 1; any surplus is ignored. */
export class ShiftedTridiagonal implements ShiftedSystem {
  readonly diagonal: Float64Array;
  readonly rowSizes: Float64Array;
  private readonly pivots: Float64Array;

  constructor(
    diagonal: readonly number[],
    private readonly offDiagonal: readonly number[],
  ) {
    const size = diagonal.length;
    this.diagonal = new Float64Array(diagonal);
    this.rowSizes = new Float64Array(size);
    this.pivots = new Float64Array(size);
    for (let k = 0; k < size; k++) {
      const before = k > 0 ? Math.abs(offDiagonal[k - 1]) : 0;
      this.rowSizes[k] = before + Math.abs(diagonal[k]) + (k < size - 1 ? Math.abs(offDiagonal[k]) : 0);
    }
  }

  factor(shift: number): Definiteness {
    const { diagonal, offDiagonal, pivots } = this;
    for (let k = 0; k < pivots.length; k++) {
      pivots[k] = diagonal[k] + shift - (k > 0 ? (offDiagonal[k - 1] / pivots[k - 1]) * offDiagonal[k - 1] : 0);
      if (!(pivots[k] > 0)) return "indefinite";
    }
    return "definite";
  }

  solve(vector: Float64Array): void {
    const { offDiagonal, pivots } = this;
    const last = pivots.length - 1;
    for (let k = 0; k < last; k++) vector[k + 1] -= (offDiagonal[k] / pivots[k]) * vector[k];
    vector[last] /= pivots[last];
    for (let k = last - 1; k >= 0; k--) vector[k] = (vector[k] - offDiagonal[k] * vector[k + 1]) / pivots[k];
  }
}
