import { ExpressionGraph } from "../expression/graph.js";

const mostReserved = 2 ** 25;

/**
 * An empty graph with room for about this many nodes and operands. Memory that is never written costs next to nothing,
 * whereas growing by copies takes a fifth of the time of reading a large model.
 */
export function reservedGraph(nodes: number, operands: number): ExpressionGraph {
  const capacity = (estimate: number): number => 64 + Math.min(Math.floor(estimate), mostReserved);
  const graph = new ExpressionGraph();
  graph.reserve(capacity(nodes), capacity(operands));
  return graph;
}
