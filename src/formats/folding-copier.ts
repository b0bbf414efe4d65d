import { applyOperator } from "../expression/evaluate.js";
import type { ExpressionGraph, NodeId } from "../expression/graph.js";
import { Op } from "../expression/operators.js";
import { IntegerList, RealList } from "./columns.js";

const isConstant = -1;

/**
 * Copies nodes from one graph to another, working out whatever depends on constants alone. The caller binds the
 * variables and parameters, then copies nodes in ascending order, and may do so again with other bindings.
 */
export class FoldingCopier {
  private readonly copyOf: Int32Array;
  private readonly values: Float64Array;
  private readonly terms = new IntegerList();
  private readonly weights = new RealList();

  constructor(
    private readonly source: ExpressionGraph,
    private readonly target: ExpressionGraph,
  ) {
    this.copyOf = new Int32Array(source.size);
    this.values = new Float64Array(source.size);
  }

  bindNode(node: NodeId, copy: NodeId): void {
    this.copyOf[node] = copy;
  }

  bindConstant(node: NodeId, value: number): void {
    this.copyOf[node] = isConstant;
    this.values[node] = value;
  }

  /** The node of the target that stands for one already bound or copied. */
  result(node: NodeId): NodeId {
    return this.copyOf[node] === isConstant ? this.target.constant(this.values[node]) : this.copyOf[node];
  }

  copy(node: NodeId): void {
    const { source, copyOf } = this;
    const operator = source.operator[node] as Op;
    const start = source.operandStart[node];
    const count = source.operandStart[node + 1] - start;
    const first = source.operand[start];
    if (operator === Op.Constant) this.bindConstant(node, source.value[node]);
    else if (operator === Op.Sum) this.copySum(node, start, start + count);
    else if (operator === Op.Select) this.copySelect(node, first, source.operand[start + 1], source.operand[start + 2]);
    else if (count === 2) this.copyBinary(node, operator, first, source.operand[start + 1]);
    else if (copyOf[first] === isConstant) this.bindConstant(node, applyOperator(operator, this.values[first]));
    else copyOf[node] = this.target.unary(operator, copyOf[first]);
  }

  private copySum(node: NodeId, start: number, end: number): void {
    const { source, copyOf, terms, weights } = this;
    let constant = source.value[node];
    terms.length = weights.length = 0;
    for (let k = start; k < end; k++) {
      const operand = source.operand[k];
      // A term of weight 0 has no effect, even where it is undefined.
      if (source.weight[k] === 0) continue;
      if (copyOf[operand] === isConstant) {
        constant += source.weight[k] * this.values[operand];
      } else {
        terms.push(copyOf[operand]);
        weights.push(source.weight[k]);
      }
    }
    if (terms.length === 0) this.bindConstant(node, constant);
    else copyOf[node] = this.target.sum(terms.items, weights.items, constant, terms.length);
  }

  private copySelect(node: NodeId, condition: NodeId, whenTrue: NodeId, whenFalse: NodeId): void {
    if (this.copyOf[condition] === isConstant) {
      const taken = this.values[condition] !== 0 ? whenTrue : whenFalse;
      this.copyOf[node] = this.copyOf[taken];
      this.values[node] = this.values[taken];
    } else {
      this.copyOf[node] = this.target.select(this.copyOf[condition], this.result(whenTrue), this.result(whenFalse));
    }
  }

  private copyBinary(node: NodeId, operator: Op, left: NodeId, right: NodeId): void {
    const { copyOf, values, target } = this;
    const leftIsConstant = copyOf[left] === isConstant;
    const rightIsConstant = copyOf[right] === isConstant;
    if (leftIsConstant && rightIsConstant)
      this.bindConstant(node, applyOperator(operator, values[left], values[right]));
    else if (operator === Op.Power && rightIsConstant && values[right] === 0) this.bindConstant(node, 1);
    else if (operator === Op.Multiply && leftIsConstant) this.copyMultiple(node, values[left], right);
    else if (operator === Op.Multiply && rightIsConstant) this.copyMultiple(node, values[right], left);
    else copyOf[node] = target.binary(operator, this.result(left), this.result(right));
  }

  private copyMultiple(node: NodeId, factor: number, operand: NodeId): void {
    if (factor === 0) this.bindConstant(node, 0);
    else this.copyOf[node] = this.target.scale(factor, this.copyOf[operand]);
  }
}
