import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import type { AlgebraicModel } from "../../problem/problem.js";
import { FoldingCopier } from "../folding-copier.js";

/**
 * A graph that rewrites what is added to it in the operators of the .nl format. That format keeps truth values and
 * numbers apart, so here a logical node has one user: a Select that takes it as its condition, or another logical node.
 */
class NlGraph extends ExpressionGraph {
  override unary(operator: Op, operand: NodeId): NodeId {
    switch (operator) {
      case Op.Expm1:
        return this.scale(1, super.unary(Op.Exp, operand), -1);
      case Op.Log1p:
        return super.unary(Op.Log, this.scale(1, operand, 1));
      case Op.Cbrt:
        return super.binary(Op.Multiply, this.unary(Op.Sign, operand), this.power(super.unary(Op.Abs, operand), 1 / 3));
      case Op.Trunc:
        return super.select(this.isNegative(operand), super.unary(Op.Ceil, operand), super.unary(Op.Floor, operand));
      case Op.Sign:
        return super.select(this.isNegative(operand), this.constant(-1), this.asNumber(this.asTruth(operand)));
      case Op.Not:
        return this.asNumber(super.unary(Op.Not, this.asTruth(operand)));
      default:
        return super.unary(operator, operand);
    }
  }

  override binary(operator: Op, left: NodeId, right: NodeId): NodeId {
    if (isComparison(operator)) return this.asNumber(super.binary(operator, left, right));
    if (operator === Op.And || operator === Op.Or)
      return this.asNumber(super.binary(operator, this.asTruth(left), this.asTruth(right)));
    if (operator === Op.Power && this.operator[right] === Op.Constant) return this.power(left, this.value[right]);
    if (operator === Op.Multiply) {
      // Written as a power, a group such as s·s stays one function of one sum, which ASL differentiates as such.
      const [base, exponent] = this.asPower(left);
      const [otherBase, otherExponent] = this.asPower(right);
      const isWorthwhile = this.operator[base] !== Op.Variable || exponent + otherExponent === 2;
      if (base === otherBase && isWorthwhile) return this.power(base, exponent + otherExponent);
    }
    return super.binary(operator, left, right);
  }

  override select(condition: NodeId, whenTrue: NodeId, whenFalse: NodeId): NodeId {
    return super.select(this.asTruth(condition), whenTrue, whenFalse);
  }

  private power(base: NodeId, exponent: number): NodeId {
    return exponent === 1 ? base : super.binary(Op.Power, base, this.constant(exponent));
  }

  /** The node as a base to a positive whole power. */
  private asPower(node: NodeId): [NodeId, number] {
    if (this.operator[node] !== Op.Power) return [node, 1];
    const exponent = this.constantOperand(node, 1);
    return Number.isInteger(exponent) && exponent > 0 ? [this.operandOf(node, 0), exponent] : [node, 1];
  }

  private isNegative(node: NodeId): NodeId {
    return super.binary(Op.Less, node, this.constant(0));
  }

  private asNumber(truth: NodeId): NodeId {
    return super.select(truth, this.constant(1), this.constant(0));
  }

  private asTruth(node: NodeId): NodeId {
    if (
      this.operator[node] === Op.Select &&
      this.constantOperand(node, 1) === 1 &&
      this.constantOperand(node, 2) === 0
    ) {
      const test = this.operandOf(node, 0);
      const operator = this.operator[test] as Op;
      if (isComparison(operator)) return super.binary(operator, this.operandOf(test, 0), this.operandOf(test, 1));
    }
    return super.unary(Op.Not, super.binary(Op.Equal, node, this.constant(0)));
  }

  private operandOf(node: NodeId, position: number): NodeId {
    return this.operand[this.operandStart[node] + position];
  }

  /** NaN if the operand is no constant. */
  private constantOperand(node: NodeId, position: number): number {
    const operand = this.operandOf(node, position);
    return this.operator[operand] === Op.Constant ? this.value[operand] : Number.NaN;
  }
}

function isComparison(operator: Op): boolean {
  return operator === Op.Less || operator === Op.LessOrEqual || operator === Op.Equal;
}

/**
 * The model's functions in the operators of the .nl format, with parameters replaced by their values.
 * Variable j is node j. `roots` holds the constraints and then the objective.
 */
export function lowerModel(model: AlgebraicModel): { graph: ExpressionGraph; roots: Int32Array } {
  const source = model.graph;
  const graph = new NlGraph();
  for (let j = 0; j < model.start.length; j++) graph.variable(j);
  const copier = new FoldingCopier(source, graph);
  for (let node = 0; node < source.size; node++) {
    const operator = source.operator[node];
    if (operator === Op.Variable) copier.bindNode(node, graph.variable(source.value[node]));
    else if (operator === Op.Parameter) copier.bindConstant(node, model.parameters?.[source.value[node]] ?? Number.NaN);
    else copier.copy(node);
  }
  const roots = new Int32Array(model.constraints.length + 1);
  roots.set(model.constraints);
  roots[model.constraints.length] = model.objective;
  return { graph, roots: roots.map((root) => copier.result(root)) };
}
