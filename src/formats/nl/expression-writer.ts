import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { IntegerList, RealList } from "../columns.js";
import { Code, constantTerm, directOperators } from "./operator-codes.js";
import type { NlOutput } from "./output.js";

const codeOf = new Map<number, number>(directOperators.map(([code, operator]) => [operator, code]));

/** Writes the nodes of a lowered graph in prefix order. */
export class ExpressionWriter {
  /** The terms still to write, the next one last. */
  private readonly nodes = new IntegerList();
  private readonly weights = new RealList();

  constructor(
    private readonly output: NlOutput,
    private readonly graph: ExpressionGraph,
    private readonly indexOfNode: Int32Array,
  ) {}

  /** Writes root + constant, in full even if the root is a defined variable. A root of −1 is nothing. */
  write(root: NodeId, constant = 0): void {
    const { output, nodes, weights } = this;
    if (root >= 0 && constant !== 0) output.line("o", Code.Add);
    if (root < 0 || constant !== 0) this.queue(constantTerm, constant);
    if (root >= 0) this.open(root);
    while (nodes.length > 0) {
      const node = nodes.items[--nodes.length];
      const weight = weights.items[--weights.length];
      if (node === constantTerm) {
        this.writeConstant(weight);
        continue;
      }
      if (weight !== 1) output.line("o", weight === -1 ? Code.Negate : Code.Multiply);
      if (Math.abs(weight) !== 1) this.writeConstant(weight);
      if (this.indexOfNode[node] >= 0) output.line("v", this.indexOfNode[node]);
      else this.open(node);
    }
  }

  /** Writes a node's own lines and queues its operands. */
  private open(node: NodeId): void {
    const { output, graph } = this;
    const operator = graph.operator[node];
    const start = graph.operandStart[node];
    const end = graph.operandStart[node + 1];
    if (operator === Op.Constant || operator === Op.Sum) {
      const hasConstant = graph.value[node] !== 0 || end === start;
      const count = end - start + Number(hasConstant);
      if (hasConstant) this.queue(constantTerm, graph.value[node]);
      const subtracts = count === 2 && !hasConstant && graph.weight[end - 1] === -1;
      for (let k = end - 1; k >= start; k--) this.queue(graph.operand[k], subtracts && k > start ? 1 : graph.weight[k]);
      // ASL accepts a list only from three terms on.
      if (count === 2) output.line("o", subtracts ? Code.Subtract : Code.Add);
      else if (count > 2) this.writeList(Code.Sum, count);
      return;
    }
    if (operator === Op.Min || operator === Op.Max) this.writeList(operator === Op.Min ? Code.Min : Code.Max, 2);
    else output.line("o", codeOf.get(operator));
    for (let k = end - 1; k >= start; k--) this.queue(graph.operand[k], 1);
  }

  private writeList(code: number, count: number): void {
    this.output.line("o", code);
    this.output.line("", count);
  }

  /** NaN, which a branch that is never taken may hold, is written as 0/0. */
  private writeConstant(value: number): void {
    this.output.line(Number.isNaN(value) ? `o${Code.Divide}\nn0\nn0` : `n${value}`);
  }

  private queue(node: NodeId, weight: number): void {
    this.nodes.push(node);
    this.weights.push(weight);
  }
}
