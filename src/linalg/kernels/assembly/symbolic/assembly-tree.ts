// The symbolic analysis. Its nodes are numbered in postorder, and a variable is a row of the matrix.
import { allocate, arenaTop, copiedIntegers, filledIntegers, newIntegers, release, reserve } from "../arena";
import { type Integers, integersAt } from "../arrays";
import { matrixColumn, matrixRowStart, matrixSize } from "../matrix";
import { chooseOrdering } from "../ordering/choose-ordering";
import { frontWork } from "../ordering/elimination-tree";
import {
  accumulate,
  contract,
  type Graph,
  type Grouping,
  invertPermutation,
  matrixGraph,
  NONE,
  newGrouping,
} from "../ordering/graph";
import { pairWeakRows } from "../ordering/pivot-pairs";
import { amalgamate, type Supernodes } from "./supernodes";

export let nodeCount = 0;
/** The variables in elimination order. Node s has those from pivotStart[s] to pivotStart[s + 1] − 1. */
export let pivotOrder = integersAt(0);
export let pivotStart = integersAt(0);
export let childCount = integersAt(0);
/** The other rows of its front, in elimination order, are rows[rowStart[s]] to rows[rowStart[s + 1] − 1]. */
export let rowStart = integersAt(0);
export let rows = integersAt(0);
/** For each place in `pivotOrder`, its column of the reordered lower triangle: variables and positions of values. */
export let entryStart = integersAt(0);
export let entryRow = integersAt(0);
export let entrySource = integersAt(0);
/** The operations of a factorization that delays no pivot. */
export let predictedWork: f64 = 0;

/** Replaces everything from the address `start` on. The values only suggest which rows to keep together. */
export function analyze(start: usize): void {
  release(start);
  pivotOrder = newIntegers(matrixSize);
  const top = arenaTop;
  const rowGraph = matrixGraph();
  const pairs = pairWeakRows(rowGraph);
  const graph = pairs.count < matrixSize ? contract(rowGraph, pairs) : rowGraph;
  const tree = chooseOrdering(graph);
  const nodes = amalgamate(graph, tree);
  nodeCount = nodes.count;

  // From here on nodes group the graph's vertices, not the tree's columns.
  const vertices = newGrouping(nodes.nodeOf, graph.size, nodeCount).member;
  const nodeOfVertex = newIntegers(graph.size);
  for (let k = 0; k < graph.size; k++) {
    nodeOfVertex[tree.order[k]] = nodes.nodeOf[k];
    vertices[k] = tree.order[vertices[k]];
  }
  nodes.nodeOf = nodeOfVertex;
  listPivots(pairs, nodes, vertices);
  const factorBytes = measureNodes(nodes);
  listRows(graph, nodes, vertices);

  // What is kept moves down over the rest, in the order in which it was allocated.
  release(top);
  pivotStart = copiedIntegers(pivotStart, nodeCount + 1);
  childCount = copiedIntegers(childCount, nodeCount);
  rowStart = copiedIntegers(rowStart, nodeCount + 1);
  rows = copiedIntegers(rows, rowStart[nodeCount]);
  reorderEntries();
  reserve(factorBytes);
}

function listPivots(pairs: Grouping, nodes: Supernodes, vertices: Integers): void {
  pivotStart = filledIntegers(nodeCount + 1, 0);
  for (let k = 0, count = 0; k < pairs.count; k++) {
    const vertex = vertices[k];
    for (let m = pairs.start[vertex]; m < pairs.start[vertex + 1]; m++) pivotOrder[count++] = pairs.member[m];
    pivotStart[nodes.nodeOf[vertex] + 1] = count;
  }
}

/** Counts children, rows and work, and returns the least memory that the numeric phase will need. */
function measureNodes(nodes: Supernodes): f64 {
  childCount = filledIntegers(nodeCount, 0);
  rowStart = filledIntegers(nodeCount + 2, 0);
  predictedWork = 0;
  let rowBytes: f64 = 0;
  let factorEntries: f64 = 0;
  let peakEntries: f64 = 0;
  for (let node = 0; node < nodeCount; node++) {
    const pivots = pivotStart[node + 1] - pivotStart[node];
    const order = (pivots + nodes.rowCount[node]) as f64;
    if (nodes.parent[node] !== NONE) childCount[nodes.parent[node]]++;
    rowStart[node + 2] = nodes.rowCount[node];
    rowBytes += 4 * (nodes.rowCount[node] as f64);
    predictedWork += frontWork(pivots, nodes.rowCount[node]);
    peakEntries = max(peakEntries, factorEntries + order * order);
    factorEntries += (pivots as f64) * (order - ((pivots + 1) as f64) / 2);
  }
  accumulate(rowStart, nodeCount);
  // A hopeless system is refused here, before any time goes into it.
  const bytes = 8 * peakEntries + rowBytes;
  reserve(bytes - (arenaTop as f64));
  rows = integersAt(allocate(rowBytes));
  return bytes;
}

/** A row belongs to every front on the paths from its entries up to its own node. */
function listRows(graph: Graph, nodes: Supernodes, vertices: Integers): void {
  const latestVertex = filledIntegers(nodeCount, NONE);
  for (let v = 0, first = 0; v < graph.size; v++) {
    const vertex = vertices[v];
    const own = nodes.nodeOf[vertex];
    const end = first + graph.weight[vertex];
    for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) {
      let node = nodes.nodeOf[graph.neighbor[k]];
      for (; node < own && latestVertex[node] !== v; node = nodes.parent[node]) {
        latestVertex[node] = v;
        for (let place = first; place < end; place++) rows[rowStart[node + 1]++] = pivotOrder[place];
      }
    }
    first = end;
  }
}

function reorderEntries(): void {
  entryStart = filledIntegers(matrixSize + 2, 0);
  entryRow = newIntegers(matrixRowStart[matrixSize]);
  entrySource = newIntegers(matrixRowStart[matrixSize]);
  const top = arenaTop;
  const rank = invertPermutation(pivotOrder, matrixSize);
  for (let i = 0; i < matrixSize; i++) {
    for (let k = matrixRowStart[i], end = matrixRowStart[i + 1]; k < end; k++) {
      entryStart[min(rank[i], rank[matrixColumn[k]]) + 2]++;
    }
  }
  accumulate(entryStart, matrixSize);
  for (let i = 0; i < matrixSize; i++) {
    for (let k = matrixRowStart[i], end = matrixRowStart[i + 1]; k < end; k++) {
      const j = matrixColumn[k];
      const entry = entryStart[min(rank[i], rank[j]) + 1]++;
      entryRow[entry] = rank[i] < rank[j] ? j : i;
      entrySource[entry] = k;
    }
  }
  release(top);
}
