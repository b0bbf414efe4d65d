import { emptyPattern, patternFromEntries, type SparsePattern } from "../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../linalg/symmetric-matrix.js";
import { normInfinity } from "../linalg/vector.js";
import type { LocalHessian } from "./local-hessian.js";
import { findLongGroups } from "./long-groups.js";
import { type Network, NetworkBuilder } from "./path-sums.js";

/** The entries of W that go to the outer products of one long group, as places in the pool. */
interface LongGroup {
  readonly column: number;
  diagonal: number;
  readonly partners: number[];
  readonly partnerEntries: number[];
}

/**
 * ZᵀWZ for a system whose local Hessian W involves intermediates. Row i is the sum over the paths that lead from
 * variable i up through the intermediates, across one entry of W, and down again to a variable.
 *
 * The row and column of W that belong to a long group u are kept out of this. With a = ∇u and
 * q = ½·W_uu·a + Σ W_uv·∇v they contribute aqᵀ + qaᵀ: one outer product if the sum is empty, and otherwise two.
 */
export class ChainedHessian {
  readonly lower: SparsePattern;
  readonly outer: SparsePattern;
  /** The intermediates' rows of the local Jacobian, then W, then the numbers 0 and 1. */
  private readonly pool: Float64Array;
  private readonly slopeCount: number;
  /** Where in the pool each entry of the local Hessian goes. */
  private readonly position: Int32Array;
  private readonly groups: LongGroup[];
  private readonly lowerNetwork: Network;
  private readonly outerNetwork: Network | undefined;

  constructor(private readonly local: LocalHessian) {
    const { variableCount, intermediateCount } = local.system.decomposition;
    const slopes = local.system.constantSlopes;
    const { row, column } = local.entries();
    const { pattern: curvature, position } = patternFromEntries(slopes.columns, slopes.columns, row, column);
    this.slopeCount = slopes.rowStart[intermediateCount];
    for (let k = 0; k < position.length; k++) position[k] += this.slopeCount;
    this.position = position;
    this.pool = new Float64Array(this.slopeCount + curvature.columnIndex.length + 2);
    this.pool[this.pool.length - 1] = 1;

    const isLong = findLongGroups(slopes, curvature, variableCount);
    this.groups = this.collectGroups(curvature, isLong);
    this.lowerNetwork = this.buildLowerNetwork(curvature, isLong);
    this.lower = this.lowerNetwork.paths.pattern();
    this.outerNetwork = this.groups.length > 0 ? this.buildOuterNetwork() : undefined;
    this.outer = this.outerNetwork?.paths.pattern() ?? emptyPattern(0, variableCount);
  }

  /** Adds to `out`, whose outer products from `firstOuter` on are this system's and start as 0. */
  addTo(x: Float64Array, weights: Float64Array, out: SymmetricMatrix, firstOuter: number): void {
    const { pool, local } = this;
    pool.set(local.system.slopesAt(x).values.subarray(0, this.slopeCount));
    local.addTo(x, weights, this.position, 0, pool.fill(0, this.slopeCount, -1));
    this.lowerNetwork.addTo(pool, out.lower);

    for (const { diagonal, partners } of this.groups) if (partners.length > 0) pool[diagonal] /= 2;
    this.outerNetwork?.addTo(pool, out.outer, firstOuter);
    const vector = (row: number) => out.outer.values.subarray(out.outer.rowStart[row], out.outer.rowStart[row + 1]);
    let row = firstOuter;
    for (const { diagonal, partners } of this.groups) {
      if (partners.length === 0) {
        // The gradient of a group that is out of use may be NaN.
        if (pool[diagonal] === 0) vector(row).fill(0);
        out.outerWeights[row++] = pool[diagonal];
      } else {
        const weight = polarize(vector(row), vector(row + 1));
        out.outerWeights[row++] = weight;
        out.outerWeights[row++] = -weight;
      }
    }
  }

  private collectGroups({ rows, rowStart, columnIndex }: SparsePattern, isLong: Uint8Array): LongGroup[] {
    const groups = new Map<number, LongGroup>();
    for (let i = this.local.system.decomposition.variableCount; i < rows; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const j = columnIndex[k];
        if (!isLong[i] && !isLong[j]) continue;
        const column = isLong[i] ? i : j;
        const group = groups.get(column) ?? {
          column,
          diagonal: this.pool.length - 2,
          partners: [],
          partnerEntries: [],
        };
        groups.set(column, group);
        if (i === j) {
          group.diagonal = this.slopeCount + k;
        } else {
          group.partners.push(i + j - column);
          group.partnerEntries.push(this.slopeCount + k);
        }
      }
    }
    return [...groups.values()];
  }

  /** Each intermediate is two inner nodes: its own index on the way down, and the mirror image on the way up. */
  private buildLowerNetwork(curvature: SparsePattern, isLong: Uint8Array): Network {
    const { variableCount, intermediateCount } = this.local.system.decomposition;
    const slopes = this.local.system.constantSlopes;
    const innerCount = 2 * intermediateCount;
    const upward = (column: number) =>
      column < variableCount ? innerCount + column : innerCount - 1 - (column - variableCount);
    const builder = this.downwardEdges();
    for (let row = 0; row < intermediateCount; row++) {
      for (let k = slopes.rowStart[row]; k < slopes.rowStart[row + 1]; k++) {
        builder.add(upward(slopes.columnIndex[k]), variableCount + upward(variableCount + row), k);
      }
    }
    for (let i = 0; i < curvature.rows; i++) {
      for (let k = curvature.rowStart[i]; k < curvature.rowStart[i + 1]; k++) {
        const j = curvature.columnIndex[k];
        if (isLong[i] || isLong[j]) continue;
        builder.add(upward(i), j, this.slopeCount + k);
        if (i !== j && i >= variableCount) builder.add(upward(j), i, this.slopeCount + k);
      }
    }
    return builder.finish(variableCount, innerCount, variableCount, true);
  }

  /** A source for each a and each q. Edges of 0 give a the pattern of its q. */
  private buildOuterNetwork(): Network {
    const { variableCount, intermediateCount } = this.local.system.decomposition;
    const builder = this.downwardEdges();
    let row = intermediateCount;
    for (const { column, diagonal, partners, partnerEntries } of this.groups) {
      for (const partner of partners) builder.add(row, partner, this.pool.length - 2);
      builder.add(row++, column, this.pool.length - 1);
      if (partners.length === 0) continue;
      for (let k = 0; k < partners.length; k++) builder.add(row, partners[k], partnerEntries[k]);
      builder.add(row++, column, diagonal);
    }
    return builder.finish(row - intermediateCount, intermediateCount, variableCount);
  }

  private downwardEdges(): NetworkBuilder {
    const { rowStart, columnIndex } = this.local.system.constantSlopes;
    const builder = new NetworkBuilder();
    for (let row = 0; row < this.local.system.decomposition.intermediateCount; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) builder.add(row, columnIndex[k], k);
    }
    return builder;
  }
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
