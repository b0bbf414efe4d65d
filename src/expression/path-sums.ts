import type { SparseMatrix, SparsePattern } from "../linalg/sparse-matrix.js";
import { TamisError } from "../support/errors.js";
import { withCapacity } from "../support/growable.js";
import { NodeQueue } from "./node-queue.js";

/** A matrix of derivatives with more entries than this would take over a gigabyte for each copy of its values. */
const mostEntries = 2 ** 27;

/**
 * The chain rule on a network without cycles: for each source and sink, the sum over the paths between them of the
 * product of the edges. One source is swept at a time and only the nodes that it reaches are visited, as in Gilbert
 * and Peierls's sparse triangular solve, so the memory is that of the network and the result.
 *
 * The rows of `edges` are the inner nodes and then the sources. Its columns are the sinks and then the inner nodes.
 * An inner node has edges only to earlier ones.
 */
export class PathSums {
  /** How many edges the searches for a pattern have followed. */
  private work = 0;
  /** The sinks that the last search found. */
  private readonly found: Int32Array;
  private readonly sinkCount: number;
  /** The first sink that each inner node reaches. */
  private readonly firstSink: Int32Array;
  /** Where each row's edges to inner nodes begin. */
  private readonly innerStart: Int32Array;
  /** The last search to have met each column. */
  private readonly metIn: Int32Array;
  private search = 0;
  /** The inner nodes still to visit, when searching and when summing. */
  private readonly stack: Int32Array;
  private readonly queue: NodeQueue;
  private readonly sums: Float64Array;

  constructor(
    private readonly edges: SparsePattern,
    private readonly innerCount: number,
    /** Whether source i needs only the sinks up to i. */
    private readonly isLower = false,
  ) {
    const { rowStart, columnIndex, columns } = edges;
    this.sinkCount = columns - innerCount;
    this.found = new Int32Array(this.sinkCount);
    this.metIn = new Int32Array(columns);
    this.stack = new Int32Array(innerCount);
    this.queue = new NodeQueue(innerCount);
    this.sums = new Float64Array(columns);
    this.firstSink = new Int32Array(innerCount);
    this.innerStart = new Int32Array(edges.rows);
    for (let row = 0; row < edges.rows; row++) {
      let first = columns;
      let k = rowStart[row + 1];
      for (; k > rowStart[row] && columnIndex[k - 1] >= this.sinkCount; k--) {
        first = Math.min(first, this.firstSink[columnIndex[k - 1] - this.sinkCount]);
      }
      this.innerStart[row] = k;
      if (row < innerCount)
        this.firstSink[row] = k > rowStart[row] ? Math.min(first, columnIndex[rowStart[row]]) : first;
    }
  }

  /** Lists in `found` the sinks that a source reaches, and returns their number. */
  private reach(source: number): number {
    const lastSink = this.lastSinkOf(source);
    const { rowStart, columnIndex } = this.edges;
    const { sinkCount, found, metIn, stack, firstSink, innerStart } = this;
    const search = ++this.search;
    let count = 0;
    for (let row = this.innerCount + source, depth = 0; ; row = stack[--depth]) {
      this.work += rowStart[row + 1] - rowStart[row];
      for (let k = innerStart[row], end = rowStart[row + 1]; k < end; k++) {
        const column = columnIndex[k];
        if (metIn[column] === search || firstSink[column - sinkCount] > lastSink) continue;
        metIn[column] = search;
        stack[depth++] = column - sinkCount;
      }
      for (let k = rowStart[row], end = innerStart[row]; k < end && columnIndex[k] <= lastSink; k++) {
        if (metIn[columnIndex[k]] === search) continue;
        metIn[columnIndex[k]] = search;
        found[count++] = columnIndex[k];
      }
      if (depth === 0 || count > lastSink) return count;
    }
  }

  /** Which sinks each source reaches. Gives up once the work exceeds `effort` times the network and the result. */
  pattern(): SparsePattern;
  pattern(effort: number): SparsePattern | undefined;
  pattern(effort = Infinity): SparsePattern | undefined {
    const rows = this.edges.rows - this.innerCount;
    const edgeCount = this.edges.columnIndex.length;
    const rowStart = new Int32Array(rows + 1);
    let columnIndex: Int32Array = new Int32Array(edgeCount);
    if (rows * this.sinkCount > 2 * mostEntries) refuseIfDense(this.cautiousSize(rows));
    this.work = 0;
    for (let source = 0; source < rows; source++) {
      const count = this.reach(source);
      const end = rowStart[source] + count;
      refuseIfDense(end);
      if (this.work > effort * (edgeCount + end)) return undefined;
      columnIndex = withCapacity(columnIndex, end);
      this.writeInOrder(count, this.lastSinkOf(source), columnIndex, rowStart[source]);
      rowStart[source + 1] = end;
    }
    return { rows, columns: this.sinkCount, rowStart, columnIndex: columnIndex.slice(0, rowStart[rows]) };
  }

