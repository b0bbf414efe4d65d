import type { ExpressionGraph, NodeId } from "./graph.js";
import { Op } from "./operators.js";

type Scalar = (a: number, b: number) => number;

/** The operators that are a function of `Math`, with its name. */
export const mathNames: Readonly<Partial<Record<number, keyof Math>>> = {
  [Op.Abs]: "abs",
  [Op.Sqrt]: "sqrt",
  [Op.Cbrt]: "cbrt",
  [Op.Exp]: "exp",
  [Op.Expm1]: "expm1",
  [Op.Log]: "log",
  [Op.Log1p]: "log1p",
  [Op.Sin]: "sin",
  [Op.Cos]: "cos",
  [Op.Tan]: "tan",
  [Op.Asin]: "asin",
  [Op.Acos]: "acos",
  [Op.Atan]: "atan",
  [Op.Sinh]: "sinh",
  [Op.Cosh]: "cosh",
  [Op.Tanh]: "tanh",
  [Op.Asinh]: "asinh",
  [Op.Acosh]: "acosh",
  [Op.Atanh]: "atanh",
  [Op.Floor]: "floor",
  [Op.Ceil]: "ceil",
  [Op.Trunc]: "trunc",
  [Op.Sign]: "sign",
  [Op.Power]: "pow",
  [Op.Atan2]: "atan2",
  [Op.Min]: "min",
  [Op.Max]: "max",
};

const mathFunctions = Array.from({ length: Op.Select }, (_, operator) => {
  const name = mathNames[operator];
  return name && (Math[name] as Scalar);
});

/** The value of any operator but a leaf or a sum. Operands that it does not take are ignored. */
export function applyOperator(operator: number, a: number, b = 0, c = 0): number {
  switch (operator) {
    case Op.Multiply:
      return a * b;
    case Op.Divide:
      return a / b;
    // The commonest functions are named, because a call through the table cannot be inlined.
    case Op.Exp:
      return Math.exp(a);
    case Op.Sin:
      return Math.sin(a);
    case Op.Cos:
      return Math.cos(a);
    case Op.Log:
      return Math.log(a);
    case Op.Sqrt:
      return Math.sqrt(a);
    case Op.Power:
      return a ** b;
    case Op.Select:
      return a !== 0 ? b : c;
    case Op.Less:
      return a < b ? 1 : 0;
    case Op.LessOrEqual:
      return a <= b ? 1 : 0;
    case Op.Equal:
      return a === b ? 1 : 0;
    case Op.Not:
      return a === 0 ? 1 : 0;
    case Op.And:
      return a !== 0 && b !== 0 ? 1 : 0;
    case Op.Or:
      return a !== 0 || b !== 0 ? 1 : 0;
    case Op.Remainder:
      return a % b;
    default:
      return (mathFunctions[operator] as Scalar)(a, b);
  }
}

/** The value of one node, given the `values` of its operands. */
export function evaluateNode(
  graph: ExpressionGraph,
  node: NodeId,
  values: Float64Array,
  x: ArrayLike<number>,
  parameters: ArrayLike<number>,
): number {
  const { operand, weight } = graph;
  const start = graph.operandStart[node];
  const end = graph.operandStart[node + 1];
  switch (graph.operator[node]) {
    case Op.Constant:
      return graph.value[node];
    case Op.Variable:
      return x[graph.value[node]];
    case Op.Parameter:
      return parameters[graph.value[node]];
    case Op.Sum: {
      let sum = graph.value[node];
      for (let k = start; k < end; k++) if (weight[k] !== 0) sum += weight[k] * values[operand[k]];
      return sum;
    }
    default: {
      const second = values[operand[Math.min(start + 1, end - 1)]];
      return applyOperator(graph.operator[node], values[operand[start]], second, values[operand[end - 1]]);
    }
  }
}

/** The value of every node at x, by plain arithmetic on the graph as it was built. */
export function evaluateNodes(
  graph: ExpressionGraph,
  x: ArrayLike<number>,
  parameters: ArrayLike<number> = [],
  out: Float64Array = new Float64Array(graph.size),
): Float64Array {
  for (let node = 0; node < graph.size; node++) out[node] = evaluateNode(graph, node, out, x, parameters);
  return out;
}
