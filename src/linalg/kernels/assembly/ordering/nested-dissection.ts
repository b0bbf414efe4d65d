import { arenaTop, filledIntegers, newIntegers, release } from "../arena";
import type { Integers } from "../arrays";
import { contract, degreeOf, denseDegree, type Graph, type Grouping, NONE, newGraph, newGrouping } from "./graph";
import { findSeparator } from "./separator";
import { SEPARATOR } from "./separator-refinement";

/** Minimum degree orders a part this small about as well as further dissection would. */
const SMALLEST_PART = 100;
/** Deeper separators cost as much to find as the first, and govern almost none of the work. */
export const DISSECTION_STAGES = 8;

/**
 * Nested dissection (George, 1973) as a stage for each vertex, to be completed by minimum degree.
 * The undivided parts are stage 0, and each separator has a later stage than those it separates.
 */
export function dissectionStages(graph: Graph): Integers {
  const stage = newIntegers(graph.size);
  const top = arenaTop;
  const twins = groupTwins(graph);
  const side = filledIntegers(twins.count, 0);
  for (let v = 0, dense = denseDegree(graph); v < graph.size; v++) {
    if (degreeOf(graph, v) > dense) side[twins.groupOf[v]] = SEPARATOR;
  }
  const twinStage = filledIntegers(twins.count, 0);
  dissectSide(contract(graph, twins), side, 0, twinStage, DISSECTION_STAGES - 1);
  for (let v = 0; v < graph.size; v++) stage[v] = twinStage[twins.groupOf[v]];
  release(top);
  return stage;
}

/** Sets the stages of the vertices on one side, the latest being `lastStage`. That also bounds the recursion. */
function dissectSide(graph: Graph, side: Integers, wanted: i32, stage: Integers, lastStage: i32): void {
  if (lastStage === 0) return;
  const top = arenaTop;
  const renumbered = newIntegers(graph.size);
  const part = extractSide(graph, side, wanted, renumbered);
  if (part.size > SMALLEST_PART) {
    const partStage = filledIntegers(part.size, 0);
    const partSide = findSeparator(part);
    for (let half = 0; half < 2; half++) dissectSide(part, partSide, half, partStage, lastStage - 1);
    for (let v = 0; v < graph.size; v++) {
      if (side[v] === wanted) stage[v] = partSide[renumbered[v]] === SEPARATOR ? lastStage : partStage[renumbered[v]];
    }
  }
  release(top);
}

/** The subgraph on one side, with unit edge weights. */
function extractSide(graph: Graph, side: Integers, wanted: i32, renumbered: Integers): Graph {
  let size = 0;
  let edgeBound = 0;
  for (let v = 0; v < graph.size; v++) {
    if (side[v] !== wanted) continue;
    renumbered[v] = size++;
    edgeBound += degreeOf(graph, v);
  }
  const part = newGraph(size, edgeBound);
  for (let v = 0, edges = 0; v < graph.size; v++) {
    if (side[v] !== wanted) continue;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      if (side[graph.neighbor[k]] !== wanted) continue;
      part.edgeWeight[edges] = 1;
      part.neighbor[edges++] = renumbered[graph.neighbor[k]];
    }
    part.start[renumbered[v] + 1] = edges;
    part.weight[renumbered[v]] = graph.weight[v];
  }
  return part;
}

/** Groups adjacent vertices that have the same neighbors, such as the unknowns at one node of a mesh. */
function groupTwins(graph: Graph): Grouping {
  const hash = newIntegers(graph.size);
  for (let v = 0; v < graph.size; v++) {
    hash[v] = scatter(v);
    for (let k = graph.start[v]; k < graph.start[v + 1]; k++) hash[v] += scatter(graph.neighbor[k]);
  }
  // Equal hashes are trusted: a rare false match can only make a separator a little larger.
  const groupOf = filledIntegers(graph.size, NONE);
  let count = 0;
  for (let v = 0; v < graph.size; v++) {
    if (groupOf[v] !== NONE) continue;
    groupOf[v] = count++;
    for (let k = graph.start[v]; k < graph.start[v + 1]; k++) {
      const other = graph.neighbor[k];
      if (hash[other] === hash[v] && groupOf[other] === NONE) groupOf[other] = groupOf[v];
    }
  }
  return newGrouping(groupOf, graph.size, count);
}

function scatter(vertex: i32): i32 {
  const product = (vertex + 1) * 0x2c1b3c6d;
  return product ^ (product >>> 15);
}
