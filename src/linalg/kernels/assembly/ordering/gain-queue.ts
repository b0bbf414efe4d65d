// A binary heap of vertices, largest gain first, in which a gain can be changed.
import { filledIntegers, newIntegers } from "../arena";
import { integersAt } from "../arrays";

export let queueSize = 0;
let heap = integersAt(0);
/** One more than each vertex's place in the heap, and 0 for a vertex that is not in it. */
let place = integersAt(0);
let gain = integersAt(0);

export function allocateQueue(capacity: i32): void {
  queueSize = 0;
  heap = newIntegers(capacity);
  place = filledIntegers(capacity, 0);
  gain = newIntegers(capacity);
}

export function clearQueue(): void {
  while (queueSize > 0) place[heap[--queueSize]] = 0;
}

export function enqueue(vertex: i32, vertexGain: i32): void {
  gain[vertex] = vertexGain;
  rise(vertex, queueSize++);
}

/** Does nothing if the vertex is not in the queue. */
export function raiseGain(vertex: i32, increase: i32): void {
  if (place[vertex] === 0) return;
  gain[vertex] += increase;
  rise(vertex, place[vertex] - 1);
}

export function dequeue(): i32 {
  const best = heap[0];
  const last = heap[--queueSize];
  let slot = 0;
  for (let child = 1; child < queueSize; child = 2 * slot + 1) {
    if (child + 1 < queueSize && gain[heap[child + 1]] > gain[heap[child]]) child++;
    if (gain[heap[child]] < gain[last]) break;
    put(heap[child], slot);
    slot = child;
  }
  put(last, slot);
  place[best] = 0;
  return best;
}

/** Among equal gains the latest comes first, which keeps a run of moves in one place. */
function rise(vertex: i32, emptySlot: i32): void {
  let slot = emptySlot;
  while (slot > 0 && gain[heap[(slot - 1) >> 1]] <= gain[vertex]) {
    put(heap[(slot - 1) >> 1], slot);
    slot = (slot - 1) >> 1;
  }
  put(vertex, slot);
}

function put(vertex: i32, slot: i32): void {
  heap[slot] = vertex;
  place[vertex] = slot + 1;
}
