import { Random } from "../../support/random.js";
import { contract, denseDegree, type Graph, type Grouping } from "./graph.js";
import { findSeparator } from "./separator.js";
import { SEPARATOR } from "./separator-refinement.js";

/** Minimum degree orders a part this small about as well as further dissection would. */
const SMALLEST_PART = 100;
/** Deeper separators cost as much to find as the first, and govern almost none of the work. */
const MAXIMUM_DEPTH = 7;

interface Part {
  readonly graph: Graph;
  /** Its vertices in the whole graph. */
  readonly vertices: Int32Array;
  readonly depth: number;
}

/**
 * Nested dissection (George, 1973) as a stage for each vertex, to be completed by minimum degree.
 * The undivided parts are stage 0, and each separator has a later stage than those it separates.
 */
export function dissectionStages(graph: Graph, checkpoint: () => void): Int32Array {
  const twins = groupTwins(graph);
  const whole = contract(graph, twins);
  const random = new Random(1);
  const stage = new Int32Array(whole.size);
  const dense = denseDegree(graph.size);
  const isDense = new Uint8Array(whole.size);
  for (let v = 0; v < graph.size; v++) if (graph.start[v + 1] - graph.start[v] > dense) isDense[twins.groupOf[v]] = 1;
  const pending = [extractPart({ graph: whole, vertices: stage.map((_, v) => v), depth: -1 }, isDense, 0)];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (part.graph.size <= SMALLEST_PART) continue;
    checkpoint();
    const side = findSeparator(part.graph, random, part.depth);
    for (let v = 0; v < side.length; v++) {
      if (side[v] === SEPARATOR) stage[part.vertices[v]] = MAXIMUM_DEPTH - part.depth;
    }
    if (part.depth + 1 < MAXIMUM_DEPTH) pending.push(extractPart(part, side, 0), extractPart(part, side, 1));
  }
  return twins.groupOf.map((group) => stage[group]);
}

/** The subgraph on one side, with unit edge weights. */
function extractPart({ graph, vertices, depth }: Part, side: Uint8Array, wanted: number): Part {
  const renumbered = new Int32Array(graph.size);
  let size = 0;
  let edgeBound = 0;
  for (let v = 0; v < graph.size; v++) {
    if (side[v] !== wanted) continue;
    renumbered[v] = size++;
    edgeBound += graph.start[v + 1] - graph.start[v];
  }
  const start = new Int32Array(size + 1);
  const neighbor = new Int32Array(edgeBound);
  const weight = new Int32Array(size);
  const kept = new Int32Array(size);
  for (let v = 0, edges = 0; v < graph.size; v++) {
    if (side[v] !== wanted) continue;
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      if (side[graph.neighbor[k]] === wanted) neighbor[edges++] = renumbered[graph.neighbor[k]];
    }
    start[renumbered[v] + 1] = edges;
    weight[renumbered[v]] = graph.weight[v];
    kept[renumbered[v]] = vertices[v];
  }
  const edgeWeight = new Float32Array(edgeBound).fill(1);
  return { graph: { size, start, neighbor, edgeWeight, weight }, vertices: kept, depth: depth + 1 };
}

/** Groups adjacent vertices that have the same neighbors, such as the unknowns at one node of a mesh. */
function groupTwins({ size, start, neighbor }: Graph): Grouping {
  const hash = new Int32Array(size);
  for (let v = 0; v < size; v++) {
    hash[v] = Math.imul(v, v + 0x9e3779b9);
    for (let k = start[v]; k < start[v + 1]; k++) hash[v] += Math.imul(neighbor[k], neighbor[k] + 0x9e3779b9);
  }
  // Equal hashes are trusted: a rare false match can only make a separator a little larger.
  const groupOf = new Int32Array(size).fill(-1);
  let count = 0;
  for (let v = 0; v < size; v++) {
    if (groupOf[v] >= 0) continue;
    groupOf[v] = count++;
    for (let k = start[v]; k < start[v + 1]; k++) {
      if (hash[neighbor[k]] === hash[v] && groupOf[neighbor[k]] < 0) groupOf[neighbor[k]] = groupOf[v];
    }
  }
  return { count, groupOf };
}
