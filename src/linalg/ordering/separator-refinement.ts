import { withCapacity } from "../../support/growable.js";
import { GainQueue } from "./gain-queue.js";
import type { Graph } from "./graph.js";

export const SEPARATOR = 2;

const MAXIMUM_PASSES = 8;
/** Neither side may grow past this share of the graph. */
const LARGEST_SHARE = 0.7;

/**
 * Shrinks a vertex separator by moves in the manner of Fiduccia and Mattheyses (1982). A separator vertex joins one
 * side and pulls its neighbors on the other side into the separator. Each pass moves towards one side only, goes on
 * through moves that make things worse, and is undone back to the best point it saw.
 */
export class SeparatorRefinement {
  private readonly queue: GainQueue;
  private readonly sideWeight = new Int32Array(3);
  /** The pass's changes: v for a vertex that left the separator, ~v for one that entered. */
  private changes: Int32Array = new Int32Array(256);
  private changeCount = 0;

  constructor(capacity: number) {
    this.queue = new GainQueue(capacity);
  }

  /** Improves `side` in place and returns its cost. */
  refine(graph: Graph, side: Uint8Array): number {
    const { sideWeight } = this;
    sideWeight.fill(0);
    for (let v = 0; v < graph.size; v++) sideWeight[side[v]] += graph.weight[v];
    let target = sideWeight[0] < sideWeight[1] ? 0 : 1;
    for (let pass = 0, failures = 0; pass < MAXIMUM_PASSES && failures < 2; pass++, target = 1 - target) {
      failures = this.moveTowards(graph, side, target) ? 0 : failures + 1;
    }
    return this.cost();
  }

  /** The separator's weight, with a penalty on imbalance that is mild near the middle. */
  private cost(): number {
    const { sideWeight } = this;
    const sum = sideWeight[0] + sideWeight[1] + 2;
    return ((sideWeight[SEPARATOR] + 0.5) * sum * sum) / ((sideWeight[0] + 1) * (sideWeight[1] + 1));
  }

  private moveTowards(graph: Graph, side: Uint8Array, target: number): boolean {
    const { queue, sideWeight } = this;
    queue.clear();
    for (let v = side.indexOf(SEPARATOR); v >= 0; v = side.indexOf(SEPARATOR, v + 1)) {
      queue.insert(v, gainOf(graph, side, v, target));
    }
    const patience = Math.min(Math.max(2 * queue.size, 10), 400);
    const limit = LARGEST_SHARE * (sideWeight[0] + sideWeight[1] + sideWeight[SEPARATOR]);
    let bestCost = this.cost();
    let bestCount = 0;
    this.changeCount = 0;
    for (let idle = 0; idle < patience && queue.size > 0; idle++) {
      if (sideWeight[target] + graph.weight[queue.top] > limit) break;
      this.move(graph, side, queue.pop(), target);
      const cost = this.cost();
      if (cost < bestCost) {
        bestCost = cost;
        bestCount = this.changeCount;
        idle = 0;
      }
    }
    while (this.changeCount > bestCount) {
      const change = this.changes[--this.changeCount];
      if (change >= 0) this.assign(graph, side, change, SEPARATOR);
      else this.assign(graph, side, ~change, 1 - target);
    }
    return bestCount > 0;
  }

  private move(graph: Graph, side: Uint8Array, vertex: number, target: number): void {
    const { start, neighbor, weight } = graph;
    this.changes = withCapacity(this.changes, this.changeCount + start[vertex + 1] - start[vertex] + 1);
    this.changes[this.changeCount++] = vertex;
    this.assign(graph, side, vertex, target);
    for (let k = start[vertex]; k < start[vertex + 1]; k++) {
      const pulled = neighbor[k];
      if (side[pulled] !== 1 - target) continue;
      this.changes[this.changeCount++] = ~pulled;
      this.assign(graph, side, pulled, SEPARATOR);
      for (let e = start[pulled]; e < start[pulled + 1]; e++) this.queue.addToGain(neighbor[e], weight[pulled]);
      this.queue.insert(pulled, gainOf(graph, side, pulled, target));
    }
  }

  private assign({ weight }: Graph, side: Uint8Array, vertex: number, newSide: number): void {
    this.sideWeight[side[vertex]] -= weight[vertex];
    this.sideWeight[newSide] += weight[vertex];
    side[vertex] = newSide;
  }
}

/** How much lighter the separator gets if this vertex of it moves to the target side. */
function gainOf({ start, neighbor, weight }: Graph, side: Uint8Array, vertex: number, target: number): number {
  let gain = weight[vertex];
  for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
    if (side[neighbor[k]] === 1 - target) gain -= weight[neighbor[k]];
  }
  return gain;
}
