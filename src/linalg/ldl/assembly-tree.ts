import { chooseOrdering } from "../ordering/choose-ordering.js";
import { frontWork } from "../ordering/elimination-tree.js";
import { accumulate, contract, type Graph, type Grouping, listMembers, matrixGraph } from "../ordering/graph.js";
import { pairWeakRows } from "../ordering/pivot-pairs.js";
import type { SparseMatrix, SparsePattern } from "../sparse-matrix.js";
import { amalgamate, type Supernodes } from "./supernodes.js";

/** The symbolic analysis. Variables are numbered in elimination order, and nodes in postorder. */
export interface AssemblyTree {
  /** The variable of each row of the matrix. */
  readonly variableOf: Int32Array;
  /** Node s eliminates the variables pivotStart[s] to pivotStart[s + 1] − 1. */
  readonly pivotStart: Int32Array;
  readonly childCount: Int32Array;
  /** The other rows of its front are rows[rowStart[s]] to rows[rowStart[s + 1] − 1], ascending. */
  readonly rowStart: Int32Array;
  readonly rows: Int32Array;
  /** The reordered lower triangle, by columns. */
  readonly entryStart: Int32Array;
  readonly entryRow: Int32Array;
  /** Where each value of the matrix goes in it. */
  readonly entryOf: Int32Array;
  /** Operations, entries of L and the order of the largest front, if no pivot is delayed. */
  readonly work: number;
  readonly factorSize: number;
  readonly largestFront: number;
}

/** Analyzes the pattern. The values, equilibrated by `scale`, only suggest which rows to keep together. */
export function buildAssemblyTree(lower: SparseMatrix, scale: Float64Array, checkpoint: () => void): AssemblyTree {
  const rowGraph = matrixGraph(lower, scale);
  const pairs = pairWeakRows(rowGraph, scaledDiagonal(lower, scale));
  const graph = pairs.count < lower.rows ? contract(rowGraph, pairs) : rowGraph;
  checkpoint();
  const tree = chooseOrdering(graph, checkpoint);
  checkpoint();
  const nodes = amalgamate(tree, graph.weight);
  const { pivotStart, firstVariable, vertices } = numberVariables(graph, tree.order, nodes);
  const variableOf = expandPairs(pairs, firstVariable);
  return {
    variableOf,
    pivotStart,
    ...listFrontRows(graph, nodes, vertices),
    ...reorderEntries(lower, variableOf),
    ...summarize(nodes, pivotStart),
  };
}

function scaledDiagonal({ rows, rowStart, columnIndex, values }: SparseMatrix, scale: Float64Array): Float64Array {
  const diagonal = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    const last = rowStart[i + 1] - 1;
    if (last >= rowStart[i] && columnIndex[last] === i) diagonal[i] = Math.abs(values[last]) * scale[i] * scale[i];
  }
  return diagonal;
}

/** Lists the vertices node by node, keeping their order within each, and gives each a range of variables. */
function numberVariables(
  { size, weight }: Graph,
  order: Int32Array,
  { count, nodeOf }: Supernodes,
): { pivotStart: Int32Array; firstVariable: Int32Array; vertices: Int32Array } {
  const nodeOfColumn = new Int32Array(size);
  for (let k = 0; k < size; k++) nodeOfColumn[k] = nodeOf[order[k]];
  const vertices = listMembers({ count, groupOf: nodeOfColumn }).member;
  const pivotStart = new Int32Array(count + 1);
  const firstVariable = nodeOfColumn;
  for (let k = 0, variable = 0; k < size; k++) {
    const vertex = order[vertices[k]];
    vertices[k] = vertex;
    firstVariable[vertex] = variable;
    variable += weight[vertex];
    pivotStart[nodeOf[vertex] + 1] = variable;
  }
  return { pivotStart, firstVariable, vertices };
}

function expandPairs({ groupOf }: Grouping, nextVariable: Int32Array): Int32Array {
  const variableOf = new Int32Array(groupOf.length);
  for (let i = 0; i < groupOf.length; i++) variableOf[i] = nextVariable[groupOf[i]]++;
  return variableOf;
}

/** A row belongs to every front on the paths from its entries up to its own node. */
function listFrontRows(
  { size, start, neighbor, weight }: Graph,
  { count, nodeOf, parent, rowCount }: Supernodes,
  vertices: Int32Array,
): Pick<AssemblyTree, "rowStart" | "rows"> {
  const rowStart = new Int32Array(count + 2);
  rowStart.set(rowCount, 2);
  accumulate(rowStart);
  const rows = new Int32Array(rowStart[count + 1]);
  const latestVertex = new Int32Array(count).fill(-1);
  for (let v = 0, variable = 0; v < size; v++) {
    const vertex = vertices[v];
    const own = nodeOf[vertex];
    const end = variable + weight[vertex];
    for (let k = start[vertex]; k < start[vertex + 1]; k++) {
      for (let node = nodeOf[neighbor[k]]; node < own && latestVertex[node] !== v; node = parent[node]) {
        latestVertex[node] = v;
        for (let row = variable; row < end; row++) rows[rowStart[node + 1]++] = row;
      }
    }
    variable = end;
  }
  return { rowStart: rowStart.subarray(0, count + 1), rows };
}

function reorderEntries(
  { rows, rowStart, columnIndex }: SparsePattern,
  variableOf: Int32Array,
): Pick<AssemblyTree, "entryStart" | "entryRow" | "entryOf"> {
  const entryStart = new Int32Array(rows + 2);
  const entryRow = new Int32Array(rowStart[rows]);
  const entryOf = new Int32Array(rowStart[rows]);
  // One loop run twice, counting and then placing, is compiled once.
  for (let offset = 2; offset > 0; offset--) {
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const other = variableOf[columnIndex[k]];
        const entry = entryStart[Math.min(variableOf[i], other) + offset]++;
        entryOf[k] = entry;
        entryRow[entry] = Math.max(variableOf[i], other);
      }
    }
    if (offset === 2) accumulate(entryStart);
  }
  return { entryStart: entryStart.subarray(0, rows + 1), entryRow, entryOf };
}

function summarize(
  { count, parent, rowCount }: Supernodes,
  pivotStart: Int32Array,
): Pick<AssemblyTree, "childCount" | "work" | "factorSize" | "largestFront"> {
  const childCount = new Int32Array(count);
  let work = 0;
  let factorSize = 0;
  let largestFront = 0;
  for (let node = 0; node < count; node++) {
    const pivots = pivotStart[node + 1] - pivotStart[node];
    if (parent[node] >= 0) childCount[parent[node]]++;
    work += frontWork(pivots, rowCount[node]);
    factorSize += pivots * (rowCount[node] + (pivots + 1) / 2);
    largestFront = Math.max(largestFront, pivots + rowCount[node]);
  }
  return { childCount, work, factorSize, largestFront };
}
