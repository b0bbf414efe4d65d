import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";

/** A value with as much of its Fortran type as matters. */
export interface Typed {
  readonly node: NodeId;
  readonly isInteger: boolean;
}

export interface Operation {
  /** Infinity for "two or more". */
  readonly operandCount: number;
  /** `same` is an integer if all operands are. */
  readonly result: "real" | "integer" | "same";
  readonly build: (graph: ExpressionGraph, operands: NodeId[], allIntegers: boolean) => NodeId;
}

export interface Operator extends Operation {
  readonly precedence: number;
}

function operator(precedence: number, build: Operation["build"], operandCount = 2): Operator {
  return { precedence, operandCount, result: "same", build };
}

/** Division and negative powers of integers truncate. */
function truncating(op: Op): Operation["build"] {
  return (graph, [a, b], allIntegers) => {
    const result = graph.binary(op, a, b);
    return allIntegers ? graph.unary(Op.Trunc, result) : result;
  };
}

function differ(graph: ExpressionGraph, a: NodeId, b: NodeId): NodeId {
  return graph.unary(Op.Not, graph.binary(Op.Equal, a, b));
}

function table<T>(entries: Record<string, T>): ReadonlyMap<string, T> {
  return new Map(Object.entries(entries).flatMap(([names, entry]) => names.split(" ").map((name) => [name, entry])));
}

export const binaryOperators = table({
  ".EQV.": operator(1, (graph, [a, b]) => graph.binary(Op.Equal, a, b)),
  ".NEQV.": operator(1, (graph, [a, b]) => differ(graph, a, b)),
  ".OR.": operator(2, (graph, [a, b]) => graph.binary(Op.Or, a, b)),
  ".AND.": operator(3, (graph, [a, b]) => graph.binary(Op.And, a, b)),
  ".LT. <": operator(5, (graph, [a, b]) => graph.binary(Op.Less, a, b)),
  ".LE. <=": operator(5, (graph, [a, b]) => graph.binary(Op.LessOrEqual, a, b)),
  ".GT. >": operator(5, (graph, [a, b]) => graph.binary(Op.Less, b, a)),
  ".GE. >=": operator(5, (graph, [a, b]) => graph.binary(Op.LessOrEqual, b, a)),
  ".EQ. ==": operator(5, (graph, [a, b]) => graph.binary(Op.Equal, a, b)),
  ".NE. /=": operator(5, (graph, [a, b]) => differ(graph, a, b)),
  "+": operator(6, (graph, [a, b]) => graph.add(a, b)),
  "-": operator(6, (graph, [a, b]) => graph.subtract(a, b)),
  "*": operator(7, (graph, [a, b]) => graph.binary(Op.Multiply, a, b)),
  "/": operator(7, truncating(Op.Divide)),
  "**": operator(9, truncating(Op.Power)),
});

export const prefixOperators = table({
  ".NOT.": operator(4, (graph, [a]) => graph.unary(Op.Not, a), 1),
  "-": operator(8, (graph, [a]) => graph.scale(-1, a), 1),
  "+": operator(8, (_, [a]) => a, 1),
});

function intrinsic(operandCount: number, result: Operation["result"], build: Operation["build"]): Operation {
  return { operandCount, result, build };
}

function unary(op: Op, result: Operation["result"] = "real"): Operation {
  return intrinsic(1, result, (graph, [a]) => graph.unary(op, a));
}

function extreme(op: Op): Operation {
  return intrinsic(Infinity, "same", (graph, operands) => operands.reduce((a, b) => graph.binary(op, a, b)));
}

/** |a| with the sign of b. */
function withSign(graph: ExpressionGraph, [a, b]: NodeId[]): NodeId {
  const size = graph.unary(Op.Abs, a);
  return graph.select(graph.binary(Op.Less, b, graph.constant(0)), graph.scale(-1, size), size);
}

function nearest(graph: ExpressionGraph, [a]: NodeId[]): NodeId {
  return graph.unary(Op.Trunc, graph.add(a, withSign(graph, [graph.constant(0.5), a])));
}

/** The numerical intrinsic functions of Fortran 77, under their generic and specific names. */
export const intrinsics = table({
  "ABS DABS IABS": unary(Op.Abs, "same"),
  "SQRT DSQRT": unary(Op.Sqrt),
  "EXP DEXP": unary(Op.Exp),
  "LOG DLOG ALOG": unary(Op.Log),
  "LOG10 DLOG10 ALOG10": intrinsic(1, "real", (graph, [a]) => graph.scale(Math.LOG10E, graph.unary(Op.Log, a))),
  "SIN DSIN": unary(Op.Sin),
  "COS DCOS": unary(Op.Cos),
  "TAN DTAN": unary(Op.Tan),
  "ASIN DASIN": unary(Op.Asin),
  "ACOS DACOS": unary(Op.Acos),
  "ATAN DATAN": unary(Op.Atan),
  "SINH DSINH": unary(Op.Sinh),
  "COSH DCOSH": unary(Op.Cosh),
  "TANH DTANH": unary(Op.Tanh),
  ASINH: unary(Op.Asinh),
  ACOSH: unary(Op.Acosh),
  ATANH: unary(Op.Atanh),
  "ATAN2 DATAN2": intrinsic(2, "real", (graph, [a, b]) => graph.binary(Op.Atan2, a, b)),
  "MIN DMIN1 AMIN1 MIN0": extreme(Op.Min),
  "MAX DMAX1 AMAX1 MAX0": extreme(Op.Max),
  "MOD DMOD AMOD": intrinsic(2, "same", (graph, [a, b]) => graph.binary(Op.Remainder, a, b)),
  "SIGN DSIGN ISIGN": intrinsic(2, "same", withSign),
  "DIM DDIM IDIM": intrinsic(2, "same", (graph, [a, b]) =>
    graph.binary(Op.Max, graph.subtract(a, b), graph.constant(0)),
  ),
  DPROD: intrinsic(2, "real", (graph, [a, b]) => graph.binary(Op.Multiply, a, b)),
  "DBLE REAL FLOAT DFLOAT SNGL": intrinsic(1, "real", (_, [a]) => a),
  "INT IFIX IDINT": unary(Op.Trunc, "integer"),
  "AINT DINT": unary(Op.Trunc),
  "NINT IDNINT": intrinsic(1, "integer", nearest),
  "ANINT DNINT": intrinsic(1, "real", nearest),
  FLOOR: unary(Op.Floor, "integer"),
  CEILING: unary(Op.Ceil, "integer"),
});
