import { Op } from "../../expression/operators.js";

/** What a function of the formula language is made from. Steps are numbered as they are added. */
export interface StepWriter {
  apply(operator: Op, ...operands: number[]): number;
  number(value: number): number;
  sum(operands: number[], weights: number[]): number;
}

export interface FormulaFunction {
  /** How many arguments it takes, or "several" for two or more. */
  readonly arity: number | "several";
  write(steps: StepWriter, operands: number[]): number;
}

const direct = (operator: Op, arity = 1): FormulaFunction => ({
  arity,
  write: (steps, operands) => steps.apply(operator, ...operands),
});

const folded = (operator: Op): FormulaFunction => ({
  arity: "several",
  write: (steps, operands) => operands.reduce((left, right) => steps.apply(operator, left, right)),
});

const logarithm = (factor: number): FormulaFunction => ({
  arity: 1,
  write: (steps, [operand]) => steps.sum([steps.apply(Op.Log, operand)], [factor]),
});

const hypot: FormulaFunction = {
  arity: "several",
  write(steps, operands) {
    const squares = operands.map((operand) => steps.apply(Op.Power, operand, steps.number(2)));
    return steps.apply(Op.Sqrt, steps.sum(squares, Array(squares.length).fill(1)));
  },
};

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(
  Object.entries({
    abs: direct(Op.Abs),
    sqrt: direct(Op.Sqrt),
    cbrt: direct(Op.Cbrt),
    exp: direct(Op.Exp),
    expm1: direct(Op.Expm1),
    log: direct(Op.Log),
    ln: direct(Op.Log),
    log1p: direct(Op.Log1p),
    log2: logarithm(Math.LOG2E),
    log10: logarithm(Math.LOG10E),
    sin: direct(Op.Sin),
    cos: direct(Op.Cos),
    tan: direct(Op.Tan),
    asin: direct(Op.Asin),
    acos: direct(Op.Acos),
    atan: direct(Op.Atan),
    arcsin: direct(Op.Asin),
    arccos: direct(Op.Acos),
    arctan: direct(Op.Atan),
    sinh: direct(Op.Sinh),
    cosh: direct(Op.Cosh),
    tanh: direct(Op.Tanh),
    asinh: direct(Op.Asinh),
    acosh: direct(Op.Acosh),
    atanh: direct(Op.Atanh),
    floor: direct(Op.Floor),
    ceil: direct(Op.Ceil),
    trunc: direct(Op.Trunc),
    sign: direct(Op.Sign),
    pow: direct(Op.Power, 2),
    atan2: direct(Op.Atan2, 2),
    if: direct(Op.Select, 3),
    min: folded(Op.Min),
    max: folded(Op.Max),
    hypot,
  }),
);

/** The values of these names, wherever the user has not given them another meaning. */
export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["Math.PI", Math.PI],
  ["e", Math.E],
  ["Infinity", Infinity],
]);
