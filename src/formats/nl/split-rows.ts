import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { IntegerList, RealList } from "../columns.js";

/** Each function as the .nl format wants it: a constant, linear coefficients and a nonlinear expression. */
export interface SplitRows {
  readonly constants: Float64Array;
  /** A new Sum of the nonlinear terms, or −1 if there are none. */
  readonly nonlinearParts: Int32Array;
  /** Row i's variables are at positions start[i] to start[i + 1] − 1, with 0 for those that are only nonlinear. */
  readonly start: Int32Array;
  readonly variables: Int32Array;
  readonly coefficients: Float64Array;
}

export function splitRows(graph: ExpressionGraph, roots: Int32Array): SplitRows {
  const splitter = new RowSplitter(graph, roots);
  const constants = new Float64Array(roots.length);
  const nonlinearParts = new Int32Array(roots.length);
  const start = new Int32Array(roots.length + 1);
  for (let row = 0; row < roots.length; row++) {
    nonlinearParts[row] = splitter.split(roots[row], row + 1);
    constants[row] = splitter.constant;
    start[row + 1] = splitter.variables.length;
  }
  return {
    constants,
    nonlinearParts,
    start,
    variables: splitter.variables.items,
    coefficients: splitter.coefficients.items,
  };
}

/** How many times each node is an operand of a node that `roots` need, or one of the roots. */
export function countUses(graph: ExpressionGraph, roots: Int32Array): Int32Array {
  const uses = new Int32Array(graph.size);
  for (const root of roots) if (root >= 0) uses[root]++;
  for (let node = graph.size - 1; node >= 0; node--) {
    if (uses[node] === 0) continue;
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) uses[graph.operand[k]]++;
  }
  return uses;
}

class RowSplitter {
  readonly variables = new IntegerList();
  readonly coefficients = new RealList();
  /** Of the latest row. */
  constant = 0;

  /** The sums and divisions by a constant to multiply out. A shared nonlinear sum stays whole, to be written once. */
  private readonly isOpened: Uint8Array;
  /** Each node's weight in the current row, and 0 between rows. */
  private readonly weightOf: Float64Array;
  /** The stamp of the latest row that met each node in its linear, and in its nonlinear, part. */
  private readonly linearStamp: Int32Array;
  private readonly nonlinearStamp: Int32Array;
  private readonly reached = new IntegerList();
  private readonly terms = new IntegerList();
  private readonly termWeights = new RealList();

  constructor(
    private readonly graph: ExpressionGraph,
    roots: Int32Array,
  ) {
    this.isOpened = new Uint8Array(graph.size);
    this.weightOf = new Float64Array(graph.size);
    this.linearStamp = new Int32Array(graph.size);
    this.nonlinearStamp = new Int32Array(graph.size);
    const uses = countUses(graph, roots);
    const isLinear = new Uint8Array(graph.size);
    const { operator, operand, operandStart } = graph;
    for (let node = 0; node < graph.size; node++) {
      const end = operandStart[node + 1];
      const opens =
        operator[node] === Op.Sum ||
        (operator[node] === Op.Divide &&
          operator[operand[end - 1]] === Op.Constant &&
          graph.value[operand[end - 1]] !== 0);
      isLinear[node] = Number(opens || end === operandStart[node]);
      for (let k = operandStart[node]; k < end; k++) isLinear[node] &= isLinear[operand[k]];
      this.isOpened[node] = Number(opens && (isLinear[node] === 1 || uses[node] === 1));
    }
  }

  /** Appends the row's variables and coefficients, and returns its nonlinear part. */
  split(root: NodeId, stamp: number): NodeId {
    const { graph, weightOf, terms, termWeights } = this;
    const nodes = this.spreadWeights(root, stamp);
    terms.length = termWeights.length = 0;
    for (const node of nodes) {
      const operator = graph.operator[node];
      if (operator === Op.Constant || (operator === Op.Sum && this.isOpened[node])) {
        this.constant += weightOf[node] * graph.value[node];
      } else if (operator === Op.Variable) {
        if (weightOf[node] !== 0) this.addVariable(node, stamp);
      } else if (!this.isOpened[node]) {
        terms.push(node);
        termWeights.push(weightOf[node]);
      }
      weightOf[node] = 0;
    }
    if (terms.length === 0) return -1;
    const sum = graph.sum(terms.items, termWeights.items, 0, terms.length);
    this.addNonlinearVariables(sum, stamp);
    return sum;
  }

  /** Sets the weight of each node that opened nodes lead to, users before operands, and returns them in order. */
  private spreadWeights(root: NodeId, stamp: number): Int32Array {
    const { graph, reached, weightOf, isOpened } = this;
    reached.length = 0;
    reached.push(root);
    for (let next = 0; next < reached.length; next++) {
      if (isOpened[reached.items[next]]) this.reachOperands(reached.items[next], this.linearStamp, stamp, reached);
    }
    const nodes = reached.items.subarray(0, reached.length).sort();
    this.constant = 0;
    weightOf[root] = 1;
    for (let next = nodes.length - 1; next >= 0; next--) {
      const node = nodes[next];
      if (!isOpened[node]) continue;
      const start = graph.operandStart[node];
      if (graph.operator[node] === Op.Divide) {
        weightOf[graph.operand[start]] += weightOf[node] / graph.value[graph.operand[start + 1]];
      } else {
        for (let k = start; k < graph.operandStart[node + 1]; k++)
          weightOf[graph.operand[k]] += weightOf[node] * graph.weight[k];
      }
    }
    return nodes;
  }

  private addNonlinearVariables(sum: NodeId, stamp: number): void {
    const { graph, reached } = this;
    reached.length = 0;
    reached.push(sum);
    while (reached.length > 0) {
      const node = reached.items[--reached.length];
      if (graph.operator[node] === Op.Variable) this.addVariable(node, stamp);
      else this.reachOperands(node, this.nonlinearStamp, stamp, reached);
    }
  }

  private addVariable(node: NodeId, stamp: number): void {
    this.nonlinearStamp[node] = stamp;
    this.variables.push(node);
    this.coefficients.push(this.weightOf[node]);
  }

  private reachOperands(node: NodeId, stamps: Int32Array, stamp: number, reached: IntegerList): void {
    const { operand, operandStart } = this.graph;
    for (let k = operandStart[node]; k < operandStart[node + 1]; k++) {
      if (stamps[operand[k]] === stamp) continue;
      stamps[operand[k]] = stamp;
      reached.push(operand[k]);
    }
  }
}
