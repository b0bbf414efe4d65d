import { arenaTop, filledIntegers, newIntegers, newRecord, release } from "../arena";
import { type Integers, integersAt } from "../arrays";
import { spendOnEdges } from "../host";
import { type Graph, invertPermutation, NONE } from "./graph";

/** The shape of L under an ordering. Columns are numbered in elimination order, which is a postorder of the tree. */
@unmanaged
export class EliminationTree {
  /** The vertex of each column. */
  order: Integers = integersAt(0);
  /** `NONE` for a root. */
  parent: Integers = integersAt(0);
  /** The total weight of the rows below the diagonal in each column. */
  below: Integers = integersAt(0);
  /** About the floating-point operations of a factorization without delays. */
  work: f64 = 0;
}

/** About Σ order² over the pivots of a front that has `rows` rows besides them. */
export function frontWork(pivots: i32, rows: i32): f64 {
  const p = pivots as f64;
  const r = rows as f64;
  return p * (r * (r + p) + (p * p) / 3);
}

/** Takes nearly linear time. The tree's own order has the same fill as the one given. */
export function eliminationTree(graph: Graph, givenOrder: Integers): EliminationTree {
  const size = graph.size;
  const tree = newRecord<EliminationTree>();
  tree.order = newIntegers(size);
  tree.parent = newIntegers(size);
  tree.below = filledIntegers(size, 0);
  const top = arenaTop;
  const givenParent = findParents(graph, givenOrder);
  const rank = postorderRanks(givenParent, size);
  for (let k = 0; k < size; k++) {
    tree.order[rank[k]] = givenOrder[k];
    tree.parent[rank[k]] = givenParent[k] === NONE ? NONE : rank[givenParent[k]];
  }
  release(top);
  countRows(graph, tree);
  release(top);
  spendOnEdges(size + graph.start[size]);
  return tree;
}

/** Liu (1986), with path compression. */
function findParents(graph: Graph, order: Integers): Integers {
  const rank = invertPermutation(order, graph.size);
  const parent = filledIntegers(graph.size, NONE);
  const ancestor = newIntegers(graph.size);
  for (let row = 0; row < graph.size; row++) {
    ancestor[row] = row;
    for (let k = graph.start[order[row]], end = graph.start[order[row] + 1]; k < end; k++) {
      let column = rank[graph.neighbor[k]];
      while (column < row) {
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
function postorderRanks(parent: Integers, size: i32): Integers {
  // First the number of descendants; then, from the top down, the end of the range still free for its children.
  const free = filledIntegers(size, 0);
  for (let k = 0; k < size; k++) if (parent[k] !== NONE) free[parent[k]] += free[k] + 1;
  const rank = newIntegers(size);
  for (let k = size - 1, freeForRoots = size; k >= 0; k--) {
    if (parent[k] === NONE) {
      rank[k] = freeForRoots - 1;
      freeForRoots -= free[k] + 1;
    } else {
      rank[k] = free[parent[k]] - 1;
      free[parent[k]] -= free[k] + 1;
    }
    free[k] = rank[k];
  }
  return rank;
}

/**
 * After Gilbert, Ng and Peyton (1994). Row i of L is the union of the paths from its entries in A up to i.
 * Its weight is added at each entry, and taken off where consecutive paths meet and at i; sums over subtrees remain.
 */
function countRows(graph: Graph, tree: EliminationTree): void {
  const below = tree.below;
  const rank = invertPermutation(tree.order, graph.size);
  const latestEntry = filledIntegers(graph.size, NONE);
  const ancestor = newIntegers(graph.size);
  tree.work = 0;
  for (let column = 0; column < graph.size; column++) {
    const vertex = tree.order[column];
    if (latestEntry[column] !== NONE) below[column] -= graph.weight[vertex];
    for (let k = graph.start[vertex], end = graph.start[vertex + 1]; k < end; k++) {
      const row = rank[graph.neighbor[k]];
      if (row < column) continue;
      const weight = graph.weight[graph.neighbor[k]];
      below[column] += weight;
      let meeting = latestEntry[row];
      latestEntry[row] = column;
      if (meeting === NONE) continue;
      // The paths meet at the first ancestor that is not yet finished. Path halving keeps the search short.
      while (meeting < column) {
        if (ancestor[meeting] < column) ancestor[meeting] = ancestor[ancestor[meeting]];
        meeting = ancestor[meeting];
      }
      below[meeting] -= weight;
    }
    ancestor[column] = tree.parent[column];
    if (ancestor[column] !== NONE) below[ancestor[column]] += below[column];
    tree.work += frontWork(graph.weight[vertex], below[column]);
  }
}
