import { newIntegers, newRecord } from "../arena";
import { type Integers, integersAt } from "../arrays";
import type { EliminationTree } from "../ordering/elimination-tree";
import { type Graph, NONE } from "../ordering/graph";

/** Columns merged into the nodes of an assembly tree. Nodes are numbered in postorder. */
@unmanaged
export class Supernodes {
  count: i32 = 0;
  /** The node of each column of the elimination tree. */
  nodeOf: Integers = integersAt(0);
  /** `NONE` for a root. */
  parent: Integers = integersAt(0);
  /** The rows of each front besides its pivots. */
  rowCount: Integers = integersAt(0);
}

// What the numeric phase and its solves spend, in nanoseconds. Only the ratios matter.
const FRONT_COST: f64 = 40;
const CONTRIBUTION_ENTRY_COST: f64 = 1.2;
const FACTOR_ENTRY_COST: f64 = 4;
const MULTIPLY_ADD_COST: f64 = 0.1;

/** Merges a child into its parent when the zeros this stores cost less than the child's own front would. */
export function amalgamate(graph: Graph, tree: EliminationTree): Supernodes {
  const parent = tree.parent;
  const below = tree.below;
  const pivots = newIntegers(graph.size);
  for (let k = 0; k < graph.size; k++) pivots[k] = graph.weight[tree.order[k]];
  // The columns that top a node are numbered as they come: dropping the others from a postorder leaves a postorder.
  const nodeOf = pivots;
  let count = 0;
  for (let k = 0; k < graph.size; k++) {
    const above = parent[k];
    if (above !== NONE && isWorthMerging(pivots[k] as f64, below[k] as f64, (pivots[above] + below[above]) as f64)) {
      pivots[above] += pivots[k];
      nodeOf[k] = NONE;
    } else nodeOf[k] = count++;
  }

  const nodes = newRecord<Supernodes>();
  nodes.count = count;
  nodes.nodeOf = nodeOf;
  nodes.parent = newIntegers(count);
  nodes.rowCount = newIntegers(count);
  for (let k = graph.size - 1; k >= 0; k--) {
    if (nodeOf[k] === NONE) nodeOf[k] = nodeOf[parent[k]];
    else {
      nodes.parent[nodeOf[k]] = parent[k] === NONE ? NONE : nodeOf[parent[k]];
      nodes.rowCount[nodeOf[k]] = below[k];
    }
  }
  return nodes;
}

function isWorthMerging(childPivots: f64, childRows: f64, parentOrder: f64): bool {
  const zeros = childPivots * (parentOrder - childRows);
  const added = zeros * (FACTOR_ENTRY_COST + MULTIPLY_ADD_COST * (parentOrder + childPivots / 2));
  return added <= FRONT_COST + (CONTRIBUTION_ENTRY_COST * childRows * childRows) / 2;
}
