import type { ExpressionGraph } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import type { AlgebraicModel } from "../../problem/problem.js";
import { IntegerList } from "../columns.js";
import { countUses } from "./split-rows.js";

/** The order that the .nl format requires of variables, defined variables and constraints. */
export interface Layout {
  /** The model's index of each of the file's variables. */
  readonly variableOrder: Int32Array;
  readonly constraintOrder: Int32Array;
  readonly definedNodes: Int32Array;
  /** The file's index of each node that is a variable or a defined variable, and otherwise −1. */
  readonly indexOfNode: Int32Array;
  /**
   * The sizes of the runs of variables: continuous and then integer, for each of nonlinear in both constraints and
   * objective, in constraints only and in the objective only; then linear continuous, binary and other integer.
   */
  readonly variableRuns: readonly number[];
  /** How many defined variables serve both, constraints only, and the objective only. */
  readonly definedRuns: readonly number[];
  readonly nonlinearConstraints: number;
}

const inConstraints = 1;
const inObjective = 2;
/** Needed outside the branches of every Select. */
const always = 4;
/** The block of a variable, by its bits `inConstraints` and `inObjective`. */
const blockOfUse = [3, 1, 2, 0];

/**
 * ASL 20190702 gets some Hessians wrong that pass through defined variables. So a model has none unless copies of its
 * shared expressions would both double it and add this many items.
 */
const harmlessGrowth = 20_000;
/** Expressions of up to this many items are always copied. */
const largestCopy = 40;
/** ASL evaluates a defined variable even if its branch is not taken, where it may be undefined. */
const largestCopyInBranch = 10_000;

/** `nonlinearParts` ends with the objective's. In `graph`, variable j is node j. */
export function layOut(model: AlgebraicModel, graph: ExpressionGraph, nonlinearParts: Int32Array): Layout {
  const use = findUse(graph, nonlinearParts);
  const isInteger = new Uint8Array(model.start.length);
  for (const j of model.integers ?? []) isInteger[j] = 1;
  const variables = sortIntoRuns(model.start.length, 9, (j) => {
    const block = blockOfUse[use[j] & 3];
    const isBinary = model.lower[j] === 0 && model.upper[j] === 1;
    return 2 * block + (isInteger[j] && block === 3 && !isBinary ? 2 : isInteger[j]);
  });
  const constraints = sortIntoRuns(model.constraints.length, 2, (i) => Number(nonlinearParts[i] < 0));
  const shared = findSharedNodes(graph, nonlinearParts, use);
  const defined = sortIntoRuns(shared.length, 3, (k) => blockOfUse[use[shared[k]] & 3]);
  const definedNodes = defined.order.map((k) => shared[k]);

  const indexOfNode = new Int32Array(graph.size).fill(-1);
  for (let k = 0; k < variables.order.length; k++) indexOfNode[variables.order[k]] = k;
  for (let k = 0; k < definedNodes.length; k++) indexOfNode[definedNodes[k]] = variables.order.length + k;
  return {
    variableOrder: variables.order,
    constraintOrder: constraints.order,
    definedNodes,
    indexOfNode,
    variableRuns: variables.sizes,
    definedRuns: defined.sizes,
    nonlinearConstraints: constraints.sizes[0],
  };
}

function findUse(graph: ExpressionGraph, nonlinearParts: Int32Array): Uint8Array {
  const use = new Uint8Array(graph.size);
  nonlinearParts.forEach((node, row) => {
    if (node >= 0) use[node] = always | (row === nonlinearParts.length - 1 ? inObjective : inConstraints);
  });
  for (let node = graph.size - 1; node >= 0; node--) {
    const start = graph.operandStart[node];
    for (let k = start; k < graph.operandStart[node + 1]; k++) {
      use[graph.operand[k]] |= graph.operator[node] === Op.Select && k > start ? use[node] & ~always : use[node];
    }
  }
  return use;
}

/** The nodes with several users that are too large to write out for each. */
function findSharedNodes(graph: ExpressionGraph, nonlinearParts: Int32Array, use: Uint8Array): Int32Array {
  const uses = countUses(graph, nonlinearParts);
  if (copiesAreCheap(graph, nonlinearParts, uses)) return new Int32Array(0);
  const size = new Float64Array(graph.size).fill(1);
  const shared = new IntegerList();
  for (let node = 0; node < graph.size; node++) {
    if (uses[node] === 0) continue;
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) size[node] += size[graph.operand[k]];
    if (uses[node] > 1 && size[node] > (use[node] & always ? largestCopy : largestCopyInBranch)) {
      shared.push(node);
      size[node] = 1;
    }
  }
  return shared.toArray();
}

function copiesAreCheap(graph: ExpressionGraph, nonlinearParts: Int32Array, uses: Int32Array): boolean {
  const size = new Float64Array(graph.size).fill(1);
  for (let node = 0; node < graph.size; node++) {
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) size[node] += size[graph.operand[k]];
  }
  const withSharing = uses.reduce((sum, count) => sum + count, 0);
  const withCopies = nonlinearParts.reduce((sum, node) => sum + (node < 0 ? 0 : size[node]), 0);
  return withCopies <= withSharing + Math.max(withSharing, harmlessGrowth);
}

/** 0, 1, …, count − 1 in order of run, and within a run in their own order. */
function sortIntoRuns(
  count: number,
  runCount: number,
  runOf: (item: number) => number,
): { order: Int32Array; sizes: number[] } {
  const runs = Array.from({ length: runCount }, () => new IntegerList());
  for (let item = 0; item < count; item++) runs[runOf(item)].push(item);
  const order = new Int32Array(count);
  let start = 0;
  for (const run of runs) {
    order.set(run.toArray(), start);
    start += run.length;
  }
  return { order, sizes: runs.map((run) => run.length) };
}
