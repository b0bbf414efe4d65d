// The approximate minimum degree ordering of Amestoy, Davis and Duff (1996), on a quotient graph.
// A vertex starts as a variable. Once eliminated it is an element: the clique that its elimination made.
// Lₑ is the set of variables of element e, and p is the pivot.
import { arenaTop, copiedIntegers, filledIntegers, newIntegers, release, reserve } from "../arena";
import { type Integers, integersAt } from "../arrays";
import { spendOnEdges } from "../host";
import { degreeOf, denseDegree, type Graph, NONE, newGrouping } from "./graph";

/** A variable's list holds its elements and then its variables. An element's list holds its variables. */
let lists = integersAt(0);
let listsEnd = 0;
let listStart = integersAt(0);
let listLength = integersAt(0);
let elementCount = integersAt(0);
/** Of a variable; negated while it is in Lₚ, and 0 once it is merged or eliminated. */
let weight = integersAt(0);
/** Of a variable, a bound on its external degree. Of an element, the weight of its variables. */
let degree = integersAt(0);
/** `stamp` + |Lₑ \ Lₚ| for an element that meets Lₚ, and 0 for an absorbed one. */
let outside = integersAt(0);
let stamp = 0;
/** Variables of the current stage, in a doubly linked list for each degree. */
let firstOfDegree = integersAt(0);
let next = integersAt(0);
let previous = integersAt(0);
let leastDegree = 0;
let stage = integersAt(0);
let currentStage = 0;
/** Variables of Lₚ by the hash of their lists. These chains borrow `next`, and the hashes borrow `previous`. */
let firstOfHash = integersAt(0);
let hashMask = 0;
/** A ring through the vertices merged into one variable. */
let nextMerged = integersAt(0);
let order = integersAt(0);
let orderedCount = 0;
let remainingWeight = 0;
let vertexCount = 0;

/** The vertices in elimination order: every one of a stage before any of the next, and the dense ones last. */
export function orderByMinimumDegree(graph: Graph, stageOf: Integers, stageCount: i32): Integers {
  order = newIntegers(graph.size);
  const top = arenaTop;
  const stages = newGrouping(stageOf, graph.size, stageCount);
  stage = stageOf;
  initialize(graph);
  for (currentStage = 0; currentStage < stageCount; currentStage++) {
    let laterWeight = remainingWeight;
    for (let k = stages.start[currentStage + 1] - 1; k >= stages.start[currentStage]; k--) {
      const variable = stages.member[k];
      laterWeight -= weight[variable];
      if (weight[variable] > 0) link(variable);
    }
    while (remainingWeight > laterWeight) eliminateLeast();
  }
  release(top);
  return order;
}

function initialize(graph: Graph): void {
  const size = graph.size;
  vertexCount = size;
  listStart = copiedIntegers(graph.start, size);
  listLength = newIntegers(size);
  elementCount = filledIntegers(size, 0);
  weight = copiedIntegers(graph.weight, size);
  degree = newIntegers(size);
  outside = filledIntegers(size, 1);
  next = newIntegers(size);
  previous = newIntegers(size);
  hashMask = (1 << min(32 - clz(size), 16)) - 1;
  firstOfHash = filledIntegers(hashMask + 1, NONE);
  nextMerged = newIntegers(size);
  stamp = 1;
  leastDegree = 0;
  orderedCount = 0;
  remainingWeight = 0;
  for (let v = size - 1, last = size, dense = denseDegree(graph); v >= 0; v--) {
    listLength[v] = degreeOf(graph, v);
    nextMerged[v] = v;
    if (listLength[v] > dense) {
      weight[v] = 0;
      order[--last] = v;
    }
    remainingWeight += weight[v];
  }
  firstOfDegree = filledIntegers(remainingWeight + 1, NONE);
  // Allocated last, so that new lists can be appended. None is freed: together they are smaller than the pattern of L.
  listsEnd = graph.start[size];
  lists = copiedIntegers(graph.neighbor, listsEnd);
  release(changetype<usize>(lists));
  for (let v = 0; v < size; v++) {
    let sum = 0;
    for (let k = listStart[v], end = k + listLength[v]; k < end; k++) sum += weight[lists[k]];
    degree[v] = sum;
  }
}

function link(variable: i32): void {
  const first = firstOfDegree[degree[variable]];
  next[variable] = first;
  previous[variable] = NONE;
  if (first !== NONE) previous[first] = variable;
  firstOfDegree[degree[variable]] = variable;
  leastDegree = min(leastDegree, degree[variable]);
}

function unlink(variable: i32): void {
  const before = previous[variable];
  const after = next[variable];
  if (after !== NONE) previous[after] = before;
  if (before !== NONE) next[before] = after;
  else firstOfDegree[degree[variable]] = after;
}

/** Appends a variable, and those merged into it, to the ordering. */
function retire(variable: i32): void {
  remainingWeight -= abs(weight[variable]);
  weight[variable] = 0;
  let vertex = variable;
  do {
    order[orderedCount++] = vertex;
    vertex = nextMerged[vertex];
  } while (vertex !== variable);
}

