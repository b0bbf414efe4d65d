import { patternFromEntries, type SparseMatrix } from "../linalg/sparse-matrix.js";
import { withCapacity } from "../support/growable.js";
import { PathSums } from "./path-sums.js";

/** Collects the edges of a network for `PathSums`, each with the place in some array that its value comes from. */
export class NetworkBuilder {
  private count = 0;
  private row: Int32Array = new Int32Array(16);
  private column: Int32Array = new Int32Array(16);
  private origin: Int32Array = new Int32Array(16);

  /** No edge may be added twice. */
  add(row: number, column: number, origin: number): void {
    if (this.count === this.row.length) {
      this.row = withCapacity(this.row, 4 * this.count);
      this.column = withCapacity(this.column, 4 * this.count);
      this.origin = withCapacity(this.origin, 4 * this.count);
    }
    this.row[this.count] = row;
    this.column[this.count] = column;
    this.origin[this.count++] = origin;
  }

  finish(sourceCount: number, innerCount: number, sinkCount: number, isLower = false): Network {
    const { pattern, position } = patternFromEntries(
      innerCount + sourceCount,
      sinkCount + innerCount,
      this.row.subarray(0, this.count),
      this.column.subarray(0, this.count),
    );
    const origin = new Int32Array(this.count);
    for (let k = 0; k < this.count; k++) origin[position[k]] = this.origin[k];
    return new Network(new PathSums(pattern, innerCount, isLower), origin);
  }
}

export class Network {
  private readonly values: Float64Array;

  constructor(
    readonly paths: PathSums,
    private readonly origin: Int32Array,
  ) {
    this.values = new Float64Array(origin.length);
  }

  /** Takes the edges' values from their places in `pool`. */
  load(pool: Float64Array): void {
    const { values, origin } = this;
    for (let k = 0; k < origin.length; k++) values[k] = pool[origin[k]];
  }

  /** See `PathSums.addTo`. */
  addTo(out: SparseMatrix, firstRow = 0, firstSource = 0, count = out.rows): void {
    this.paths.addTo(this.values, out, firstRow, firstSource, count);
  }
}
