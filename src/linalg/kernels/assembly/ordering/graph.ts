import { arenaTop, filledIntegers, newIntegers, newRecord, release } from "../arena";
import { type Integers, integersAt } from "../arrays";
import { spendOnEdges } from "../host";
import { matrixColumn, matrixRowStart, matrixSize, matrixValue, offDiagonalEnd, scale } from "../matrix";

export const NONE = -1;

/** An undirected graph without loops. Each edge is listed at both its ends. */
@unmanaged
export class Graph {
  size: i32 = 0;
  /** The edges of vertex v are at positions start[v] to start[v + 1] − 1. */
  start: Integers = integersAt(0);
  neighbor: Integers = integersAt(0);
  edgeWeight: StaticArray<f32> = changetype<StaticArray<f32>>(0);
  /** How many rows of the matrix each vertex stands for. */
  weight: Integers = integersAt(0);
}

/** A division of items into groups numbered from 0. */
@unmanaged
export class Grouping {
  count: i32 = 0;
  groupOf: Integers = integersAt(0);
  /** Group g's members, in ascending order, are member[start[g]] to member[start[g + 1] − 1]. */
  start: Integers = integersAt(0);
  member: Integers = integersAt(0);
}

/** Only `start` is initialized, to zeros. */
export function newGraph(size: i32, edgeCapacity: i32): Graph {
  const graph = newRecord<Graph>();
  graph.size = size;
  graph.start = filledIntegers(size + 2, 0);
  graph.neighbor = newIntegers(edgeCapacity);
  graph.edgeWeight = changetype<StaticArray<f32>>(newIntegers(edgeCapacity));
  graph.weight = newIntegers(size);
  spendOnEdges(size + edgeCapacity);
  return graph;
}

/**
 * The middle of a counting sort: the length of range r is at r + 2, and afterwards its start is at r + 1.
 * Advancing that entry while the range is filled leaves the start of r + 1 there.
 */
export function accumulate(counts: Integers, ranges: i32): void {
  for (let r = 2, sum = 0; r < ranges + 2; r++) {
    sum += counts[r];
    counts[r] = sum;
  }
}

export function newGrouping(groupOf: Integers, items: i32, count: i32): Grouping {
  const grouping = newRecord<Grouping>();
  const start = filledIntegers(count + 2, 0);
  const member = newIntegers(items);
  for (let i = 0; i < items; i++) start[groupOf[i] + 2]++;
  accumulate(start, count);
  for (let i = 0; i < items; i++) member[start[groupOf[i] + 1]++] = i;
  grouping.count = count;
  grouping.groupOf = groupOf;
  grouping.start = start;
  grouping.member = member;
  return grouping;
}

/** Groups each vertex with its mate, which is `NONE` for a vertex that stays alone. Overwrites `mate`. */
export function groupMates(mate: Integers, size: i32): Grouping {
  let count = 0;
  for (let v = 0; v < size; v++) mate[v] = mate[v] !== NONE && mate[v] < v ? mate[mate[v]] : count++;
  return newGrouping(mate, size, count);
}

export function invertPermutation(order: Integers, size: i32): Integers {
  const rank = newIntegers(size);
  for (let k = 0; k < size; k++) rank[order[k]] = k;
  return rank;
}

/** The graph of the matrix. An edge weighs the magnitude of its equilibrated entry. */
export function matrixGraph(): Graph {
  const graph = newGraph(matrixSize, 2 * matrixRowStart[matrixSize]);
  const start = graph.start;
  for (let i = 0; i < matrixSize; i++) {
    const end = offDiagonalEnd(i);
    graph.weight[i] = 1;
    start[i + 2] = end - matrixRowStart[i];
    for (let k = matrixRowStart[i]; k < end; k++) start[matrixColumn[k] + 2]++;
  }
  accumulate(start, matrixSize);
  for (let i = 0; i < matrixSize; i++) addMatrixRow(graph, i);
  return graph;
}

function addMatrixRow(graph: Graph, i: i32): void {
  for (let k = matrixRowStart[i], end = offDiagonalEnd(i); k < end; k++) {
    const j = matrixColumn[k];
    const here = graph.start[i + 1]++;
    const there = graph.start[j + 1]++;
    const magnitude = (abs(matrixValue[k]) * scale[i] * scale[j]) as f32;
    graph.neighbor[here] = j;
    graph.neighbor[there] = i;
    graph.edgeWeight[here] = magnitude;
    graph.edgeWeight[there] = magnitude;
  }
}

/** Merges each group into one vertex. Weights add up. */
export function contract(fine: Graph, grouping: Grouping): Graph {
  const coarse = newGraph(grouping.count, fine.start[fine.size]);
  const top = arenaTop;
  const latestEdge = filledIntegers(grouping.count, NONE);
  for (let group = 0; group < grouping.count; group++) mergeGroup(fine, coarse, grouping, group, latestEdge);
  release(top);
  return coarse;
}

function mergeGroup(fine: Graph, coarse: Graph, grouping: Grouping, group: i32, latestEdge: Integers): void {
  const groupOf = grouping.groupOf;
  const edgeWeight = coarse.edgeWeight;
  const first = coarse.start[group];
  let edges = first;
  let weight = 0;
  for (let m = grouping.start[group]; m < grouping.start[group + 1]; m++) {
    const vertex = grouping.member[m];
    weight += fine.weight[vertex];
    for (let k = fine.start[vertex], end = fine.start[vertex + 1]; k < end; k++) {
      const other = groupOf[fine.neighbor[k]];
      if (latestEdge[other] >= first) edgeWeight[latestEdge[other]] += fine.edgeWeight[k];
      else if (other !== group) {
        latestEdge[other] = edges;
        edgeWeight[edges] = fine.edgeWeight[k];
        coarse.neighbor[edges++] = other;
      }
    }
  }
  coarse.weight[group] = weight;
  coarse.start[group + 1] = edges;
}

export function degreeOf(graph: Graph, vertex: i32): i32 {
  return graph.start[vertex + 1] - graph.start[vertex];
}

/** Vertices with more neighbors than this are ordered last, since they would make the ordering take quadratic time. */
export function denseDegree(graph: Graph): i32 {
  return max(16, (8 * sqrt(graph.size as f64)) as i32);
}
