import { Op } from "../../expression/operators.js";

/** The operator codes that the reader or the writer treats specially. */
export const Code = {
  Add: 0,
  Subtract: 1,
  Multiply: 2,
  Divide: 3,
  Min: 11,
  Max: 12,
  Negate: 16,
  Sum: 54,
  PiecewiseLinear: 64,
} as const;

/** The .nl codes that mean exactly one of our operators, with the number of operands. */
export const directOperators: readonly (readonly [code: number, operator: Op, operandCount: number])[] = [
  [Code.Multiply, Op.Multiply, 2],
  [Code.Divide, Op.Divide, 2],
  [4, Op.Remainder, 2],
  [5, Op.Power, 2],
  [13, Op.Floor, 1],
  [14, Op.Ceil, 1],
  [15, Op.Abs, 1],
  [20, Op.Or, 2],
  [21, Op.And, 2],
  [22, Op.Less, 2],
  [23, Op.LessOrEqual, 2],
  [24, Op.Equal, 2],
  [34, Op.Not, 1],
  [35, Op.Select, 3],
  [37, Op.Tanh, 1],
  [38, Op.Tan, 1],
  [39, Op.Sqrt, 1],
  [40, Op.Sinh, 1],
  [41, Op.Sin, 1],
  [43, Op.Log, 1],
  [44, Op.Exp, 1],
  [45, Op.Cosh, 1],
  [46, Op.Cos, 1],
  [47, Op.Atanh, 1],
  [48, Op.Atan2, 2],
  [49, Op.Atan, 1],
  [50, Op.Asinh, 1],
  [51, Op.Asin, 1],
  [52, Op.Acosh, 1],
  [53, Op.Acos, 1],
];

/** The characters that start the items of an expression. */
export const Key = {
  Call: 102,
  String: 104,
  Long: 108,
  Number: 110,
  Operator: 111,
  Short: 115,
  Variable: 118,
} as const;

/** In place of the node of a term, weight·node: the term is its weight alone. */
export const constantTerm = -1;
