import { applyOperator } from "../../expression/evaluate.js";
import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import type { Formula, Step } from "./formula.js";

/** In place of a node: the value is a plain number. */
const NO_NODE = -1;

/**
 * Writes a formula into a graph, once for each binding of its names. A step's result is a number, or a number times
 * a node, so arithmetic on data and constant factors add nothing to the graph.
 */
export class Instantiator {
  private readonly nodes: Int32Array;
  private readonly numbers: Float64Array;
  private readonly operands: Int32Array;
  private readonly weights: Float64Array;

  constructor(
    readonly formula: Formula,
    readonly graph: ExpressionGraph,
  ) {
    const { steps } = formula;
    this.nodes = new Int32Array(steps.length).fill(NO_NODE);
    this.numbers = Float64Array.from(steps, (step) => step.value);
    const widest = steps.reduce((most, step) => Math.max(most, step.operands.length), 0);
    this.operands = new Int32Array(widest);
    this.weights = new Float64Array(widest);
  }

  /** Binds the name whose step this is. The binding lasts until it is replaced. */
  bindNumber(step: number, value: number): void {
    this.set(step, NO_NODE, value);
  }

  bindNode(step: number, node: NodeId): void {
    this.set(step, node, 1);
  }

  run(): void {
    const { steps } = this.formula;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      if (step.operator === Op.Sum) this.sum(index, step);
      else if (step.operator === Op.Select) this.select(index, step);
      else if (step.operands.length > 0) this.apply(index, step);
    }
  }

  isNumber(step: number): boolean {
    return this.nodes[step] === NO_NODE;
  }

  /** The result of a step for which `isNumber` holds. */
  number(step: number): number {
    return this.numbers[step];
  }

  node(step: number): NodeId {
    if (this.isNumber(step)) return this.graph.constant(this.numbers[step]);
    if (this.numbers[step] === 1) return this.nodes[step];
    return this.graph.scale(this.numbers[step], this.nodes[step]);
  }

  /** A number if the step's result is one, and otherwise its node. */
  term(step: number): Term {
    return this.isNumber(step) ? this.numbers[step] : { node: this.node(step) };
  }

  private sum(index: number, step: Step): void {
    const { nodes, numbers, operands, weights } = this;
    let constant = 0;
    let count = 0;
    for (let k = 0; k < step.operands.length; k++) {
      const operand = step.operands[k];
      const weight = step.weights[k] * numbers[operand];
      if (nodes[operand] === NO_NODE) {
        constant += weight;
      } else {
        operands[count] = nodes[operand];
        weights[count++] = weight;
      }
    }
    if (count === 0) this.set(index, NO_NODE, constant);
    else if (count === 1 && constant === 0) this.set(index, operands[0], weights[0]);
    else this.set(index, this.graph.sum(operands, weights, constant, count), 1);
  }

  private select(index: number, { operands }: Step): void {
    if (this.isNumber(operands[0])) {
      const chosen = operands[this.numbers[operands[0]] !== 0 ? 1 : 2];
      this.set(index, this.nodes[chosen], this.numbers[chosen]);
    } else {
      this.set(index, this.graph.select(this.node(operands[0]), this.node(operands[1]), this.node(operands[2])), 1);
    }
  }

  private apply(index: number, { operator, operands }: Step): void {
    const { graph, nodes, numbers } = this;
    const left = operands[0];
    const right = operands[operands.length - 1];
    if (this.isNumber(left) && this.isNumber(right)) {
      this.set(index, NO_NODE, applyOperator(operator, numbers[left], numbers[right]));
    } else if (operands.length === 1) {
      this.set(index, graph.unary(operator, this.node(left)), 1);
    } else if (operator === Op.Multiply && (this.isNumber(left) || this.isNumber(right))) {
      this.set(index, this.isNumber(left) ? nodes[right] : nodes[left], numbers[left] * numbers[right]);
    } else {
      this.set(index, graph.binary(operator, this.node(left), this.node(right)), 1);
    }
  }

  private set(step: number, node: NodeId, number: number): void {
    this.nodes[step] = node;
    this.numbers[step] = number;
  }
}

/** The value of a formula: a plain number, or a node of the graph. */
export type Term = number | { readonly node: NodeId };

export function nodeOf(graph: ExpressionGraph, term: Term): NodeId {
  return typeof term === "number" ? graph.constant(term) : term.node;
}
