import { withCapacity } from "../../support/growable.js";
import { denseDegree, type Graph, listMembers } from "./graph.js";

/**
 * The approximate minimum degree ordering of Amestoy, Davis and Duff (1996): the vertices in elimination order.
 * With `stage`, every vertex of one stage is eliminated before any of the next. Dense vertices always come last.
 */
export function orderByMinimumDegree(graph: Graph, checkpoint: () => void, stage?: Int32Array): Int32Array {
  return new QuotientGraph(graph, stage ?? new Int32Array(graph.size)).eliminateAll(checkpoint);
}

const NONE = -1;
/** List entries scanned between checkpoints. */
const CHECKPOINT_INTERVAL = 2e6;

/** A vertex starts as a variable. Once eliminated it is an element: the clique that its elimination made. */
class QuotientGraph {
  /** A variable's list holds its elements and then its variables. An element's list holds its variables. */
  private lists: Int32Array;
  private listsEnd: number;
  private readonly listStart: Int32Array;
  private readonly listLength: Int32Array;
  private readonly elementCount: Int32Array;
  /** Of a variable; negated while it is in the pivot's element, and 0 once it is merged or eliminated. */
  private readonly weight: Int32Array;
  /** Of a variable, a bound on its external degree. Of an element, the weight of its variables. */
  private readonly degree: Int32Array;
  /** `stamp` + |Lₑ \ Lₚ| for an element e that meets the pivot's element p, and 0 for an absorbed one. */
  private readonly outside: Int32Array;
  private stamp = 1;
  /** Variables of the current stage, in a doubly linked list for each degree. */
  private readonly firstOfDegree: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private leastDegree = 0;
  private currentStage = NONE;
  /** Variables of the pivot's element by the hash of their lists. These chains borrow `next`, the hash `previous`. */
  private readonly firstOfHash: Int32Array;
  /** A ring through the vertices merged into one variable. */
  private readonly nextMerged: Int32Array;
  private readonly order: Int32Array;
  private orderedCount = 0;
  private remainingWeight = 0;
  private scanned = 0;

