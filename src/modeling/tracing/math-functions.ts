import { mathNames } from "../../expression/evaluate.js";
import { Op } from "../../expression/operators.js";
import type { Arithmetic } from "./arithmetic.js";
import type { Interpreter } from "./interpreter.js";
import { Builtin, isPrimitive, refuse, type Value } from "./values.js";

type Rule = (arithmetic: Arithmetic, values: Value[]) => Value;

const extreme =
  (operator: Op): Rule =>
  (arithmetic, values) =>
    values.reduce((best, value) => arithmetic.apply(operator, best, value));

const logarithm =
  (base: number): Rule =>
  (arithmetic, [value]) =>
    arithmetic.binary("/", arithmetic.apply(Op.Log, value), Math.log(base));

/** How each function of `Math` is written in the graph's operators. */
const RULES: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(
    Object.entries(mathNames).map(([operator, name]): [string, Rule] => [
      String(name),
      (arithmetic, [first, second]) => arithmetic.apply(Number(operator) as Op, first, second),
    ]),
  ),
  min: extreme(Op.Min),
  max: extreme(Op.Max),
  log2: logarithm(2),
  log10: logarithm(10),
  round: (arithmetic, [value]) => arithmetic.apply(Op.Floor, arithmetic.binary("+", value, 0.5)),
  hypot: (arithmetic, values) =>
    arithmetic.apply(
      Op.Sqrt,
      values
        .map((value) => arithmetic.binary("**", value, 2))
        .reduce((sum, square) => arithmetic.binary("+", sum, square)),
    ),
};

/** A function that is run for real on constants, and follows `rule` otherwise. */
export function numericFunction(name: string, real: (...values: number[]) => Value, rule?: Rule): Builtin<Interpreter> {
  return new Builtin<Interpreter>(name, ({ arithmetic }, values) => {
    if (!values.every(isPrimitive)) {
      return rule ? rule(arithmetic, values) : refuse(`applies ${name} to a value that is not a constant`);
    }
    return values.length > 10_000
      ? values.reduce((a, b) => real(a as number, b as number) as number)
      : real(...(values as number[]));
  });
}

export const MATH_MEMBERS: ReadonlyMap<string, Value> = new Map(
  Object.getOwnPropertyNames(Math).map((name): [string, Value] => {
    const member = Math[name as "max"];
    if (name === "random") return [name, new Builtin("Math.random", () => refuse("calls Math.random"))];
    return [name, typeof member === "function" ? numericFunction(`Math.${name}`, member, RULES[name]) : member];
  }),
);
