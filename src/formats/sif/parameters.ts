import { RealList } from "../columns.js";
import { quote } from "../file-errors.js";
import type { Card } from "./cards.js";
import { NameContext } from "./name-reference.js";
import { NameTable } from "./name-table.js";

/** What a card does, worked out once so that a loop can repeat it cheaply. */
export type Action = () => void;
export type Value = () => number;

const largestInteger = 2 ** 31 - 1;
const parameterCode = /^(I[EASMDR=+\-*/]|[RA][EASMDIF=+\-*/(])$/;

const functions = new Map(
  Object.entries({
    ABS: Math.abs,
    SQRT: Math.sqrt,
    EXP: Math.exp,
    LOG: Math.log,
    LOG10: Math.log10,
    SIN: Math.sin,
    COS: Math.cos,
    TAN: Math.tan,
    ARCSIN: Math.asin,
    ARCCOS: Math.acos,
    ARCTAN: Math.atan,
    HYPSIN: Math.sinh,
    HYPCOS: Math.cosh,
    HYPTAN: Math.tanh,
  }),
);

export function isParameterCard(card: Card): boolean {
  return parameterCode.test(card.code);
}

/** The integer and real parameters of the data part, and the cards that set them. */
export class Parameters extends NameContext {
  private readonly realNames = new NameTable("real parameter");
  private readonly reals = new RealList();

  constructor(
    /** The user's values, by the line of the card whose value each replaces. */
    private readonly replacements: ReadonlyMap<number, number>,
    nameLimit: number,
  ) {
    super(nameLimit);
  }

  real(card: Card, field: 3 | 5): Value {
    const name = this.reference(this.realNames, card, field);
    return () => this.reals.items[name.require()];
  }

  compile(card: Card): Action {
    const value = this.formula(card);
    if (card.code[0] === "I") {
      const target = this.integer(card, card.name(2));
      return () => {
        const result = Math.trunc(value());
        if (!(Math.abs(result) <= largestInteger)) {
          card.fail(`the integer parameter ${quote(card.name(2))} would be ${result}, which is no 32-bit integer`);
        }
        target.value = result + 0; // Adding 0 turns −0 into 0.
      };
    }
    const target = this.reference(this.realNames, card, 2);
    return () => {
      const result = value();
      const index = target.declare();
      if (index === this.reals.length) this.reals.push(result);
      else this.reals.items[index] = result;
    };
  }

  private formula(card: Card): Value {
    const [kind, operation] = card.code;
    if (operation === "E") {
      const value = this.replacements.get(card.line) ?? literal(card);
      return () => value;
    }
    if (operation === "F" || operation === "(") {
      const name = card.name(3);
      const apply = functions.get(name) ?? card.fail(`${quote(name)} is not a function that parameters can use`);
      if (operation === "F") {
        const value = apply(card.number(4));
        return () => value;
      }
      const argument = this.real(card, 5);
      return () => apply(argument());
    }

    const takesIntegers = operation === "I" || (kind === "I" && operation !== "R");
    const operand = (field: 3 | 5): Value => {
      if (!takesIntegers) return this.real(card, field);
      const parameter = this.integer(card, card.name(field));
      return () => parameter.read(card);
    };
    const first = operand(3);
    if ("IR=".includes(operation)) return first;
    if ("ASMD".includes(operation)) {
      const value = literal(card);
      if (operation === "A") return () => first() + value;
      if (operation === "S") return () => value - first();
      return operation === "M" ? () => first() * value : () => value / first();
    }
    const second = operand(5);
    if (operation === "+") return () => first() + second();
    if (operation === "-") return () => first() - second();
    return operation === "*" ? () => first() * second() : () => first() / second();
  }
}

function literal(card: Card): number {
  const value = card.number(4);
  if (card.code[0] === "I" && !Number.isInteger(value)) card.fail(`field 4 must be a whole number, not ${value}`);
  return value;
}
