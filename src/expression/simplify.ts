import { withCapacity } from "../support/growable.js";
import { applyOperator } from "./evaluate.js";
import { ExpressionGraph, type NodeId } from "./graph.js";
import { Op } from "./operators.js";

/**
 * An equivalent graph in which constants are folded, every multiple is a sum and every square is a power.
 * `image` maps the old nodes to the new. A constant factor of 0 removes what it multiplies.
 */
export function simplify(source: ExpressionGraph): { graph: ExpressionGraph; image: Int32Array } {
  const simplifier = new Simplifier(source);
  const { image } = simplifier;
  for (let node = 0; node < source.size; node++) image[node] = simplifier.rewrite(node);
  return { graph: simplifier.graph, image };
}

class Simplifier {
  readonly graph = new ExpressionGraph();
  readonly image: Int32Array;
  private readonly two: NodeId;
  private operands: Int32Array = new Int32Array(8);
  private weights: Float64Array = new Float64Array(8);

  constructor(private readonly source: ExpressionGraph) {
    this.image = new Int32Array(source.size);
    // Rewriting can add a few nodes. Pages that stay unused cost nothing.
    this.graph.reserve(Math.ceil(1.5 * source.size), Math.ceil(1.5 * source.operandStart[source.size]));
    this.two = this.graph.constant(2);
  }

  rewrite(node: NodeId): NodeId {
    const { source, graph, image } = this;
    const operator = source.operator[node] as Op;
    if (operator === Op.Sum) return this.sum(node);
    if (operator === Op.Constant) return source.value[node] === 2 ? this.two : graph.constant(source.value[node]);
    if (operator === Op.Variable) return graph.variable(source.value[node]);
    if (operator === Op.Parameter) return graph.parameter(source.value[node]);

    const start = source.operandStart[node];
    const a = image[source.operand[start]];
    if (source.operandStart[node + 1] === start + 1) {
      if (this.isConstant(a)) return graph.constant(applyOperator(operator, graph.value[a]));
      const rounds = operator === Op.Floor || operator === Op.Ceil || operator === Op.Trunc;
      return graph.unary(operator, rounds ? this.withExactQuotient(source.operand[start]) : a);
    }
    const b = image[source.operand[start + 1]];
    if (operator !== Op.Select) return this.binary(operator, a, b);
    const c = image[source.operand[start + 2]];
    if (this.isConstant(a)) return graph.value[a] !== 0 ? b : c;
    return graph.select(a, b, c);
  }

  private binary(operator: Op, a: NodeId, b: NodeId): NodeId {
    const { graph } = this;
    if (this.isConstant(b)) {
      const value = graph.value[b];
      if (this.isConstant(a)) return graph.constant(applyOperator(operator, graph.value[a], value));
      if (operator === Op.Multiply) return this.scale(value, a);
      if (operator === Op.Divide && Number.isFinite(1 / value)) return this.scale(1 / value, a);
      if (operator === Op.Power && value === 1) return a;
      if (operator === Op.Power && value === 0) return graph.constant(1);
    } else if (operator === Op.Multiply) {
      return this.isConstant(a) ? this.scale(graph.value[a], b) : this.product(a, b);
    }
    return graph.binary(operator, a, b);
  }

  /** Factors move outside, so that (3·r)·r is seen to be a square. */
  private product(a: NodeId, b: NodeId): NodeId {
    const left = this.withoutFactor(a);
    const right = this.withoutFactor(b);
    const factor = this.factorOf(a) * this.factorOf(b);
    if (factor === 0 || !Number.isFinite(factor)) return this.graph.binary(Op.Multiply, a, b);
    const product = this.areAlike(left, right)
      ? this.graph.binary(Op.Power, left, this.two)
      : this.graph.binary(Op.Multiply, left, right);
    return this.scale(factor, product);
  }

  private sum(node: NodeId): NodeId {
    const { source, graph, image } = this;
    const start = source.operandStart[node];
    const end = source.operandStart[node + 1];
    if (end - start > this.operands.length) {
      this.operands = withCapacity(this.operands, end - start);
      this.weights = withCapacity(this.weights, end - start);
    }
    const { operands, weights } = this;
    let constant = source.value[node];
    let count = 0;
    for (let k = start; k < end; k++) {
      const operand = image[source.operand[k]];
      const weight = source.weight[k];
      if (weight === 0) continue;
      if (this.isConstant(operand)) {
        constant += weight * graph.value[operand];
      } else {
        operands[count] = this.withoutFactor(operand);
        weights[count++] = weight * this.factorOf(operand);
      }
    }
    if (count === 0) return graph.constant(constant);
    if (count === 1 && constant === 0 && weights[0] === 1) return operands[0];
    return graph.sum(operands, weights, constant, count);
  }

  private scale(factor: number, node: NodeId): NodeId {
    if (factor === 1) return node;
    if (factor === 0) return this.graph.constant(0);
    this.operands[0] = this.withoutFactor(node);
    this.weights[0] = factor * this.factorOf(node);
    return this.graph.sum(this.operands, this.weights, 0, 1);
  }

  /** 49·(1/49) is just below 1, so a quotient that is about to be rounded stays a quotient. */
  private withExactQuotient(node: NodeId): NodeId {
    const { source, image } = this;
    if (source.operator[node] !== Op.Divide) return image[node];
    const start = source.operandStart[node];
    return this.graph.binary(Op.Divide, image[source.operand[start]], image[source.operand[start + 1]]);
  }

  private isConstant(node: NodeId): boolean {
    return this.graph.operator[node] === Op.Constant;
  }

  private isMultiple(node: NodeId): boolean {
    const { operator, operandStart, value } = this.graph;
    return operator[node] === Op.Sum && operandStart[node + 1] - operandStart[node] === 1 && value[node] === 0;
  }

  private factorOf(node: NodeId): number {
    return this.isMultiple(node) ? this.graph.weight[this.graph.operandStart[node]] : 1;
  }

  private withoutFactor(node: NodeId): NodeId {
    return this.isMultiple(node) ? this.graph.operand[this.graph.operandStart[node]] : node;
  }

  /** Whether two nodes apply one operator to the same operands, as in (x − y)·(x − y). */
  private areAlike(a: NodeId, b: NodeId): boolean {
    if (a === b) return true;
    const { operator, value, operandStart, operand, weight } = this.graph;
    if (operator[a] !== operator[b] || value[a] !== value[b]) return false;
    const shift = operandStart[b] - operandStart[a];
    if (operandStart[b + 1] - operandStart[a + 1] !== shift) return false;
    for (let k = operandStart[a]; k < operandStart[a + 1]; k++) {
      if (operand[k] !== operand[k + shift] || weight[k] !== weight[k + shift]) return false;
    }
    return true;
  }
}
