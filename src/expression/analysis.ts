import { Folding, Form } from "./folding.js";
import { Degree } from "./functions.js";
import type { ExpressionGraph, NodeId } from "./graph.js";
import { Op } from "./operators.js";

/** The functions to compile. */
export interface FunctionGraph {
  readonly graph: ExpressionGraph;
  /** Absent for an objective of 0. */
  readonly objective?: NodeId;
  readonly constraints: Int32Array;
  /** A factor for each constraint, by default 1. */
  readonly factors?: Float64Array;
  readonly parameters?: Float64Array;
}

/** Some functions that are evaluated together, and the nodes at which their expressions are cut, in ascending order. */
export interface Roots {
  readonly outputs: Int32Array;
  readonly factors: Float64Array | undefined;
  readonly intermediates: NodeId[];
}

export const Flag = {
  InObjective: 1,
  InConstraints: 2,
  /** An intermediate: it is evaluated once, and its users treat it as one more variable. */
  Cut: 4,
  /** These bits count the uses after the first, up to 31. The objective and the constraints each have a first. */
  Shared: 248,
} as const;

/** Where to cut a graph so that every term is small and no large part is evaluated twice. */
export interface Analysis {
  readonly folding: Folding;
  readonly flags: Uint8Array;
  /** The nodes in use that no variable enters, in ascending order, if the model has parameters. */
  readonly fixedNodes: NodeId[];
  readonly objective: Roots;
  readonly constraints: Roots;
}

// Sizes are those of expressions written as trees. An input counts for more than an operator or a number, because a
// term's Hessian grows with the square of its inputs.
const inputSize = 3;
/** A larger operand of a nonlinear operator is cut. This bounds the size and the depth of terms. */
const largestOperand = 72;
/** A larger node with several users is cut. A smaller one is cheaper to repeat. */
const largestRepeat = 40;
/** A function that is neither linear nor quadratic is also cut if its repeats add up to more than this. */
const mostRepeated = 120;
/** Up to this size, reading an intermediate and passing derivatives through it costs as much as a repeat. */
const largestTrifle = 12;
/** One count in the bits of `Flag.Shared`. */
const oneRepeat = 8;
export const largestTerm = 1 + 3 * largestOperand;

export function analyze({ graph, objective, constraints, factors, parameters }: FunctionGraph): Analysis {
  const flags = new Uint8Array(graph.size);
  const analysis: Analysis = {
    folding: new Folding(graph),
    flags,
    fixedNodes: [],
    objective: {
      outputs: new Int32Array(objective === undefined ? [] : [objective]),
      factors: undefined,
      intermediates: [],
    },
    constraints: { outputs: constraints, factors, intermediates: [] },
  };
  if (objective !== undefined) flags[objective] = Flag.InObjective;
  for (let i = 0; i < constraints.length; i++) markUse(flags, constraints[i], Flag.InConstraints);
  spreadUses(graph, flags);
  for (const node of classifyAndCut(analysis, Boolean(parameters?.length)).sort()) {
    if (flags[node] & Flag.InObjective) analysis.objective.intermediates.push(node);
    if (flags[node] & Flag.InConstraints) analysis.constraints.intermediates.push(node);
  }
  return analysis;
}

function markUse(flags: Uint8Array, node: NodeId, users: number): void {
  if (flags[node] & users && flags[node] < Flag.Shared) flags[node] += oneRepeat;
  flags[node] |= users;
}

function spreadUses({ size, operator, operandStart, operand }: ExpressionGraph, flags: Uint8Array): void {
  for (let node = size - 1; node >= 0; node--) {
    const users = flags[node] & (Flag.InObjective | Flag.InConstraints);
    if (users === 0) continue;
    let start = operandStart[node];
    if (operator[node] === Op.Multiply && operand[start] === operand[start + 1]) start++;
    for (let k = start, end = operandStart[node + 1]; k < end; k++) markUse(flags, operand[k], users);
  }
}

/** Returns the nodes that were cut. */
function classifyAndCut({ folding, flags, fixedNodes }: Analysis, hasParameters: boolean): Int32Array {
  const { operandStart, operand } = folding.graph;
  const size = new Uint8Array(flags.length);
  const cuts: NodeId[] = [];
  const cut = (node: NodeId) => {
    flags[node] |= Flag.Cut;
    size[node] = inputSize;
    cuts.push(node);
  };
  for (let node = 0; node < flags.length; node++) {
    if (flags[node] === 0) continue;
    folding.classify(node);
    const form = folding.form[node];
    if (form <= Form.Fixed || form === Form.Variable) {
      size[node] = form === Form.Variable ? inputSize : 1;
      if (hasParameters && form !== Form.Variable) fixedNodes.push(node);
      continue;
    }
    const start = operandStart[node];
    const end = form === Form.Square ? start + 1 : operandStart[node + 1];
    let total = 1;
    for (let k = start; k < end; k++) {
      // Sums and multiples may grow without limit, since those at the top of a function are multiplied out.
      if (size[operand[k]] > largestOperand && form > Form.Multiple) cut(operand[k]);
      total += size[operand[k]];
    }
    size[node] = Math.min(total, 255);
    const repeats = (flags[node] & Flag.Shared) / oneRepeat;
    if (repeats === 0 || total <= largestTrifle) continue;
    if (total > largestRepeat || (repeats * total > mostRepeated && folding.degree[node] === Degree.General)) cut(node);
  }
  return new Int32Array(cuts);
}
