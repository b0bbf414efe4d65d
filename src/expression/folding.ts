import { evaluateNode } from "./evaluate.js";
import { Degree } from "./functions.js";
import type { ExpressionGraph, NodeId } from "./graph.js";
import { Op } from "./operators.js";

/** What a node comes to once its constants are known. The forms from `Sum` on depend on variables. */
export const Form = {
  Constant: 0,
  /** Depends on parameters, but on no variable. */
  Fixed: 1,
  Sum: 2,
  /** A constant times one operand: c·a, a/c, a¹, or a selection whose condition is constant. */
  Multiple: 3,
  Variable: 4,
  /** a² or a·a. */
  Square: 5,
  Other: 6,
} as const;

/**
 * Reads a graph as if it had been simplified. A simplified copy would be easier to use, but on a large model touching
 * that much new memory costs more than the rest of the compilation. A constant factor of 0 removes what it multiplies.
 */
export class Folding {
  readonly form: Uint8Array;
  /** Each node's `Degree`, or 0 if no variable enters it. */
  readonly degree: Uint8Array;
  /** The values of the operations that fold to constants. */
  private readonly folded: Float64Array;

  constructor(readonly graph: ExpressionGraph) {
    this.form = new Uint8Array(graph.size);
    this.degree = new Uint8Array(graph.size);
    this.folded = new Float64Array(graph.size);
  }

  /** The value of a `Constant`. */
  constant(node: NodeId): number {
    return this.graph.operator[node] === Op.Constant ? this.graph.value[node] : this.folded[node];
  }

  /** The factor of a `Multiple`. */
  factor(node: NodeId): number {
    const { operator, operand, operandStart } = this.graph;
    const a = operand[operandStart[node]];
    const b = operand[operandStart[node] + 1];
    if (operator[node] === Op.Multiply) return this.constant(this.form[a] === Form.Constant ? a : b);
    return operator[node] === Op.Divide ? 1 / this.constant(b) : 1;
  }

  /** The operand that a `Multiple` scales or a `Square` squares. */
  base(node: NodeId): NodeId {
    const { operator, operand, operandStart } = this.graph;
    const start = operandStart[node];
    if (this.form[operand[start]] !== Form.Constant) return operand[start];
    return operand[operator[node] === Op.Select && this.constant(operand[start]) === 0 ? start + 2 : start + 1];
  }

  /** Works out a node's form and degree, once its operands have theirs. */
  classify(node: NodeId): void {
    const { form, degree } = this;
    const { operandStart, operand, weight } = this.graph;
    const operator = this.graph.operator[node];
    if (operator < Op.Sum) {
      if (operator === Op.Variable) this.set(node, Form.Variable, Degree.Linear);
      else if (operator === Op.Parameter) form[node] = Form.Fixed;
      return;
    }
    let highest = 0;
    let forms = 0;
    for (let k = operandStart[node], end = operandStart[node + 1]; k < end; k++) {
      if (operator === Op.Sum && weight[k] === 0) continue;
      highest = Math.max(highest, degree[operand[k]]);
      forms |= form[operand[k]];
    }
    if (forms === Form.Constant) this.fold(node);
    else if (highest === 0) form[node] = Form.Fixed;
    else if (operator === Op.Sum) this.set(node, Form.Sum, highest);
    else if (operator < Op.Multiply) this.set(node, Form.Other, Degree.General);
    else this.classifyWithTwoOperands(node, operator, highest);
  }

  private classifyWithTwoOperands(node: NodeId, operator: number, highest: number): void {
    const { form, degree } = this;
    const a = this.graph.operand[this.graph.operandStart[node]];
    const b = this.graph.operand[this.graph.operandStart[node] + 1];
    const isConstant = form[b] === Form.Constant;
    const constant = isConstant ? this.constant(b) : Number.NaN;
    if (operator === Op.Multiply) {
      if (!isConstant && form[a] !== Form.Constant)
        this.set(node, a === b ? Form.Square : Form.Other, degree[a] + degree[b]);
      else if (this.factor(node) !== 0) this.set(node, Form.Multiple, highest);
    } else if (operator === Op.Divide && degree[b] === 0) {
      this.set(node, Number.isFinite(1 / constant) ? Form.Multiple : Form.Other, highest);
    } else if (operator === Op.Power && (constant === 0 || constant === 1 || constant === 2)) {
      if (constant === 0) this.folded[node] = 1;
      else this.set(node, constant === 1 ? Form.Multiple : Form.Square, constant * highest);
    } else if (operator === Op.Select && form[a] === Form.Constant) {
      const taken = this.base(node);
      if (form[taken] === Form.Constant) this.folded[node] = this.constant(taken);
      else this.set(node, degree[taken] === 0 ? Form.Fixed : Form.Multiple, degree[taken]);
    } else {
      this.set(node, Form.Other, operator === Op.Select && degree[a] === 0 ? highest : Degree.General);
    }
  }

  private set(node: NodeId, form: number, degree: number): void {
    this.form[node] = form;
    this.degree[node] = Math.min(degree, Degree.General);
  }

  private fold(node: NodeId): void {
    const { graph, folded } = this;
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) {
      folded[graph.operand[k]] = this.constant(graph.operand[k]);
    }
    folded[node] = evaluateNode(graph, node, folded, [], []);
  }
}