  constructor(
    private readonly graph: Graph,
    private readonly stage: Int32Array,
  ) {
    const { size, start, neighbor } = graph;
    this.listsEnd = start[size];
    this.lists = new Int32Array(2 * this.listsEnd + size);
    this.lists.set(neighbor.subarray(0, this.listsEnd));
    this.listStart = start.slice(0, size);
    this.listLength = new Int32Array(size);
    this.elementCount = new Int32Array(size);
    this.weight = graph.weight.slice();
    this.degree = new Int32Array(size);
    this.outside = new Int32Array(size).fill(1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.firstOfHash = new Int32Array(2 ** Math.min(12, Math.ceil(Math.log2(size + 1)))).fill(NONE);
    this.nextMerged = new Int32Array(size);
    this.order = new Int32Array(size);
    this.setDenseAside();
    this.computeDegrees();
    this.firstOfDegree = new Int32Array(this.remainingWeight + 1).fill(NONE);
  }

  eliminateAll(checkpoint: () => void): Int32Array {
    const { stage, weight, firstOfDegree } = this;
    let lastStage = 0;
    for (let v = 0; v < stage.length; v++) if (stage[v] > lastStage) lastStage = stage[v];
    const { start, member } = listMembers({ count: lastStage + 1, groupOf: stage });
    while (this.remainingWeight > 0) {
      const current = ++this.currentStage;
      let stageWeight = 0;
      for (let k = start[current + 1] - 1; k >= start[current]; k--) {
        stageWeight += weight[member[k]];
        if (weight[member[k]] > 0) this.link(member[k]);
      }
      for (const target = this.remainingWeight - stageWeight; this.remainingWeight > target; ) {
        while (firstOfDegree[this.leastDegree] === NONE) this.leastDegree++;
        this.eliminate(firstOfDegree[this.leastDegree]);
        if (this.scanned > CHECKPOINT_INTERVAL) {
          this.scanned = 0;
          checkpoint();
        }
      }
    }
    return this.order;
  }

  private setDenseAside(): void {
    const { size, start } = this.graph;
    const dense = denseDegree(size);
    for (let v = size - 1, last = size; v >= 0; v--) {
      this.listLength[v] = start[v + 1] - start[v];
      this.nextMerged[v] = v;
      if (this.listLength[v] > dense) {
        this.weight[v] = 0;
        this.order[--last] = v;
      }
      this.remainingWeight += this.weight[v];
    }
  }

  private computeDegrees(): void {
    const { size, start, neighbor } = this.graph;
    const { weight, degree } = this;
    for (let v = 0; v < size; v++) {
      for (let k = start[v], end = start[v + 1]; k < end; k++) degree[v] += weight[neighbor[k]];
    }
  }

  private link(variable: number): void {
    const degree = this.degree[variable];
    const first = this.firstOfDegree[degree];
    this.next[variable] = first;
    this.previous[variable] = NONE;
    if (first !== NONE) this.previous[first] = variable;
    this.firstOfDegree[degree] = variable;
    if (degree < this.leastDegree) this.leastDegree = degree;
  }

  private unlink(variable: number): void {
    const before = this.previous[variable];
    const after = this.next[variable];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.firstOfDegree[this.degree[variable]] = after;
  }

  /** Appends a variable, and those merged into it, to the ordering. */
  private retire(variable: number): void {
    this.remainingWeight -= Math.abs(this.weight[variable]);
    this.weight[variable] = 0;
    let vertex = variable;
    do {
      this.order[this.orderedCount++] = vertex;
      vertex = this.nextMerged[vertex];
    } while (vertex !== variable);
  }

  private eliminate(pivot: number): void {
    // Start again long before the stamp can overflow.
    if (this.stamp > 2 ** 29) {
      for (let v = 0; v < this.outside.length; v++) this.outside[v] = Math.min(this.outside[v], 1);
      this.stamp = 1;
    }
    this.stamp++;
    this.unlink(pivot);
    this.retire(pivot);
    const first = this.listsEnd;
    this.formElement(pivot);
    const end = this.listsEnd;
    const heaviest = this.measureElements(first, end);
    for (let k = first; k < end; k++) this.updateVariable(this.lists[k], pivot);
    this.stamp += heaviest + 1;
    if (end - first > 1) this.mergeTwins(first, end);
    this.finishElement(pivot, first, end);
  }

  /** Appends Lₚ, the union of the pivot's variables and those of its elements, which it absorbs. */
  private formElement(pivot: number): void {
    const { listStart, listLength, weight, stage } = this;
    // No list is ever freed: all the elements together are smaller than the pattern of L.
    if (this.listsEnd + this.degree[pivot] > this.lists.length) {
      this.lists = withCapacity(this.lists, this.listsEnd + this.degree[pivot]);
    }
    const { lists } = this;
    const variablesStart = listStart[pivot] + this.elementCount[pivot];
    let count = this.listsEnd;
    for (let source = listStart[pivot]; source <= variablesStart; source++) {
      const owner = source < variablesStart ? lists[source] : pivot;
      const end = listStart[owner] + listLength[owner];
      for (let k = owner === pivot ? variablesStart : listStart[owner]; k < end; k++) {
        const variable = lists[k];
        if (weight[variable] <= 0) continue;
        weight[variable] = -weight[variable];
        lists[count++] = variable;
        if (stage[variable] === this.currentStage) this.unlink(variable);
      }
      this.outside[owner] = 0;
    }
    this.listsEnd = count;
  }

  /** Finds |Lₑ \ Lₚ| for each element that meets Lₚ, and returns the largest |Lₑ|. */
  private measureElements(first: number, end: number): number {
    const { lists, listStart, elementCount, weight, degree, outside, stamp } = this;
    let heaviest = 0;
    for (let k = first; k < end; k++) {
      const variable = lists[k];
      for (let e = listStart[variable], last = e + elementCount[variable]; e < last; e++) {
        const element = lists[e];
        if (outside[element] >= stamp) outside[element] += weight[variable];
        else if (outside[element] !== 0) {
          outside[element] = stamp + degree[element] + weight[variable];
          if (degree[element] > heaviest) heaviest = degree[element];
        }
      }
    }
    return heaviest;
  }

  /** Prunes the list of a variable of Lₚ, adds the element p to it, and bounds its degree outside Lₚ. */
  private updateVariable(variable: number, pivot: number): void {
    const { lists, weight, outside, stamp } = this;
    const first = this.listStart[variable];
    const variablesStart = first + this.elementCount[variable];
    const end = first + this.listLength[variable];
    let kept = first;
    let external = 0;
    let hash = 0;
    for (let k = first; k < variablesStart; k++) {
      const element = lists[k];
      if (outside[element] > stamp) {
        external += outside[element] - stamp;
        hash = (hash + element) | 0;
        lists[kept++] = element;
      } else outside[element] = 0; // Aggressive absorption: it lies within Lₚ.
    }
    const elementsEnd = kept;
    for (let k = variablesStart; k < end; k++) {
      const other = lists[k];
      if (weight[other] <= 0) continue;
      external += weight[other];
      hash = (hash + other) | 0;
      lists[kept++] = other;
    }
    this.scanned += end - first + 8;
    if (kept === first && this.stage[variable] === this.currentStage) {
      this.retire(variable); // Mass elimination: it has no neighbor outside Lₚ.
      return;
    }
    // There is room, because the list has lost the pivot or one of the pivot's elements.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.elementCount[variable] = elementsEnd - first + 1;
    this.listLength[variable] = kept - first + 1;
    if (external < this.degree[variable]) this.degree[variable] = external;
    this.previous[variable] = hash & (this.firstOfHash.length - 1);
  }

  /** Merges variables of Lₚ that have equal lists. */
  private mergeTwins(first: number, end: number): void {
    const { lists, weight, next, previous: hashOf, firstOfHash, nextMerged } = this;
    for (let k = first; k < end; k++) {
      const variable = lists[k];
      if (weight[variable] === 0) continue;
      let twin = firstOfHash[hashOf[variable]];
      while (twin !== NONE && !this.areTwins(variable, twin)) twin = next[twin];
      if (twin === NONE) {
        next[variable] = firstOfHash[hashOf[variable]];
        firstOfHash[hashOf[variable]] = variable;
      } else {
        weight[twin] += weight[variable];
        weight[variable] = 0;
        const after = nextMerged[twin];
        nextMerged[twin] = nextMerged[variable];
        nextMerged[variable] = after;
      }
    }
    for (let k = first; k < end; k++) if (weight[lists[k]] !== 0) firstOfHash[hashOf[lists[k]]] = NONE;
  }

  private areTwins(a: number, b: number): boolean {
    const { lists, listStart, outside } = this;
    const length = this.listLength[a];
    if (length !== this.listLength[b] || this.elementCount[a] !== this.elementCount[b]) return false;
    if (this.stage[a] !== this.stage[b]) return false;
    // Everything in these lists is alive, so a fresh stamp can mark it.
    const mark = ++this.stamp;
    for (let k = listStart[a], end = k + length; k < end; k++) outside[lists[k]] = mark;
    for (let k = listStart[b], end = k + length; k < end; k++) if (outside[lists[k]] !== mark) return false;
    return true;
  }

  /** Drops what was merged or eliminated from Lₚ, and completes the degrees of the rest. */
  private finishElement(pivot: number, first: number, end: number): void {
    const { lists, weight, degree } = this;
    let elementWeight = 0;
    for (let k = first; k < end; k++) elementWeight -= weight[lists[k]];
    let kept = first;
    for (let k = first; k < end; k++) {
      const variable = lists[k];
      if (weight[variable] === 0) continue;
      weight[variable] = -weight[variable];
      degree[variable] = Math.min(degree[variable] + elementWeight, this.remainingWeight) - weight[variable];
      if (this.stage[variable] === this.currentStage) this.link(variable);
      lists[kept++] = variable;
    }
    this.listStart[pivot] = first;
    this.listLength[pivot] = kept - first;
    this.listsEnd = kept;
    degree[pivot] = elementWeight;
    this.outside[pivot] = 1;
  }
}
