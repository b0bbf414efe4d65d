import { localDerivatives } from "./derivative-rules.js";
import { evaluateNodes } from "./evaluate.js";
import type { ExpressionGraph, NodeId } from "./graph.js";
import { Op } from "./operators.js";
import { Program, zero } from "./program.js";

const names: Readonly<Partial<Record<number, string>>> = {
  [Op.Sqrt]: "square root",
  [Op.Cbrt]: "cube root",
  [Op.Exp]: "exponential",
  [Op.Expm1]: "exponential",
  [Op.Log]: "logarithm",
  [Op.Tan]: "tangent",
  [Op.Asin]: "arcsine",
  [Op.Acos]: "arccosine",
  [Op.Sinh]: "hyperbolic sine",
  [Op.Cosh]: "hyperbolic cosine",
  [Op.Acosh]: "inverse hyperbolic cosine",
  [Op.Atanh]: "inverse hyperbolic tangent",
};

/** Names the operation that makes a function, or else its first or second derivative, infinite or undefined at x. */
export function explainFailure(
  graph: ExpressionGraph,
  root: NodeId,
  x: Float64Array,
  parameters?: Float64Array,
): string | undefined {
  const values = evaluateNodes(graph, x, parameters);
  if (!Number.isFinite(values[root])) {
    for (let node = root; ; ) {
      const culprit = operandsInUse(graph, node, values).find((operand) => !Number.isFinite(values[operand]));
      if (culprit === undefined) return describe(graph, node, values);
      node = culprit;
    }
  }

  const varies = new Uint8Array(root + 1);
  for (let node = 0; node <= root; node++) {
    if (graph.operator[node] === Op.Variable) varies[node] = 1;
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++)
      varies[node] |= varies[graph.operand[k]];
  }
  const inUse = new Uint8Array(root + 1);
  inUse[root] = 1;
  let slopeFailure: NodeId | undefined;
  let curvatureFailure: NodeId | undefined;
  for (let node = root; node >= 0; node--) {
    if (!inUse[node] || !varies[node] || graph.operator[node] === Op.Variable) continue;
    for (const operand of operandsInUse(graph, node, values)) inUse[operand] = 1;
    const order = firstUndefinedOrder(graph, node, values, varies);
    if (order === 1) slopeFailure = node;
    if (order === 2) curvatureFailure = node;
  }
  if (slopeFailure !== undefined) return `the derivative of ${describe(graph, slopeFailure, values)}`;
  if (curvatureFailure !== undefined) return `the second derivative of ${describe(graph, curvatureFailure, values)}`;
  return undefined;
}

function operandsInUse(graph: ExpressionGraph, node: NodeId, values: Float64Array): Int32Array {
  const operands = graph.operand.subarray(graph.operandStart[node], graph.operandStart[node + 1]);
  if (graph.operator[node] === Op.Sum)
    return operands.filter((_, k) => graph.weight[graph.operandStart[node] + k] !== 0);
  if (graph.operator[node] !== Op.Select) return operands;
  return values[operands[0]] !== 0 ? operands.subarray(1, 2) : operands.subarray(2);
}

/** 1 or 2 if that derivative of the node's own operation is not finite, and 0 if both are. */
function firstUndefinedOrder(graph: ExpressionGraph, node: NodeId, values: Float64Array, varies: Uint8Array): number {
  if (graph.operator[node] === Op.Sum || graph.operator[node] === Op.Select) return 0;
  const operands = operandsInUse(graph, node, values);
  // A program on constants folds to numbers, so the rules are not written a second time.
  const program = new Program();
  const [a, b = zero] = Array.from(operands, (operand) => program.constant(values[operand]));
  const operator = graph.operator[node];
  if (operator === Op.Power && varies[operands[1]] && values[operands[0]] < 0) return 1;
  const { slopes, curvatures } = localDerivatives(program, operator, a, b, program.constant(values[node]));
  const fails = (register: number, k: number) => varies[operands[k]] && !Number.isFinite(program.values[register]);
  if (slopes.some(fails)) return 1;
  return curvatures.some((register, k) => fails(register, k >> 1) && fails(register, (k + 1) >> 1)) ? 2 : 0;
}

function describe(graph: ExpressionGraph, node: NodeId, values: Float64Array): string {
  const operator = graph.operator[node];
  if (operator === Op.Constant) return `the constant ${values[node]}`;
  if (operator === Op.Variable) return `a variable that is ${values[node]}`;
  if (operator === Op.Parameter) return `a parameter that is ${values[node]}`;
  if (operator === Op.Sum) return `a sum that comes to ${values[node]}`;
  const [a, b] = Array.from(operandsInUse(graph, node, values), (operand) => Number(values[operand].toPrecision(6)));
  switch (operator) {
    case Op.Multiply:
      return `the product of ${a} and ${b}`;
    case Op.Divide:
      return `the division of ${a} by ${b}`;
    case Op.Remainder:
      return `the remainder of ${a} divided by ${b}`;
    case Op.Power:
      return `${a} to the power ${b}`;
    case Op.Atan2:
      return `the angle of the point (${b}, ${a})`;
    case Op.Log1p:
      return `the logarithm of 1 + ${a}`;
    default:
      return `the ${names[operator] ?? "function"} of ${a}`;
  }
}
