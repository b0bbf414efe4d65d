// Shrinks a vertex separator by moves in the manner of Fiduccia and Mattheyses (1982). A separator vertex joins one
// side and pulls its neighbors on the other side into the separator. Each pass moves towards one side only, goes on
// through moves that make things worse, and is undone back to the best point it saw.
import { arenaTop, filledIntegers, newIntegers, release } from "../arena";
import { type Integers, integersAt } from "../arrays";
import { spendOnEdges } from "../host";
import { allocateQueue, clearQueue, dequeue, enqueue, queueSize, raiseGain } from "./gain-queue";
import type { Graph } from "./graph";

export const SEPARATOR = 2;

const MAXIMUM_PASSES = 8;
/** Neither side may grow past this share of the graph. */
const LARGEST_SHARE: f64 = 0.7;

let side = integersAt(0);
let sideWeight = integersAt(0);
/** The pass's changes: v for a vertex that left the separator, ~v for one that entered. Each happens once at most. */
let changes = integersAt(0);
let changeCount = 0;

/** Improves the sides in place and returns their cost. */
export function refineSeparator(graph: Graph, sides: Integers): f64 {
  const top = arenaTop;
  side = sides;
  sideWeight = filledIntegers(3, 0);
  changes = newIntegers(2 * graph.size);
  allocateQueue(graph.size);
  for (let v = 0; v < graph.size; v++) sideWeight[side[v]] += graph.weight[v];
  let target = sideWeight[0] < sideWeight[1] ? 0 : 1;
  for (let pass = 0, failures = 0; pass < MAXIMUM_PASSES && failures < 2; pass++, target = 1 - target) {
    failures = moveTowards(graph, target) ? 0 : failures + 1;
  }
  release(top);
  spendOnEdges(graph.start[graph.size]);
  return cost();
}

/** The separator's weight, with a penalty on imbalance that is mild near the middle. */
function cost(): f64 {
  const first = (sideWeight[0] + 1) as f64;
  const second = (sideWeight[1] + 1) as f64;
  return (((sideWeight[SEPARATOR] as f64) + 0.5) * (first + second) * (first + second)) / (first * second);
}

function moveTowards(graph: Graph, target: i32): bool {
  clearQueue();
  for (let v = 0; v < graph.size; v++) if (side[v] === SEPARATOR) enqueue(v, gainOf(graph, v, target));
  const patience = min(max(queueSize, 10), 400);
  const limit = (LARGEST_SHARE * ((sideWeight[0] + sideWeight[1] + sideWeight[SEPARATOR]) as f64)) as i32;
  let bestCost = cost();
  let bestCount = 0;
  changeCount = 0;
  for (let idle = 0; idle < patience && queueSize > 0; idle++) {
    const vertex = dequeue();
    if (sideWeight[target] + graph.weight[vertex] > limit) break;
    move(graph, vertex, target);
    if (cost() < bestCost) {
      bestCost = cost();
      bestCount = changeCount;
      idle = 0;
    }
  }
  while (changeCount > bestCount) {
    const change = changes[--changeCount];
    if (change >= 0) assign(graph, change, SEPARATOR);
    else assign(graph, ~change, 1 - target);
  }
  return bestCount > 0;
}

function move(graph: Graph, vertex: i32, target: i32): void {
  changes[changeCount++] = vertex;
  assign(graph, vertex, target);
  for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) {
    const pulled = graph.neighbor[k];
    if (side[pulled] !== 1 - target) continue;
    changes[changeCount++] = ~pulled;
    assign(graph, pulled, SEPARATOR);
    for (let e = graph.start[pulled]; e < graph.start[pulled + 1]; e++) {
      if (side[graph.neighbor[e]] === SEPARATOR) raiseGain(graph.neighbor[e], graph.weight[pulled]);
    }
    enqueue(pulled, gainOf(graph, pulled, target));
  }
}

function assign(graph: Graph, vertex: i32, newSide: i32): void {
  sideWeight[side[vertex]] -= graph.weight[vertex];
  sideWeight[newSide] += graph.weight[vertex];
  side[vertex] = newSide;
}

/** How much lighter the separator gets if this vertex of it moves to the target side. */
function gainOf(graph: Graph, vertex: i32, target: i32): i32 {
  let gain = graph.weight[vertex];
  for (let k = graph.start[vertex], end = graph.start[vertex + 1]; k < end; k++) {
    if (side[graph.neighbor[k]] === 1 - target) gain -= graph.weight[graph.neighbor[k]];
  }
  return gain;
}
