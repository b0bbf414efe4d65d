/** A binary heap of vertices, largest gain first, in which a gain can be changed. */
export class GainQueue {
  size = 0;
  private readonly heap: Int32Array;
  /** One more than each vertex's place in the heap, and 0 for a vertex that is not in it. */
  private readonly place: Int32Array;
  private readonly gain: Int32Array;

  constructor(capacity: number) {
    this.heap = new Int32Array(capacity);
    this.place = new Int32Array(capacity);
    this.gain = new Int32Array(capacity);
  }

  get top(): number {
    return this.heap[0];
  }

  clear(): void {
    while (this.size > 0) this.place[this.heap[--this.size]] = 0;
  }

  insert(vertex: number, gain: number): void {
    this.gain[vertex] = gain;
    this.settle(vertex, this.size++);
  }

  /** Does nothing if the vertex is not in the queue. */
  addToGain(vertex: number, change: number): void {
    if (this.place[vertex] === 0) return;
    this.gain[vertex] += change;
    this.settle(vertex, this.place[vertex] - 1);
  }

  pop(): number {
    const top = this.heap[0];
    this.place[top] = 0;
    if (--this.size > 0) this.settle(this.heap[this.size], 0);
    return top;
  }

  /** Puts the vertex where it belongs, starting from an empty slot. Among equal gains the latest comes first. */
  private settle(vertex: number, emptySlot: number): void {
    const { heap, place, gain, size } = this;
    let slot = emptySlot;
    for (;;) {
      let other = (slot - 1) >> 1;
      if (slot === 0 || slot > emptySlot || gain[heap[other]] > gain[vertex]) {
        other = 2 * slot + 1;
        if (other + 1 < size && gain[heap[other + 1]] > gain[heap[other]]) other++;
        if (other >= size || gain[heap[other]] <= gain[vertex]) break;
      }
      heap[slot] = heap[other];
      place[heap[slot]] = slot + 1;
      slot = other;
    }
    heap[slot] = vertex;
    place[vertex] = slot + 1;
  }
}
