import type { SparseMatrix } from "../sparse-matrix.js";

/** An undirected graph without loops. Each edge is listed at both its ends. */
export interface Graph {
  readonly size: number;
  /** The edges of vertex v are at positions start[v] to start[v + 1] − 1. */
  readonly start: Int32Array;
  readonly neighbor: Int32Array;
  readonly edgeWeight: Float32Array;
  /** How many rows of the matrix each vertex stands for. */
  readonly weight: Int32Array;
}

/** A division of items into groups numbered from 0. */
export interface Grouping {
  readonly count: number;
  readonly groupOf: Int32Array;
}

/** Turns counts stored at 1, 2, … into the position at which each range starts. */
export function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

/** The members of each group, in ascending order: group g's are at start[g] to start[g + 1] − 1. */
export function listMembers({ count, groupOf }: Grouping): { start: Int32Array; member: Int32Array } {
  const start = new Int32Array(count + 2);
  for (let i = 0; i < groupOf.length; i++) start[groupOf[i] + 2]++;
  accumulate(start);
  const member = new Int32Array(groupOf.length);
  for (let i = 0; i < groupOf.length; i++) member[start[groupOf[i] + 1]++] = i;
  return { start: start.subarray(0, count + 1), member };
}

export function invertPermutation(order: Int32Array): Int32Array {
  const rank = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) rank[order[k]] = k;
  return rank;
}

/** The graph of a symmetric matrix given by its lower triangle. An edge weighs |sᵢ·aᵢⱼ·sⱼ|. */
export function matrixGraph({ rows, rowStart, columnIndex, values }: SparseMatrix, scale: Float64Array): Graph {
  const start = countNeighbors(rows, rowStart, columnIndex);
  const neighbor = new Int32Array(start[rows + 1]);
  const edgeWeight = new Float32Array(neighbor.length);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      const j = columnIndex[k];
      if (j === i) continue;
      const here = start[i + 1]++;
      const there = start[j + 1]++;
      neighbor[here] = j;
      neighbor[there] = i;
      edgeWeight[here] = edgeWeight[there] = Math.abs(values[k]) * scale[i] * scale[j];
    }
  }
  return { size: rows, start: start.subarray(0, rows + 1), neighbor, edgeWeight, weight: new Int32Array(rows).fill(1) };
}

/** Entry v + 1 is where the edges of v start, so that filling them in leaves the usual offsets. */
function countNeighbors(rows: number, rowStart: Int32Array, columnIndex: Int32Array): Int32Array {
  const start = new Int32Array(rows + 2);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      if (columnIndex[k] === i) continue;
      start[i + 2]++;
      start[columnIndex[k] + 2]++;
    }
  }
  accumulate(start);
  return start;
}

/** Merges each group into one vertex. Weights add up. */
export function contract(graph: Graph, grouping: Grouping): Graph {
  const { count, groupOf } = grouping;
  const { start: fineStart, neighbor: fineNeighbor, edgeWeight: fineEdgeWeight, weight: fineWeight } = graph;
  const { start: memberStart, member } = listMembers(grouping);
  const start = new Int32Array(count + 1);
  const neighbor = new Int32Array(fineStart[graph.size]);
  const edgeWeight = new Float32Array(neighbor.length);
  const weight = new Int32Array(count);
  const latestEdge = new Int32Array(count).fill(-1);
  let edges = 0;
  for (let group = 0; group < count; group++) {
    const first = edges;
    for (let m = memberStart[group]; m < memberStart[group + 1]; m++) {
      const vertex = member[m];
      weight[group] += fineWeight[vertex];
      for (let k = fineStart[vertex], end = fineStart[vertex + 1]; k < end; k++) {
        const other = groupOf[fineNeighbor[k]];
        if (other === group) continue;
        if (latestEdge[other] < first) {
          latestEdge[other] = edges;
          neighbor[edges++] = other;
        }
        edgeWeight[latestEdge[other]] += fineEdgeWeight[k];
      }
    }
    start[group + 1] = edges;
  }
  return { size: count, start, neighbor, edgeWeight, weight };
}

/** Groups each vertex with its mate, which is −1 for a vertex that stays alone. */
export function groupMates(mate: Int32Array): Grouping {
  const groupOf = new Int32Array(mate.length);
  let count = 0;
  for (let v = 0; v < mate.length; v++) groupOf[v] = mate[v] >= 0 && mate[v] < v ? groupOf[mate[v]] : count++;
  return { count, groupOf };
}

/** Vertices with more neighbors than this are ordered last, since they would make the ordering take quadratic time. */
export function denseDegree(size: number): number {
  return Math.max(16, Math.floor(8 * Math.sqrt(size)));
}
