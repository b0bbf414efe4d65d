import { withCapacity } from "../support/growable.js";
import { Op } from "./operators.js";

/** A node of an `ExpressionGraph`: an index into its arrays. */
export type NodeId = number;

/**
 * Expressions over variables, in flat arrays. Operands always precede the nodes that use them, so one loop over the
 * ids visits a graph of any depth. Using an id twice shares the subexpression.
 */
export class ExpressionGraph {
  size = 0;
  operator: Uint8Array = new Uint8Array(64);
  /** A constant's value, a sum's constant term, or the index of a variable or parameter. */
  value: Float64Array = new Float64Array(64);
  /** Node i's operands are at positions operandStart[i] to operandStart[i + 1] − 1. */
  operandStart: Int32Array = new Int32Array(65);
  operand: Int32Array = new Int32Array(128);
  /** The weight of each operand of a sum. */
  weight: Float64Array = new Float64Array(128);
  /** One more than each variable's node, or 0. */
  private variableNodes: Int32Array = new Int32Array(16);

  /** Makes room in one step, for a caller who knows roughly how large the graph will be. */
  reserve(nodes: number, operands: number): void {
    this.operator = withCapacity(this.operator, nodes);
    this.value = withCapacity(this.value, nodes);
    this.operandStart = withCapacity(this.operandStart, this.operator.length + 1);
    this.operand = withCapacity(this.operand, operands);
    this.weight = withCapacity(this.weight, operands);
  }

  constant(value: number): NodeId {
    return this.append(Op.Constant, value, 0);
  }

  variable(index: number): NodeId {
    if (index >= this.variableNodes.length) this.variableNodes = withCapacity(this.variableNodes, index + 1);
    this.variableNodes[index] ||= this.append(Op.Variable, index, 0) + 1;
    return this.variableNodes[index] - 1;
  }

  parameter(index: number): NodeId {
    return this.append(Op.Parameter, index, 0);
  }

  /** constant + Σ weights[k]·operands[k] over the first `count` operands. Weights default to 1. Both are copied. */
  sum(operands: ArrayLike<NodeId>, weights?: ArrayLike<number>, constant = 0, count = operands.length): NodeId {
    const node = this.append(Op.Sum, constant, count);
    const start = this.operandStart[node];
    for (let k = 0; k < count; k++) {
      this.operand[start + k] = operands[k];
      this.weight[start + k] = weights ? weights[k] : 1;
    }
    return node;
  }

  add(left: NodeId, right: NodeId): NodeId {
    return this.sum([left, right]);
  }

  subtract(left: NodeId, right: NodeId): NodeId {
    return this.sum([left, right], [1, -1]);
  }

  /** factor·operand + constant. */
  scale(factor: number, operand: NodeId, constant = 0): NodeId {
    return this.sum([operand], [factor], constant);
  }

  unary(operator: Op, operand: NodeId): NodeId {
    const node = this.append(operator, 0, 1);
    this.operand[this.operandStart[node]] = operand;
    return node;
  }

  binary(operator: Op, left: NodeId, right: NodeId): NodeId {
    const node = this.append(operator, 0, 2);
    this.operand[this.operandStart[node]] = left;
    this.operand[this.operandStart[node] + 1] = right;
    return node;
  }

  select(condition: NodeId, whenTrue: NodeId, whenFalse: NodeId): NodeId {
    const node = this.append(Op.Select, 0, 3);
    this.operand.set([condition, whenTrue, whenFalse], this.operandStart[node]);
    return node;
  }

  private append(operator: Op, value: number, operandCount: number): NodeId {
    const node = this.size++;
    const end = this.operandStart[node] + operandCount;
    if (node === this.operator.length || end > this.operand.length) this.reserve(node + 1, end);
    this.operator[node] = operator;
    this.value[node] = value;
    this.operandStart[node + 1] = end;
    return node;
  }
}
