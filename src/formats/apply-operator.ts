import { Op } from "../expression/operators.js";

const operations: Partial<Record<Op, (a: number, b: number) => number>> = {
  [Op.Abs]: Math.abs,
  [Op.Sqrt]: Math.sqrt,
  [Op.Cbrt]: Math.cbrt,
  [Op.Exp]: Math.exp,
  [Op.Expm1]: Math.expm1,
  [Op.Log]: Math.log,
  [Op.Log1p]: Math.log1p,
  [Op.Sin]: Math.sin,
  [Op.Cos]: Math.cos,
  [Op.Tan]: Math.tan,
  [Op.Asin]: Math.asin,
  [Op.Acos]: Math.acos,
  [Op.Atan]: Math.atan,
  [Op.Sinh]: Math.sinh,
  [Op.Cosh]: Math.cosh,
  [Op.Tanh]: Math.tanh,
  [Op.Asinh]: Math.asinh,
  [Op.Acosh]: Math.acosh,
  [Op.Atanh]: Math.atanh,
  [Op.Floor]: Math.floor,
  [Op.Ceil]: Math.ceil,
  [Op.Trunc]: Math.trunc,
  [Op.Sign]: Math.sign,
  [Op.Not]: (a) => Number(a === 0),
  [Op.Multiply]: (a, b) => a * b,
  [Op.Divide]: (a, b) => a / b,
  [Op.Power]: Math.pow,
  [Op.Atan2]: Math.atan2,
  [Op.Remainder]: (a, b) => a % b,
  [Op.Min]: Math.min,
  [Op.Max]: Math.max,
  [Op.Less]: (a, b) => Number(a < b),
  [Op.LessOrEqual]: (a, b) => Number(a <= b),
  [Op.Equal]: (a, b) => Number(a === b),
  [Op.And]: (a, b) => Number(a !== 0 && b !== 0),
  [Op.Or]: (a, b) => Number(a !== 0 || b !== 0),
};

/** The value of an operator of one or two operands. */
export function applyOperator(operator: Op, first: number, second: number): number {
  return operations[operator]?.(first, second) ?? Number.NaN;
}
