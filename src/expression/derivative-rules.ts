import { Op } from "./operators.js";
import { one, type Program, type Register, zero } from "./program.js";

/** The derivatives of one operation with respect to its operands. */
export interface LocalDerivatives {
  readonly slopes: Register[];
  /** ∂²/∂a², ∂²/∂a∂b and ∂²/∂b² for the first two operands. Missing ones are 0. */
  readonly curvatures: Register[];
}

/** Whether the operator takes the value of one operand, so that the other must have no effect. */
export function isBranching(operator: number): boolean {
  return operator === Op.Select || operator === Op.Min || operator === Op.Max;
}

/** Writes the derivatives of `value` = operator(a, b, …), for any operator but a leaf or a sum. */
export function localDerivatives(
  program: Program,
  operator: number,
  a: Register,
  b: Register,
  value: Register,
): LocalDerivatives {
  switch (operator) {
    case Op.Multiply:
      return { slopes: [b, a], curvatures: [zero, one] };
    case Op.Divide: {
      const inverse = program.reciprocal(b);
      const byDivisor = program.negate(program.multiply(value, inverse));
      const mixed = program.negate(program.square(inverse));
      const twiceByDivisor = program.scale(-2, program.multiply(byDivisor, inverse));
      return { slopes: [inverse, byDivisor], curvatures: [zero, mixed, twiceByDivisor] };
    }
    case Op.Power:
      return powerDerivatives(program, a, b, value);
    case Op.Atan2: {
      const inverse = program.reciprocal(program.add(program.square(a), program.square(b)));
      const byA = program.multiply(b, inverse);
      const byB = program.negate(program.multiply(a, inverse));
      const twiceByA = program.scale(2, program.multiply(byA, byB));
      const mixed = program.subtract(program.square(byB), program.square(byA));
      return { slopes: [byA, byB], curvatures: [twiceByA, mixed, program.negate(twiceByA)] };
    }
    case Op.Remainder:
      return { slopes: [one, program.negate(program.apply(Op.Trunc, program.apply(Op.Divide, a, b)))], curvatures: [] };
    case Op.Min:
    case Op.Max: {
      const takesA = operator === Op.Min ? program.apply(Op.LessOrEqual, a, b) : program.apply(Op.LessOrEqual, b, a);
      return { slopes: [takesA, program.apply(Op.Not, takesA)], curvatures: [] };
    }
    case Op.Select: {
      const isFalse = program.apply(Op.Not, a);
      return { slopes: [zero, program.apply(Op.Not, isFalse), isFalse], curvatures: [] };
    }
    default: {
      const [slope, curvature] = unaryDerivatives(program, operator, a, value);
      return { slopes: [slope, zero], curvatures: [curvature] };
    }
  }
}

/** The guards give the limits at a = 0, where a plain product would be 0·∞. */
function powerDerivatives(program: Program, a: Register, b: Register, value: Register): LocalDerivatives {
  const lessOne = program.subtract(b, one);
  const lowered = program.power(a, lessOne);
  const byBase = program.guardedMultiply(b, lowered);
  const twiceLowered = program.power(a, program.subtract(lessOne, one));
  const twiceByBase = program.guardedMultiply(program.multiply(b, lessOne), twiceLowered);
  if (program.isConstant(b)) return { slopes: [byBase, zero], curvatures: [twiceByBase] };

  const logarithm = program.apply(Op.Log, a);
  const byExponent = program.guardedMultiply(value, logarithm);
  const mixed = program.guardedMultiply(lowered, program.add(one, program.multiply(b, logarithm)));
  return {
    slopes: [byBase, byExponent],
    curvatures: [twiceByBase, mixed, program.guardedMultiply(byExponent, logarithm)],
  };
}

function unaryDerivatives(program: Program, operator: number, a: Register, value: Register): [Register, Register] {
  switch (operator) {
    case Op.Abs:
      return [program.apply(Op.Select, program.apply(Op.Less, a, zero), program.constant(-1), one), zero];
    case Op.Sqrt: {
      const slope = program.apply(Op.Divide, program.constant(0.5), value);
      return [slope, program.scale(-2, program.multiply(slope, program.square(slope)))];
    }
    case Op.Cbrt: {
      const slope = program.reciprocal(program.scale(3, program.square(value)));
      return [slope, program.scale(-2 / 3, program.apply(Op.Divide, slope, a))];
    }
    case Op.Exp:
      return [value, value];
    case Op.Expm1: {
      const exponential = program.apply(Op.Exp, a);
      return [exponential, exponential];
    }
    case Op.Log:
    case Op.Log1p: {
      const slope = program.reciprocal(operator === Op.Log ? a : program.add(one, a));
      return [slope, program.negate(program.square(slope))];
    }
    case Op.Sin:
      return [program.apply(Op.Cos, a), program.negate(value)];
    case Op.Cos:
      return [program.negate(program.apply(Op.Sin, a)), program.negate(value)];
    case Op.Tan: {
      const slope = program.add(one, program.square(value));
      return [slope, program.scale(2, program.multiply(value, slope))];
    }
    case Op.Sinh:
      return [program.apply(Op.Cosh, a), value];
    case Op.Cosh:
      return [program.apply(Op.Sinh, a), value];
    case Op.Tanh: {
      // 1 − tanh² would lose every digit in the tails.
      const slope = program.square(program.reciprocal(program.apply(Op.Cosh, a)));
      return [slope, program.scale(-2, program.multiply(value, slope))];
    }
    case Op.Asin:
    case Op.Acos:
    case Op.Asinh:
    case Op.Acosh: {
      const root = program.reciprocal(program.apply(Op.Sqrt, inverseFunctionQuadratic(program, operator, a)));
      const slope = operator === Op.Acos ? program.negate(root) : root;
      const product = program.multiply(program.multiply(a, slope), program.square(slope));
      return [slope, operator === Op.Asin || operator === Op.Acos ? product : program.negate(product)];
    }
    case Op.Atan:
    case Op.Atanh: {
      const slope = program.reciprocal(inverseFunctionQuadratic(program, operator, a));
      return [slope, program.scale(operator === Op.Atan ? -2 : 2, program.multiply(a, program.square(slope)))];
    }
    default:
      // Rounding, signs, comparisons and logic are piecewise constant.
      return [zero, zero];
  }
}

/** 1 + a², a² − 1 or 1 − a². */
function inverseFunctionQuadratic(program: Program, operator: number, a: Register): Register {
  const square = program.square(a);
  if (operator === Op.Atan || operator === Op.Asinh) return program.add(one, square);
  return operator === Op.Acosh ? program.subtract(square, one) : program.subtract(one, square);
}
