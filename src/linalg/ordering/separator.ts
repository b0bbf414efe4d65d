import type { Random } from "../../support/random.js";
import { contract, type Graph, type Grouping, groupMates } from "./graph.js";
import { SEPARATOR, SeparatorRefinement } from "./separator-refinement.js";

const COARSEST_SIZE = 60;

/**
 * Gives each vertex the side 0, 1 or `SEPARATOR`, so that no edge joins sides 0 and 1. It keeps the better of two
 * candidates: a multilevel one (Karypis and Kumar, 1998), and a refined level of a breadth-first search,
 * which finds the diagonal cuts that are smallest in regular meshes.
 */
export function findSeparator(graph: Graph, random: Random, depth: number): Uint8Array {
  const refinement = new SeparatorRefinement(graph.size);
  const levels: { graph: Graph; groupOf: Int32Array }[] = [];
  let coarse = graph;
  while (coarse.size > COARSEST_SIZE) {
    const grouping = matchHeavyEdges(coarse, random);
    if (grouping.count > 0.9 * coarse.size) break;
    levels.push({ graph: coarse, groupOf: grouping.groupOf });
    coarse = contract(coarse, grouping);
  }

  let side: Uint8Array = new Uint8Array(coarse.size);
  let cost = Infinity;
  for (let trial = depth < 3 ? 6 : 2; trial > 0; trial--) {
    const candidate = splitByDistance(coarse, random.integer(coarse.size));
    const candidateCost = refinement.refine(coarse, candidate);
    if (candidateCost < cost) [side, cost] = [candidate, candidateCost];
  }
  for (const level of levels.reverse()) {
    const finer = new Uint8Array(level.graph.size);
    for (let v = 0; v < finer.length; v++) finer[v] = side[level.groupOf[v]];
    side = finer;
    cost = refinement.refine(level.graph, side);
  }

  let remote = 0;
  for (let sweep = 0; sweep < 2; sweep++) remote = breadthFirstOrder(graph, remote)[graph.size - 1];
  const byDistance = splitByDistance(graph, remote);
  return refinement.refine(graph, byDistance) < cost ? byDistance : side;
}

/** Pairs each vertex with the free neighbor to which it is most strongly tied for that neighbor's weight. */
function matchHeavyEdges({ size, start, neighbor, edgeWeight, weight }: Graph, random: Random): Grouping {
  const mate = new Int32Array(size).fill(-1);
  for (let k = 0, v = random.integer(size); k < size; k++, v = v + 1 < size ? v + 1 : 0) {
    if (mate[v] >= 0) continue;
    let best = 0;
    for (let e = start[v], end = start[v + 1]; e < end; e++) {
      const other = neighbor[e];
      if (mate[other] < 0 && edgeWeight[e] > best * weight[other]) {
        best = edgeWeight[e] / weight[other];
        mate[v] = other;
      }
    }
    if (mate[v] >= 0) mate[mate[v]] = v;
  }
  return groupMates(mate);
}

/** Every vertex: the root's component by distance from it, then the other components likewise. */
function breadthFirstOrder({ size, start, neighbor }: Graph, root: number): Int32Array {
  const queue = new Int32Array(size);
  const seen = new Uint8Array(size);
  for (let head = 0, tail = 0, unseen = root; head < size; head++) {
    if (head === tail) {
      while (seen[unseen]) unseen = (unseen + 1) % size;
      seen[unseen] = 1;
      queue[tail++] = unseen;
    }
    for (let k = start[queue[head]], end = start[queue[head] + 1]; k < end; k++) {
      if (seen[neighbor[k]]) continue;
      seen[neighbor[k]] = 1;
      queue[tail++] = neighbor[k];
    }
  }
  return queue;
}

/** Side 0 is the half nearest to the root, and its border is the separator. */
function splitByDistance(graph: Graph, root: number): Uint8Array {
  const { size, start, neighbor, weight } = graph;
  const side = new Uint8Array(size).fill(1);
  let excess = 0; // The weight of side 1 less that of side 0.
  for (let v = 0; v < size; v++) excess += weight[v];
  const order = breadthFirstOrder(graph, root);
  for (let k = 0; excess > 0; k++) {
    const vertex = order[k];
    excess -= side[vertex] === 1 ? 2 * weight[vertex] : weight[vertex];
    side[vertex] = 0;
    for (let e = start[vertex]; e < start[vertex + 1]; e++) {
      if (side[neighbor[e]] !== 1) continue;
      side[neighbor[e]] = SEPARATOR;
      excess -= weight[neighbor[e]];
    }
  }
  return side;
}