function eliminateLeast(): void {
  while (firstOfDegree[leastDegree] === NONE) leastDegree++;
  const pivot = firstOfDegree[leastDegree];
  // Start again long before the stamp can overflow.
  if (stamp > 1 << 29) {
    for (let v = 0; v < vertexCount; v++) outside[v] = min(outside[v], 1);
    stamp = 1;
  }
  stamp++;
  unlink(pivot);
  retire(pivot);
  const first = listsEnd;
  formElement(pivot);
  const end = listsEnd;
  const heaviest = measureElements(first, end);
  let scanned = 0;
  for (let k = first; k < end; k++) scanned += updateVariable(lists[k], pivot);
  stamp += heaviest + 1;
  if (end - first > 1) mergeTwins(first, end);
  finishElement(pivot, first, end);
  spendOnEdges(scanned + 4 * (end - first));
}

/** Appends Lₚ, the union of the pivot's variables and those of its elements, which it absorbs. */
function formElement(pivot: i32): void {
  reserve(4 * ((listsEnd + degree[pivot]) as f64));
  const variablesStart = listStart[pivot] + elementCount[pivot];
  let count = listsEnd;
  for (let source = listStart[pivot]; source <= variablesStart; source++) {
    const owner = source < variablesStart ? lists[source] : pivot;
    const end = listStart[owner] + listLength[owner];
    for (let k = owner === pivot ? variablesStart : listStart[owner]; k < end; k++) {
      const variable = lists[k];
      if (weight[variable] <= 0) continue;
      weight[variable] = -weight[variable];
      lists[count++] = variable;
      if (stage[variable] === currentStage) unlink(variable);
    }
    outside[owner] = 0;
  }
  listsEnd = count;
}

/** Finds |Lₑ \ Lₚ| for each element that meets Lₚ, and returns the largest |Lₑ|. */
function measureElements(first: i32, end: i32): i32 {
  let heaviest = 0;
  for (let k = first; k < end; k++) {
    const variable = lists[k];
    for (let e = listStart[variable], last = e + elementCount[variable]; e < last; e++) {
      const element = lists[e];
      if (outside[element] >= stamp) outside[element] += weight[variable];
      else if (outside[element] !== 0) {
        outside[element] = stamp + degree[element] + weight[variable];
        heaviest = max(heaviest, degree[element]);
      }
    }
  }
  return heaviest;
}

/** Prunes the list of a variable of Lₚ, adds p to it, and bounds its degree outside Lₚ. Returns the entries read. */
function updateVariable(variable: i32, pivot: i32): i32 {
  const first = listStart[variable];
  const variablesStart = first + elementCount[variable];
  const end = first + listLength[variable];
  let kept = first;
  let external = 0;
  let hash = 0;
  for (let k = first; k < variablesStart; k++) {
    const element = lists[k];
    if (outside[element] > stamp) {
      external = min(external + outside[element] - stamp, remainingWeight);
      hash += element;
      lists[kept++] = element;
    } else outside[element] = 0; // Aggressive absorption: it lies within Lₚ.
  }
  const elementsEnd = kept;
  for (let k = variablesStart; k < end; k++) {
    const other = lists[k];
    if (weight[other] <= 0) continue;
    external += weight[other];
    hash += other;
    lists[kept++] = other;
  }
  // Mass elimination: a variable with no neighbor outside Lₚ goes with the pivot.
  if (kept === first && stage[variable] === currentStage) retire(variable);
  else {
    // There is room, because the list has lost the pivot or one of the pivot's elements.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    elementCount[variable] = elementsEnd - first + 1;
    listLength[variable] = kept - first + 1;
    degree[variable] = min(degree[variable], external);
    previous[variable] = hash & hashMask;
  }
  return end - first;
}

/** Merges variables of Lₚ that have equal lists. */
function mergeTwins(first: i32, end: i32): void {
  const hashOf = previous;
  for (let k = first; k < end; k++) {
    const variable = lists[k];
    if (weight[variable] === 0) continue;
    let twin = firstOfHash[hashOf[variable]];
    while (twin !== NONE && !areTwins(variable, twin)) twin = next[twin];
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

function areTwins(a: i32, b: i32): bool {
  const length = listLength[a];
  if (length !== listLength[b] || elementCount[a] !== elementCount[b] || stage[a] !== stage[b]) return false;
  // Everything in these lists is alive, so a fresh stamp can mark it.
  stamp++;
  for (let k = listStart[a], end = k + length; k < end; k++) outside[lists[k]] = stamp;
  for (let k = listStart[b], end = k + length; k < end; k++) if (outside[lists[k]] !== stamp) return false;
  return true;
}

/** Drops what was merged or eliminated from Lₚ, and completes the degrees of the rest. */
function finishElement(pivot: i32, first: i32, end: i32): void {
  let elementWeight = 0;
  for (let k = first; k < end; k++) elementWeight -= weight[lists[k]];
  let kept = first;
  for (let k = first; k < end; k++) {
    const variable = lists[k];
    if (weight[variable] === 0) continue;
    weight[variable] = -weight[variable];
    degree[variable] = min(degree[variable] + elementWeight, remainingWeight) - weight[variable];
    if (stage[variable] === currentStage) link(variable);
    lists[kept++] = variable;
  }
  listStart[pivot] = first;
  listLength[pivot] = kept - first;
  listsEnd = kept;
  degree[pivot] = elementWeight;
  outside[pivot] = 1;
}
