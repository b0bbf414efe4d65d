import {
  emptyPattern,
  patternFromEntries,
  type SparseMatrix,
  type SparsePattern,
  withValues,
} from "../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../linalg/symmetric-matrix.js";
import { normInfinity } from "../linalg/vector.js";
import type { LocalHessian } from "./local-hessian.js";
import { findLongGroups } from "./long-groups.js";
import { type Network, NetworkBuilder } from "./network.js";

/** A long group that has curvature. */
interface Group {
  /** The place of R_uu in the pool. */
  readonly diagonal: number;
  readonly hasPartners: boolean;
}

/**
 * ZᵀWZ for a system whose local Hessian W involves intermediates.
 *
 * First the long groups are taken for further variables, and the Hessian R over all these is summed by paths: from
 * variable i up through the other intermediates, across one entry of W, and down again to a variable j ≤ i.
 * The rows of the true variables are the sparse part. The row of a long group u contributes aqᵀ + qaᵀ, with a = ∇u
 * and q = ½·R_uu·a + Σ R_uv·∇v over its partners v < u: one outer product if it has no partner, and otherwise two.
 */
export class ChainedHessian {
  readonly lower: SparsePattern;
  readonly outer: SparsePattern;
  /** The intermediates' rows of the local Jacobian, W, the long groups' rows of R, and the numbers 0 and 1. */
  private readonly pool: Float64Array;
  private readonly slopeCount: number;
  /** Where in the pool each entry of the local Hessian goes. */
  private readonly position: Int32Array;
  /** Its values are a part of the pool. */
  private readonly groupRows: SparseMatrix;
  private readonly groups: Group[] = [];
  private readonly lowerNetwork: Network;
  private readonly outerNetwork: Network | undefined;

  constructor(private readonly local: LocalHessian) {
    const { variableCount, intermediateCount } = local.system.decomposition;
    const slopes = local.system.constantSlopes;
    const { row, column } = local.entries();
    const { pattern: curvature, position } = patternFromEntries(slopes.columns, slopes.columns, row, column);
    this.slopeCount = slopes.rowStart[intermediateCount];
    this.position = position;

    const long = findLongGroups(slopes, curvature, variableCount);
    this.lowerNetwork = this.buildLowerNetwork(curvature, long);
    const reduced = this.lowerNetwork.paths.pattern();
    this.lower = { ...sliceRows(reduced, 0, variableCount), columns: variableCount };
    const groupRows = sliceRows(reduced, variableCount, reduced.rows);
    const groupStart = this.slopeCount + curvature.columnIndex.length;
    this.pool = new Float64Array(groupStart + groupRows.columnIndex.length + 2).fill(1, -1);
    this.groupRows = withValues(groupRows, this.pool.subarray(groupStart));
    this.outerNetwork = long.length > 0 ? this.buildOuterNetwork(long, groupStart) : undefined;
    this.outer = this.outerNetwork?.paths.pattern() ?? emptyPattern(0, variableCount);
  }

  /** Adds to `out`, whose outer products from `firstOuter` on are this system's and start as 0. */
  addTo(x: Float64Array, weights: Float64Array, out: SymmetricMatrix, firstOuter: number): void {
    const { pool, local, lowerNetwork, outerNetwork } = this;
    pool.set(local.system.slopesAt(x).values.subarray(0, this.slopeCount));
    local.addTo(x, weights, this.position, 0, pool.subarray(this.slopeCount, -1).fill(0));
    lowerNetwork.load(pool);
    lowerNetwork.addTo(out.lower, 0, 0, this.lower.rows);
    if (!outerNetwork) return;

    lowerNetwork.addTo(this.groupRows, 0, this.lower.rows, this.groupRows.rows);
    for (const { diagonal, hasPartners } of this.groups) if (hasPartners) pool[diagonal] /= 2;
    outerNetwork.load(pool);
    outerNetwork.addTo(out.outer, firstOuter, 0, this.outer.rows);
    const vector = (row: number) => out.outer.values.subarray(out.outer.rowStart[row], out.outer.rowStart[row + 1]);
    let row = firstOuter;
    for (const { diagonal, hasPartners } of this.groups) {
      if (hasPartners) {
        const weight = polarize(vector(row), vector(row + 1));
        out.outerWeights[row++] = weight;
        out.outerWeights[row++] = -weight;
      } else {
        // The gradient of a group that is out of use may be NaN.
        if (pool[diagonal] === 0) vector(row).fill(0);
        out.outerWeights[row++] = pool[diagonal];
      }
    }
  }

