// A separator gives each vertex the side 0, 1 or `SEPARATOR`, so that no edge joins sides 0 and 1.
import { arenaTop, copyIntegers, filledIntegers, newIntegers, release } from "../arena";
import type { Integers } from "../arrays";
import { contract, type Graph, type Grouping, groupMates, NONE } from "./graph";
import { refineSeparator, SEPARATOR } from "./separator-refinement";

const COARSEST_SIZE = 60;
const COARSE_TRIALS = 4;

/**
 * The better of two candidates: a multilevel one (Karypis and Kumar, 1998), and a refined level of a breadth-first
 * search from a remote vertex, which finds the diagonal cuts that are smallest in regular meshes.
 */
export function findSeparator(graph: Graph): Integers {
  const side = newIntegers(graph.size);
  const top = arenaTop;
  const cost = separateCoarsely(graph, side);
  let remote = 0;
  for (let sweep = 0; sweep < 2; sweep++) remote = breadthFirstOrder(graph, remote)[graph.size - 1];
  tryRoot(graph, remote, side, cost);
  release(top);
  return side;
}

/** Separates a smaller version of the graph and refines the result. Each level is a tenth smaller at least. */
function separateCoarsely(graph: Graph, side: Integers): f64 {
  const top = arenaTop;
  let cost: f64 = Infinity;
  const pairs = matchHeavyEdges(graph);
  if (graph.size > COARSEST_SIZE && pairs.count < graph.size - graph.size / 10) {
    const coarseSide = newIntegers(pairs.count);
    separateCoarsely(contract(graph, pairs), coarseSide);
    for (let v = 0; v < graph.size; v++) side[v] = coarseSide[pairs.groupOf[v]];
    cost = refineSeparator(graph, side);
  } else {
    for (let trial = 0; trial < COARSE_TRIALS; trial++) {
      cost = tryRoot(graph, (graph.size / COARSE_TRIALS) * trial, side, cost);
    }
  }
  release(top);
  return cost;
}

/** Grows a side from the root, and keeps it if that beats `cost`. Returns the cost of what `side` then holds. */
function tryRoot(graph: Graph, root: i32, side: Integers, cost: f64): f64 {
  const top = arenaTop;
  const candidate = splitByDistance(graph, root);
  const candidateCost = refineSeparator(graph, candidate);
  if (candidateCost < cost) copyIntegers(side, candidate, graph.size);
  release(top);
  return min(cost, candidateCost);
}

/** Pairs each vertex with the free neighbor to which it is most strongly tied for that neighbor's weight. */
function matchHeavyEdges(graph: Graph): Grouping {
  const mate = filledIntegers(graph.size, NONE);
  for (let v = 0; v < graph.size; v++) {
    if (mate[v] !== NONE) continue;
    let best: f32 = 0;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const other = graph.neighbor[k];
      if (mate[other] !== NONE || graph.edgeWeight[k] <= best * (graph.weight[other] as f32)) continue;
      best = graph.edgeWeight[k] / (graph.weight[other] as f32);
      mate[v] = other;
    }
    if (mate[v] !== NONE) mate[mate[v]] = v;
  }
  return groupMates(mate, graph.size);
}

/** Every vertex: the root's component by distance from it, then the other components likewise. */
function breadthFirstOrder(graph: Graph, root: i32): Integers {
  const queue = newIntegers(graph.size);
  const seen = filledIntegers(graph.size, 0);
  for (let head = 0, tail = 0, unseen = root; tail < graph.size; head++) {
    if (head === tail) {
      while (seen[unseen] !== 0) unseen = (unseen + 1) % graph.size;
      seen[unseen] = 1;
      queue[tail++] = unseen;
    }
    for (let k = graph.start[queue[head]], end = graph.start[queue[head] + 1]; k < end; k++) {
      const other = graph.neighbor[k];
      if (seen[other] !== 0) continue;
      seen[other] = 1;
      queue[tail++] = other;
    }
  }
  return queue;
}

/** Side 0 is the half nearest to the root, and its border is the separator. */
function splitByDistance(graph: Graph, root: i32): Integers {
  const side = filledIntegers(graph.size, 1);
  let excess = 0; // The weight of side 1 less that of side 0.
  for (let v = 0; v < graph.size; v++) excess += graph.weight[v];
  const order = breadthFirstOrder(graph, root);
  for (let k = 0; excess > 0; k++) {
    const vertex = order[k];
    excess -= (side[vertex] === 1 ? 2 : 1) * graph.weight[vertex];
    side[vertex] = 0;
    for (let e = graph.start[vertex], end = graph.start[vertex + 1]; e < end; e++) {
      const other = graph.neighbor[e];
      if (side[other] !== 1) continue;
      side[other] = SEPARATOR;
      excess -= graph.weight[other];
    }
  }
  return side;
}
