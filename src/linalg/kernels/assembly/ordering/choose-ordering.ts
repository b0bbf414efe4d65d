import { filledIntegers } from "../arena";
import { type EliminationTree, eliminationTree } from "./elimination-tree";
import type { Graph } from "./graph";
import { orderByMinimumDegree } from "./minimum-degree";
import { DISSECTION_STAGES, dissectionStages } from "./nested-dissection";

/** Dissection is tried when it could repay its own time within a few factorizations: operations per edge and vertex. */
const DISSECTION_WORK_PER_ENTRY: f64 = 2000;
const LEAST_DISSECTION_WORK: f64 = 1e8;

/** Minimum degree, or nested dissection where that is worth trying and predicts less work. */
export function chooseOrdering(graph: Graph): EliminationTree {
  const tree = eliminationTree(graph, orderByMinimumDegree(graph, filledIntegers(graph.size, 0), 1));
  const entries = (graph.size + graph.start[graph.size]) as f64;
  if (tree.work < LEAST_DISSECTION_WORK + DISSECTION_WORK_PER_ENTRY * entries) return tree;
  const dissected = eliminationTree(graph, orderByMinimumDegree(graph, dissectionStages(graph), DISSECTION_STAGES));
  return dissected.work < tree.work ? dissected : tree;
}