  /** Each short intermediate is two inner nodes: its own index on the way down, and the mirror image on the way up. */
  private buildLowerNetwork(curvature: SparsePattern, long: number[]): Network {
    const { variableCount, intermediateCount } = this.local.system.decomposition;
    const { rowStart, columnIndex, columns } = this.local.system.constantSlopes;
    const endCount = variableCount + long.length;
    const innerCount = 2 * intermediateCount;
    // The network's column for each of the system's columns on the way down, and its row on the way up.
    const down = new Int32Array(columns).map((_, column) => (column < variableCount ? column : column + long.length));
    for (let k = 0; k < long.length; k++) down[long[k]] = variableCount + k;
    const up = down.map((column) => (column < endCount ? innerCount + column : innerCount - 1 - (column - endCount)));

    const builder = new NetworkBuilder();
    for (let row = 0; row < intermediateCount; row++) {
      if (down[variableCount + row] < endCount) continue;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        builder.add(row, down[columnIndex[k]], k);
        builder.add(up[columnIndex[k]], endCount + up[variableCount + row], k);
      }
    }
    for (let i = 0; i < curvature.rows; i++) {
      for (let k = curvature.rowStart[i]; k < curvature.rowStart[i + 1]; k++) {
        const j = curvature.columnIndex[k];
        builder.add(up[i], down[j], this.slopeCount + k);
        if (i !== j && i >= variableCount) builder.add(up[j], down[i], this.slopeCount + k);
      }
    }
    return builder.finish(endCount, innerCount, endCount, true);
  }

  /** A source for each a and each q. Edges of 0 give a the pattern of its q. */
  private buildOuterNetwork(long: number[], groupStart: number): Network {
    const { variableCount, intermediateCount } = this.local.system.decomposition;
    const slopes = this.local.system.constantSlopes;
    const builder = new NetworkBuilder();
    for (let row = 0; row < intermediateCount; row++) {
      for (let k = slopes.rowStart[row]; k < slopes.rowStart[row + 1]; k++) builder.add(row, slopes.columnIndex[k], k);
    }
    const { rowStart, columnIndex } = this.groupRows;
    const zero = this.pool.length - 2;
    let row = intermediateCount;
    for (let group = 0; group < long.length; group++) {
      let end = rowStart[group + 1];
      if (end === rowStart[group]) continue;
      const diagonal = columnIndex[end - 1] === variableCount + group ? groupStart + --end : zero;
      const hasPartners = end > rowStart[group];
      this.groups.push({ diagonal, hasPartners });
      for (let k = rowStart[group]; k < end; k++) {
        const partner = columnIndex[k] < variableCount ? columnIndex[k] : long[columnIndex[k] - variableCount];
        builder.add(row, partner, zero);
        builder.add(row + 1, partner, groupStart + k);
      }
      builder.add(row++, long[group], zero + 1);
      if (hasPartners) builder.add(row++, long[group], diagonal);
    }
    return builder.finish(row - intermediateCount, intermediateCount, variableCount);
  }
}

function sliceRows({ columns, rowStart, columnIndex }: SparsePattern, from: number, to: number): SparsePattern {
  return {
    rows: to - from,
    columns,
    rowStart: rowStart.subarray(from, to + 1).map((start) => start - rowStart[from]),
    columnIndex: columnIndex.subarray(rowStart[from], rowStart[to]),
  };
}

/**
 * Replaces a and q by s and d such that aqᵀ + qaᵀ = w·(ssᵀ − ddᵀ), and returns w.
 * Both are scaled to the same size first, or the difference would lose the digits of the smaller.
 */
function polarize(a: Float64Array, q: Float64Array): number {
  const sizeOfA = normInfinity(a);
  const sizeOfQ = normInfinity(q);
  if (sizeOfA === 0 || sizeOfQ === 0) {
    a.fill(0);
    q.fill(0);
    return 0;
  }
  for (let k = 0; k < a.length; k++) {
    const first = a[k] / sizeOfA;
    const second = q[k] / sizeOfQ;
    a[k] = first + second;
    q[k] = first - second;
  }
  return (sizeOfA * sizeOfQ) / 2;
}
