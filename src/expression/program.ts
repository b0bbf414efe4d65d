import { applyOperator } from "./evaluate.js";
import { Op } from "./operators.js";

/** The instructions that programs have besides the operators of graphs. */
export const Instruction = {
  Add: 41,
  Subtract: 42,
  Negate: 43,
  /** a·b, but 0 whenever a is 0, even if b is infinite or NaN. */
  GuardedMultiply: 44,
  /** The term's input number `first`. */
  Input: 45,
  /** The term's datum number `first`. */
  Datum: 46,
  /** The multiplier of the term's row. */
  Multiplier: 47,
} as const;

/** The result of an instruction, named by its index. */
export type Register = number;
export const zero: Register = 0;
export const one: Register = 1;

/** Whether a power with this exponent is worked out by multiplications and at most one square root. */
export function isSmallExponent(exponent: number): boolean {
  return Number.isInteger(2 * exponent) && Math.abs(exponent) <= 12;
}

/** Straight-line code for one term. Whatever is known while it is written is folded away. */
export class Program {
  readonly operator: number[] = [Op.Constant, Op.Constant];
  readonly first: Register[] = [0, 0];
  readonly second: Register[] = [0, 0];
  readonly third: Register[] = [0, 0];
  /** The constants, and the interpreter's results. The NaN makes this an array of doubles from the start. */
  readonly values: number[] = [0, 1, Number.NaN];

  constant(value: number): Register {
    if (value === 0) return zero;
    if (value === 1) return one;
    const register = this.append(Op.Constant, zero, zero, zero);
    this.values[register] = value;
    return register;
  }

  load(instruction: number, index = 0): Register {
    return this.append(instruction, index, zero, zero);
  }

  isConstant(register: Register): boolean {
    return this.operator[register] === Op.Constant;
  }

  apply(operator: number, a: Register, b = zero, c = zero): Register {
    if (!(this.isConstant(a) && this.isConstant(b) && this.isConstant(c))) return this.append(operator, a, b, c);
    return this.constant(applyOperator(operator, this.values[a], this.values[b], this.values[c]));
  }

  add(a: Register, b: Register): Register {
    if (a === zero) return b;
    if (b === zero) return a;
    if (this.isConstant(a) && this.isConstant(b)) return this.constant(this.values[a] + this.values[b]);
    if (this.operator[b] === Instruction.Negate) return this.append(Instruction.Subtract, a, this.first[b], zero);
    return this.append(Instruction.Add, a, b, zero);
  }

  subtract(a: Register, b: Register): Register {
    return this.add(a, this.negate(b));
  }

  negate(a: Register): Register {
    if (this.isConstant(a)) return this.constant(-this.values[a]);
    return this.operator[a] === Instruction.Negate ? this.first[a] : this.append(Instruction.Negate, a, zero, zero);
  }

  multiply(a: Register, b: Register): Register {
    if (a === zero || b === zero) return zero;
    if (a === one) return b;
    if (b === one) return a;
    if (this.isConstant(a) && this.values[a] === -1) return this.negate(b);
    if (this.isConstant(b) && this.values[b] === -1) return this.negate(a);
    return this.apply(Op.Multiply, a, b);
  }

  guardedMultiply(guard: Register, b: Register): Register {
    if (this.isConstant(guard) || (this.isConstant(b) && Number.isFinite(this.values[b]))) {
      return this.multiply(guard, b);
    }
    return this.append(Instruction.GuardedMultiply, guard, b, zero);
  }

  scale(factor: number, a: Register): Register {
    return this.multiply(this.constant(factor), a);
  }

  square(a: Register): Register {
    return this.multiply(a, a);
  }

  reciprocal(a: Register): Register {
    return this.apply(Op.Divide, one, a);
  }

  power(base: Register, exponent: Register): Register {
    const value = this.values[exponent];
    if (!this.isConstant(exponent) || !isSmallExponent(value)) return this.apply(Op.Power, base, exponent);
    let result = Number.isInteger(value) ? one : this.apply(Op.Sqrt, base);
    let factor = base;
    for (let bits = Math.floor(Math.abs(value)); bits > 0; bits >>= 1) {
      if (bits & 1) result = this.multiply(result, factor);
      if (bits > 1) factor = this.square(factor);
    }
    return value < 0 ? this.reciprocal(result) : result;
  }

  /** The instructions that `outputs` depend on, in order, without the constants. */
  instructionsFor(outputs: readonly Register[]): Register[] {
    const { operator, first, second, third } = this;
    const isNeeded: boolean[] = new Array(operator.length);
    for (const output of outputs) isNeeded[output] = true;
    const needed: Register[] = [];
    for (let register = operator.length - 1; register > one; register--) {
      if (!isNeeded[register] || operator[register] === Op.Constant) continue;
      needed.push(register);
      if (operator[register] >= Instruction.Input) continue;
      isNeeded[first[register]] = isNeeded[second[register]] = isNeeded[third[register]] = true;
    }
    return needed.reverse();
  }

  private append(operator: number, a: number, b: Register, c: Register): Register {
    const register = this.operator.length;
    this.operator.push(operator);
    this.first.push(a);
    this.second.push(b);
    this.third.push(c);
    this.values[register] = 0;
    return register;
  }
}
