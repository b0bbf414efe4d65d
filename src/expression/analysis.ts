import { Degree } from "./functions.js";
import type { ExpressionGraph, NodeId } from "./graph.js";
import { Op } from "./operators.js";
import { simplify } from "./simplify.js";

/** The functions to compile. */
export interface FunctionGraph {
  readonly graph: ExpressionGraph;
  readonly objective: NodeId;
  readonly constraints: Int32Array;
  readonly parameters?: Float64Array;
}

/** Some functions that are evaluated together, and the nodes at which their expressions are cut, in ascending order. */
export interface Roots {
  readonly outputs: Int32Array;
  readonly intermediates: NodeId[];
}

/** A simplified graph, and where to cut it so that every term is small and no large part is evaluated twice. */
export interface Analysis {
  readonly graph: ExpressionGraph;
  /** Each node's `Degree`, or 0 if no variable enters it. */
  readonly degree: Uint8Array;
  /** 1 for an intermediate: a node that is evaluated once, and that its users treat as one more variable. */
  readonly isCut: Uint8Array;
  /** The nodes in use that no variable enters, in ascending order, if the model has parameters. */
  readonly fixedNodes: NodeId[];
  readonly objective: Roots;
  readonly constraints: Roots;
}

// Sizes are those of expressions written as trees. An input counts for more than an operator, because a term's
// Hessian grows with the square of its inputs.
const inputSize = 3;
/** A larger operand of a nonlinear operator is cut. This bounds the size and the depth of terms. */
const largestOperand = 72;
/** A larger node with several users is cut. A smaller one is cheaper to repeat. */
const largestRepeat = 40;

const Use = { Objective: 1, Constraints: 2, Shared: 4 } as const;
const anyUse = Use.Objective | Use.Constraints;

export function analyze(source: FunctionGraph): Analysis {
  const { graph, image } = simplify(source.graph);
  const objective = Int32Array.of(image[source.objective]);
  const constraints = new Int32Array(source.constraints.length);
  for (let i = 0; i < constraints.length; i++) constraints[i] = image[source.constraints[i]];

  const use = findUses(graph, objective[0], constraints);
  const analysis: Analysis = {
    graph,
    degree: new Uint8Array(graph.size),
    isCut: new Uint8Array(graph.size),
    fixedNodes: [],
    objective: { outputs: objective, intermediates: [] },
    constraints: { outputs: constraints, intermediates: [] },
  };
  measureAndCut(analysis, use, Boolean(source.parameters?.length));
  for (let node = analysis.isCut.indexOf(1); node >= 0; node = analysis.isCut.indexOf(1, node + 1)) {
    if (use[node] & Use.Objective) analysis.objective.intermediates.push(node);
    if (use[node] & Use.Constraints) analysis.constraints.intermediates.push(node);
  }
  return analysis;
}

/** The `Use` flags of each node. The objective and the constraints are compiled apart, so they share nothing. */
function findUses(graph: ExpressionGraph, objective: NodeId, constraints: Int32Array): Uint8Array {
  const { operandStart, operand } = graph;
  const use = new Uint8Array(graph.size);
  use[objective] = Use.Objective;
  for (let i = 0; i < constraints.length; i++) {
    use[constraints[i]] |= use[constraints[i]] & Use.Constraints ? Use.Shared : Use.Constraints;
  }
  for (let node = graph.size - 1; node >= 0; node--) {
    const users = use[node] & anyUse;
    if (users === 0) continue;
    for (let k = operandStart[node], end = operandStart[node + 1]; k < end; k++) {
      use[operand[k]] |= use[operand[k]] & users ? users | Use.Shared : users;
    }
  }
  return use;
}

function measureAndCut({ graph, degree, isCut, fixedNodes }: Analysis, use: Uint8Array, hasParameters: boolean): void {
  const { operator, operandStart, operand } = graph;
  const size = new Uint8Array(graph.size);
  for (let node = 0; node < graph.size; node++) {
    if (use[node] === 0) continue;
    if (operator[node] === Op.Variable) {
      degree[node] = Degree.Linear;
      size[node] = inputSize;
      continue;
    }
    const isSum = operator[node] === Op.Sum;
    let total = 1;
    let highest = 0;
    for (let k = operandStart[node], end = operandStart[node + 1]; k < end; k++) {
      const child = operand[k];
      if (!isSum && size[child] > largestOperand) {
        isCut[child] = 1;
        size[child] = inputSize;
      }
      total += size[child];
      if (degree[child] > highest) highest = degree[child];
    }
    if (highest === 0) {
      size[node] = 1;
      if (hasParameters) fixedNodes.push(node);
      continue;
    }
    degree[node] = isSum ? highest : nonlinearDegree(graph, degree, node);
    if (total > largestRepeat && use[node] & Use.Shared) isCut[node] = 1;
    size[node] = isCut[node] ? inputSize : Math.min(total, 255);
  }
}

function nonlinearDegree(
  { operator, operandStart, operand, value }: ExpressionGraph,
  degree: Uint8Array,
  node: NodeId,
): number {
  const start = operandStart[node];
  const a = operand[start];
  switch (operator[node]) {
    case Op.Multiply:
      return Math.min(degree[a] + degree[operand[start + 1]], Degree.General);
    case Op.Divide:
      return degree[operand[start + 1]] === 0 ? degree[a] : Degree.General;
    case Op.Power: {
      const exponent = operand[start + 1];
      const isSquare = operator[exponent] === Op.Constant && value[exponent] === 2;
      return isSquare ? Math.min(2 * degree[a], Degree.General) : Degree.General;
    }
    case Op.Select:
      return degree[a] === 0 ? Math.max(degree[operand[start + 1]], degree[operand[start + 2]]) : Degree.General;
    default:
      return Degree.General;
  }
}
