import { type Graph, invertPermutation } from "./graph.js";

/** The shape of L under an ordering. Columns are numbered in elimination order, which is a postorder of the tree. */
export interface EliminationTree {
  /** The vertex of each column. */
  readonly order: Int32Array;
  /** −1 for a root. */
  readonly parent: Int32Array;
  /** The total weight of the rows below the diagonal in each column. */
  readonly below: Int32Array;
  /** About the floating-point operations of a factorization without delays. */
  readonly work: number;
}

/** Σ order² over the pivots of a front that has `rows` rows besides them. */
export function frontWork(pivots: number, rows: number): number {
  return pivots * (rows * (rows + pivots) + (pivots * pivots) / 3);
}

/** Takes nearly linear time. The tree's own order has the same fill as the one given. */
export function eliminationTree(graph: Graph, givenOrder: Int32Array): EliminationTree {
  const givenParent = findParents(graph, givenOrder);
  const rank = postorderRanks(givenParent);
  const order = new Int32Array(graph.size);
  const parent = new Int32Array(graph.size);
  for (let k = 0; k < graph.size; k++) {
    order[rank[k]] = givenOrder[k];
    parent[rank[k]] = givenParent[k] < 0 ? -1 : rank[givenParent[k]];
  }
  const below = countRows(graph, order, parent);
  let work = 0;
  for (let k = 0; k < graph.size; k++) work += frontWork(graph.weight[order[k]], below[k]);
  return { order, parent, below, work };
}

/** Liu (1986), with path compression. */
function findParents({ size, start, neighbor }: Graph, order: Int32Array): Int32Array {
  const rank = invertPermutation(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    ancestor[row] = row;
    for (let k = start[order[row]], end = start[order[row] + 1]; k < end; k++) {
      for (let column = rank[neighbor[k]]; column < row; ) {
        const above = ancestor[column];
        ancestor[column] = row;
        if (above === column) parent[column] = row;
        column = above === column ? row : above;
      }
    }
  }
  return parent;
}

/** The place of each node in a postorder that keeps siblings in order. Every parent must follow its children. */
function postorderRanks(parent: Int32Array): Int32Array {
  const size = parent.length;
  // First the size of each subtree; then, from the top down, the end of the range still free for its children.
  const free = new Int32Array(size).fill(1);
  for (let k = 0; k < size; k++) if (parent[k] >= 0) free[parent[k]] += free[k];
  const rank = new Int32Array(size);
  for (let k = size - 1, freeForRoots = size; k >= 0; k--) {
    const subtree = free[k];
    if (parent[k] < 0) {
      rank[k] = freeForRoots - 1;
      freeForRoots -= subtree;
    } else {
      rank[k] = free[parent[k]] - 1;
      free[parent[k]] -= subtree;
    }
    free[k] = rank[k];
  }
  return rank;
}

/**
 * After Gilbert, Ng and Peyton (1994). Row i of L is the union of the paths from its entries in A up to i.
 * Its weight is added at each entry, and taken off where consecutive paths meet and at i; sums over subtrees remain.
 */
function countRows({ size, start, neighbor, weight }: Graph, order: Int32Array, parent: Int32Array): Int32Array {
  const rank = invertPermutation(order);
  const below = new Int32Array(size);
  const latestEntry = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size);
  for (let column = 0; column < size; column++) {
    const vertex = order[column];
    if (latestEntry[column] >= 0) below[column] -= weight[vertex];
    for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
      const row = rank[neighbor[k]];
      if (row < column) continue;
      below[column] += weight[neighbor[k]];
      let meeting = latestEntry[row];
      latestEntry[row] = column;
      if (meeting < 0) continue;
      // The paths meet at the first ancestor that is not yet finished. Path halving keeps the search short.
      while (meeting < column) {
        if (ancestor[meeting] < column) ancestor[meeting] = ancestor[ancestor[meeting]];
        meeting = ancestor[meeting];
      }
      below[meeting] -= weight[neighbor[k]];
    }
    ancestor[column] = parent[column];
    if (parent[column] >= 0) below[parent[column]] += below[column];
  }
  return below;
}