  /** Adds the sums of `count` sources to as many rows of `out`, whose pattern must include theirs. */
  addTo(edgeValues: Float64Array, out: SparseMatrix, firstRow = 0, firstSource = 0, count = out.rows): void {
    const { rowStart, columnIndex, values } = out;
    const { sums, innerCount } = this;
    // An interrupted call may have left some work behind.
    sums.fill(0);
    this.queue.clear();
    for (let row = firstRow, source = firstSource; row < firstRow + count; row++, source++) {
      this.accumulate(edgeValues, innerCount + source, this.lastSinkOf(source));
      for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
        values[k] += sums[columnIndex[k]];
        sums[columnIndex[k]] = 0;
      }
    }
  }

  private lastSinkOf(source: number): number {
    return this.isLower ? source : this.sinkCount - 1;
  }

  /** A low estimate of the pattern's size from the median of a few rows, so that a hopeless one is refused at once. */
  private cautiousSize(rows: number): number {
    const lengths = Int32Array.from({ length: 15 }, (_, k) =>
      this.reach(Math.floor((((k + 1) * Math.SQRT2) % 1) * rows)),
    );
    return (lengths.sort()[7] * rows) / 4;
  }

  private writeInOrder(count: number, lastSink: number, out: Int32Array, start: number): void {
    const { found, metIn, search } = this;
    if (16 * count > lastSink) {
      for (let sink = 0, k = start; sink <= lastSink; sink++) if (metIn[sink] === search) out[k++] = sink;
      return;
    }
    let isSorted = true;
    for (let k = 0; k < count; k++) {
      out[start + k] = found[k];
      if (k > 0 && found[k] < found[k - 1]) isSorted = false;
    }
    if (!isSorted) out.subarray(start, start + count).sort();
  }

  /** A path with an edge of 0 counts for nothing, even if another edge is NaN: it is a branch not taken. */
  private accumulate(values: Float64Array, start: number, lastSink: number): void {
    const { rowStart, columnIndex } = this.edges;
    const { sinkCount, queue, firstSink, innerStart, sums } = this;
    for (let row = start, factor = 1; ; ) {
      if (factor !== 0) {
        for (let k = innerStart[row], end = rowStart[row + 1]; k < end; k++) {
          const column = columnIndex[k];
          if (values[k] === 0 || firstSink[column - sinkCount] > lastSink) continue;
          sums[column] += factor * values[k];
          queue.add(column - sinkCount);
        }
        this.addToSinks(values, rowStart[row], innerStart[row], factor, lastSink);
      }
      if (queue.size === 0) return;
      row = queue.takeLargest();
      factor = sums[sinkCount + row];
      sums[sinkCount + row] = 0;
    }
  }

  private addToSinks(values: Float64Array, begin: number, end: number, factor: number, lastSink: number): void {
    if (begin === end) return;
    const { columnIndex } = this.edges;
    const { sums } = this;
    const shift = columnIndex[begin] - begin;
    if (columnIndex[end - 1] !== end - 1 + shift || !Number.isFinite(factor)) {
      for (let k = begin; k < end && columnIndex[k] <= lastSink; k++) {
        if (values[k] !== 0) sums[columnIndex[k]] += factor * values[k];
      }
      return;
    }
    // Consecutive sinks, as in dense least squares, where this loop is nearly all of the work.
    const stop = Math.min(end, lastSink + 1 - shift);
    let k = begin;
    for (; k + 3 < stop; k += 4) {
      const sink = k + shift;
      sums[sink] += factor * values[k];
      sums[sink + 1] += factor * values[k + 1];
      sums[sink + 2] += factor * values[k + 2];
      sums[sink + 3] += factor * values[k + 3];
    }
    for (; k < stop; k++) sums[k + shift] += factor * values[k];
  }
}

function refuseIfDense(entries: number): void {
  if (entries <= mostEntries) return;
  throw new TamisError(
    `The derivatives of this model are too dense to store: a matrix would have over ${mostEntries} entries. ` +
      "Give long sums and the steps of long recurrences variables of their own, tied to them by equality constraints.",
  );
}
