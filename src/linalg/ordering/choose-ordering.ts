import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import type { Graph } from "./graph.js";
import { orderByMinimumDegree } from "./minimum-degree.js";
import { dissectionStages } from "./nested-dissection.js";

/** Dissection is tried when it could repay its own time within a few factorizations: operations per edge and vertex. */
const DISSECTION_WORK_PER_ENTRY = 3000;
const LEAST_DISSECTION_WORK = 3e8;

/** Minimum degree, or nested dissection where that is worth trying and predicts less work. */
export function chooseOrdering(graph: Graph, checkpoint: () => void): EliminationTree {
  const tree = eliminationTree(graph, orderByMinimumDegree(graph, checkpoint));
  const entries = graph.size + graph.start[graph.size];
  if (tree.work < LEAST_DISSECTION_WORK + DISSECTION_WORK_PER_ENTRY * entries) return tree;
  const stages = dissectionStages(graph, checkpoint);
  const dissected = eliminationTree(graph, orderByMinimumDegree(graph, checkpoint, stages));
  return dissected.work < tree.work ? dissected : tree;
}
