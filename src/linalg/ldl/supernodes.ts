import type { EliminationTree } from "../ordering/elimination-tree.js";

/** Columns merged into the nodes of an assembly tree. Nodes are numbered in postorder. */
export interface Supernodes {
  readonly count: number;
  /** The node of each vertex of the graph. */
  readonly nodeOf: Int32Array;
  /** −1 for a root. */
  readonly parent: Int32Array;
  /** The rows of each front besides its pivots. */
  readonly rowCount: Int32Array;
}

// What the numeric phase spends, in nanoseconds. Only the ratios matter.
const FRONT_COST = 60;
const CONTRIBUTION_ENTRY_COST = 1.2;
const FACTOR_ENTRY_COST = 4;
const MULTIPLY_ADD_COST = 0.1;

/** Merges a child into its parent when the zeros this stores cost less than the child's own front would. */
export function amalgamate({ order, parent, below }: EliminationTree, weight: Int32Array): Supernodes {
  const size = order.length;
  const pivots = new Int32Array(size);
  for (let k = 0; k < size; k++) pivots[k] = weight[order[k]];
  /** For a column that tops a node, that node's number; otherwise −1. */
  const node = new Int32Array(size);
  let count = 0;
  for (let k = 0; k < size; k++) {
    const above = parent[k];
    if (above >= 0 && isWorthMerging(pivots[k], below[k], pivots[above] + below[above])) {
      pivots[above] += pivots[k];
      node[k] = -1;
    } else node[k] = count++;
  }

  const nodeParent = new Int32Array(count);
  const nodeRows = new Int32Array(count);
  for (let k = size - 1; k >= 0; k--) {
    if (node[k] < 0) node[k] = node[parent[k]];
    else {
      nodeParent[node[k]] = parent[k] < 0 ? -1 : node[parent[k]];
      nodeRows[node[k]] = below[k];
    }
  }
  // Dropping merged columns from a postorder leaves a postorder.
  const nodeOf = pivots;
  for (let k = 0; k < size; k++) nodeOf[order[k]] = node[k];
  return { count, nodeOf, parent: nodeParent, rowCount: nodeRows };
}

function isWorthMerging(childPivots: number, childRows: number, parentOrder: number): boolean {
  const zeros = childPivots * (parentOrder - childRows);
  const added = zeros * (FACTOR_ENTRY_COST + MULTIPLY_ADD_COST * (parentOrder + childPivots / 2));
  return added <= FRONT_COST + (CONTRIBUTION_ENTRY_COST * childRows * childRows) / 2;
}
