// The .nl operators that take several nodes of our graph.
import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { Code } from "./operator-codes.js";

/** The file gives the number of operands. */
export const counted = -1;

type Build = (graph: ExpressionGraph, operands: NodeId[]) => NodeId;

const not = (graph: ExpressionGraph, a: NodeId): NodeId => graph.unary(Op.Not, a);
const powerOfTen = (graph: ExpressionGraph, a: NodeId): NodeId => graph.binary(Op.Power, graph.constant(10), a);
const log10 = (graph: ExpressionGraph, a: NodeId): NodeId => graph.scale(Math.LOG10E, graph.unary(Op.Log, a));
const power: Build = (graph, [a, b]) => graph.binary(Op.Power, a, b);

function fold(operator: Op): Build {
  return (graph, operands) => operands.reduce((a, b) => graph.binary(operator, a, b));
}

function foldTruth(operator: Op, neutral: number): Build {
  return (graph, operands) => fold(operator)(graph, [graph.constant(neutral), ...operands]);
}

/** Halves go to the even neighbour. */
function nearestInteger(graph: ExpressionGraph, a: NodeId): NodeId {
  const up = graph.unary(Op.Floor, graph.scale(1, a, 0.5));
  const down = graph.unary(Op.Ceil, graph.scale(1, a, -0.5));
  return graph.select(graph.binary(Op.Remainder, up, graph.constant(2)), down, up);
}

function toDecimals(graph: ExpressionGraph, a: NodeId, decimals: NodeId, truncates: boolean): NodeId {
  const scale = powerOfTen(graph, decimals);
  const scaled = graph.binary(Op.Multiply, a, scale);
  return graph.binary(Op.Divide, truncates ? graph.unary(Op.Trunc, scaled) : nearestInteger(graph, scaled), scale);
}

function toSignificantDigits(graph: ExpressionGraph, [a, digits]: NodeId[]): NodeId {
  const magnitude = graph.unary(Op.Floor, log10(graph, graph.unary(Op.Abs, a)));
  const rounded = toDecimals(graph, a, graph.sum([digits, magnitude], [1, -1], -1), false);
  return graph.select(a, rounded, graph.constant(0));
}

export const compositeOperators: ReadonlyMap<number, readonly [operandCount: number, build: Build]> = new Map<
  number,
  [number, Build]
>([
  [6, [2, (graph, [a, b]) => graph.binary(Op.Max, graph.subtract(a, b), graph.constant(0))]], // a less b
  [Code.Min, [counted, fold(Op.Min)]],
  [Code.Max, [counted, fold(Op.Max)]],
  [28, [2, (graph, [a, b]) => graph.binary(Op.LessOrEqual, b, a)]], // ≥
  [29, [2, (graph, [a, b]) => graph.binary(Op.Less, b, a)]], // >
  [30, [2, (graph, [a, b]) => not(graph, graph.binary(Op.Equal, a, b))]], // ≠
  [42, [1, (graph, [a]) => log10(graph, a)]],
  [55, [2, (graph, [a, b]) => graph.unary(Op.Trunc, graph.binary(Op.Divide, a, b))]], // div
  [56, [2, toSignificantDigits]], // precision
  [57, [2, (graph, [a, decimals]) => toDecimals(graph, a, decimals, false)]], // round
  [58, [2, (graph, [a, decimals]) => toDecimals(graph, a, decimals, true)]], // trunc
  [70, [counted, foldTruth(Op.And, 1)]], // forall
  [71, [counted, foldTruth(Op.Or, 0)]], // exists
  [72, [3, (graph, [a, b, c]) => graph.select(a, b, c)]], // implies, with an else
  [73, [2, (graph, [a, b]) => graph.binary(Op.Equal, not(graph, a), not(graph, b))]], // iff
  [76, [2, power]],
  [77, [1, (graph, [a]) => power(graph, [a, graph.constant(2)])]],
  [78, [2, power]],
  [79, [1, (graph, [a]) => graph.scale(0.5, graph.unary(Op.Tanh, graph.scale(0.5, a)), 0.5)]], // logistic
  [
    80,
    [
      2,
      (graph, [a, b]) => graph.binary(Op.Multiply, graph.unary(Op.Sign, a), power(graph, [graph.unary(Op.Abs, a), b])),
    ],
  ], // signpow
]);

/** The constraint-programming operators, by name. They have no place in a smooth model. */
export const refusedOperators: ReadonlyMap<number, string> = new Map([
  [59, "count"],
  [60, "numberof"],
  [61, "numberof"],
  [62, "atleast"],
  [63, "atmost"],
  [65, "if-then-else on strings"],
  [66, "exactly"],
  [67, "not atleast"],
  [68, "not atmost"],
  [69, "not exactly"],
  [74, "alldiff"],
  [75, "not alldiff"],
]);

/**
 * The piecewise-linear function of x that is 0 at 0. `pieces` holds slope, breakpoint, slope, …, slope.
 * Each breakpoint bends the line on its side away from 0, so at a breakpoint the slope is the one nearer to 0.
 */
export function piecewiseLinear(graph: ExpressionGraph, x: NodeId, pieces: Float64Array): NodeId {
  const terms = [x];
  const weights = [pieces[0]];
  for (let k = 1; k < pieces.length; k += 2) {
    const beyond = graph.scale(pieces[k] > 0 ? 1 : -1, x, -Math.abs(pieces[k]));
    const zero = graph.constant(0);
    terms.push(graph.select(graph.binary(Op.Less, zero, beyond), beyond, zero));
    weights.push(pieces[k + 1] - pieces[k - 1]);
    if (pieces[k] <= 0) weights[0] = pieces[k + 1];
  }
  return graph.sum(terms, weights);
}
