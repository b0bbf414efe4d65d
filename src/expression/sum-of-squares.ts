import { type Folding, Form } from "./folding.js";
import type { NodeId } from "./graph.js";
import { Op } from "./operators.js";

/** constant + ½·Σ (factors[i]·nodes[i])². */
export interface SumOfSquares {
  readonly constant: number;
  readonly nodes: Int32Array;
  readonly factors: Float64Array;
}

/** The function at `root` as a sum of squares with positive weights, if it is written as one. */
export function findSumOfSquares(folding: Folding, root: NodeId): SumOfSquares | undefined {
  const { operandStart, operand, weight, value } = folding.graph;
  // Weights flow down through the sums, so a shared sum is visited once.
  const weights = new Float64Array(root + 1);
  weights[root] = 1;
  const nodes: NodeId[] = [];
  const factors: number[] = [];
  let constant = 0;
  for (let node = root; node >= 0; node--) {
    if (weights[node] === 0) continue;
    if (folding.form[node] === Form.Constant) {
      constant += weights[node] * folding.constant(node);
    } else if (folding.form[node] === Form.Multiple) {
      weights[folding.base(node)] += weights[node] * folding.factor(node);
    } else if (folding.form[node] === Form.Sum) {
      constant += weights[node] * value[node];
      for (let k = operandStart[node]; k < operandStart[node + 1]; k++)
        weights[operand[k]] += weights[node] * weight[k];
    } else {
      const square = asSquare(folding, node);
      if (!square || !(weights[node] * square.factor > 0)) return undefined;
      nodes.push(square.base);
      factors.push(Math.sqrt(2 * weights[node] * square.factor));
    }
  }
  if (nodes.length === 0) return undefined;
  return { constant, nodes: new Int32Array(nodes).reverse(), factors: new Float64Array(factors).reverse() };
}

interface Scaled {
  readonly factor: number;
  readonly base: NodeId;
}

/** The node as factor·base². Besides r² and r·r, this knows (3·r)·r and (x − y)·(x − y). */
function asSquare(folding: Folding, node: NodeId): Scaled | undefined {
  const { operator, operandStart, operand } = folding.graph;
  if (folding.form[node] === Form.Square) return { factor: 1, base: folding.base(node) };
  if (folding.form[node] !== Form.Other || operator[node] !== Op.Multiply) return undefined;
  const left = asMultiple(folding, operand[operandStart[node]]);
  const right = asMultiple(folding, operand[operandStart[node] + 1]);
  return areAlike(folding, left.base, right.base) ? { factor: left.factor * right.factor, base: left.base } : undefined;
}

function asMultiple(folding: Folding, node: NodeId): Scaled {
  const { operandStart, operand, weight, value } = folding.graph;
  if (folding.form[node] === Form.Multiple) return { factor: folding.factor(node), base: folding.base(node) };
  const start = operandStart[node];
  const isScaled = folding.form[node] === Form.Sum && operandStart[node + 1] === start + 1 && value[node] === 0;
  return isScaled ? { factor: weight[start], base: operand[start] } : { factor: 1, base: node };
}

/** Whether two nodes apply one operator to the same operands or to equal constants. */
function areAlike(folding: Folding, a: NodeId, b: NodeId): boolean {
  if (a === b) return true;
  const { operator, value, operandStart, operand, weight } = folding.graph;
  const shift = operandStart[b] - operandStart[a];
  if (operator[a] !== operator[b] || value[a] !== value[b]) return false;
  if (operandStart[b + 1] - operandStart[a + 1] !== shift) return false;
  const constantOf = (node: NodeId) => (folding.form[node] === Form.Constant ? folding.constant(node) : Number.NaN);
  for (let k = operandStart[a]; k < operandStart[a + 1]; k++) {
    if (weight[k] !== weight[k + shift]) return false;
    if (operand[k] !== operand[k + shift] && constantOf(operand[k]) !== constantOf(operand[k + shift])) return false;
  }
  return true;
}
