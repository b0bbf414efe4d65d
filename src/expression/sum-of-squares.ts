import type { Analysis } from "./analysis.js";
import type { NodeId } from "./graph.js";
import { Op } from "./operators.js";

/**
 * Writes the objective as constant + ½Σ rᵢ² if it is a sum of squares with positive weights, and returns undefined
 * otherwise. The residuals rᵢ are added to the analysis's graph.
 */
export function findSumOfSquares({
  graph,
  objective,
}: Analysis): { constant: number; residuals: Int32Array } | undefined {
  const { operator, operandStart, operand, weight, value } = graph;
  const root = objective.outputs[0];
  // Weights flow down through the sums, so a shared sum is visited once.
  const weights = new Float64Array(root + 1);
  weights[root] = 1;
  const squares: NodeId[] = [];
  let constant = 0;
  for (let node = root; node >= 0; node--) {
    if (weights[node] === 0) continue;
    const start = operandStart[node];
    if (operator[node] === Op.Sum) {
      constant += weights[node] * value[node];
      for (let k = start; k < operandStart[node + 1]; k++) weights[operand[k]] += weights[node] * weight[k];
      continue;
    }
    if (operator[node] !== Op.Power || !(weights[node] > 0)) return undefined;
    if (operator[operand[start + 1]] !== Op.Constant || value[operand[start + 1]] !== 2) return undefined;
    squares.push(node);
  }
  if (squares.length === 0) return undefined;
  const residuals = Int32Array.from(squares.reverse(), (square) =>
    graph.scale(Math.sqrt(2 * weights[square]), operand[operandStart[square]]),
  );
  return { constant, residuals };
}
