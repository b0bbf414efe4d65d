import { addScaled, dot, norm2, scaled } from "../vector.js";

/** A column is dependent once this little of its length is left. */
const RANK_TOLERANCE = 1e-12;

/** QR with column pivoting, by modified Gram–Schmidt: picks independent columns of A, the longest remainder first. */
export class PivotedColumns {
  /** The columns picked, in the order of picking. */
  readonly independent: number[] = [];
  /** det(AᵀA): 0 if any column was left over. */
  readonly gramDeterminant: number;
  /** Per pick: the column of Q, and the row of R with an entry for every column of A. */
  private readonly steps: { readonly unit: Float64Array; readonly row: Float64Array }[] = [];

  constructor(
    private readonly columns: readonly Float64Array[],
    checkpoint?: () => void,
  ) {
    const rest = columns.map((column) => column.slice());
    const floors = columns.map((column) => RANK_TOLERANCE * norm2(column));
    const open = new Set(columns.keys());
    let determinant = 1;
    while (open.size > 0 && this.steps.length < columns[0].length) {
      checkpoint?.();
      let [pivot, longest] = [-1, 0];
      for (const j of open) {
        const length = norm2(rest[j]);
        if (length > longest && length > floors[j]) [pivot, longest] = [j, length];
      }
      if (pivot < 0) break;
      open.delete(pivot);
      const unit = scaled(1 / longest, rest[pivot]);
      const row = new Float64Array(columns.length);
      row[pivot] = longest;
      for (const j of open) {
        row[j] = dot(unit, rest[j]);
        addScaled(rest[j], -row[j], unit);
      }
      this.independent.push(pivot);
      this.steps.push({ unit, row });
      determinant *= longest ** 2;
    }
    this.gramDeterminant = open.size > 0 ? 0 : determinant;
  }

  /** The x that minimizes ‖A·x − target‖₂ and is zero outside the independent columns. */
  basicSolution(target: Float64Array): Float64Array {
    const residual = target.slice();
    const coordinates = this.steps.map(({ unit }) => {
      const coordinate = dot(unit, residual);
      addScaled(residual, -coordinate, unit);
      return coordinate;
    });
    const x = new Float64Array(this.columns.length);
    for (let k = coordinates.length - 1; k >= 0; k--) {
      const { row } = this.steps[k];
      x[this.independent[k]] = (coordinates[k] - dot(row, x)) / row[this.independent[k]];
    }
    return x;
  }
}
