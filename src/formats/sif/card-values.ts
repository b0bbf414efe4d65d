import { quote } from "../file-errors.js";
import type { Card } from "./cards.js";
import type { Action, Parameters, Value } from "./parameters.js";
import type { SifData } from "./problem-data.js";

export const defaultMark = "'DEFAULT'";

/** What the cards of the data part read and write. */
export interface DataContext {
  readonly data: SifData;
  readonly parameters: Parameters;
}

/** A card's code without the X or Z that makes its names arrays. */
export function plainCode({ code }: Card): string {
  return code[0] === "X" || code[0] === "Z" ? code.slice(1) : code;
}

export function unknownCode(card: Card): never {
  return card.fail(`${quote(card.code)} in columns 2 and 3 is not a code of this section`);
}

/** The number in field 4, or on a Z card the real parameter named in field 5. */
export function firstValue(parameters: Parameters, card: Card, whenBlank = 0): Value {
  if (card.code[0] !== "Z") {
    const value = card.number(4, whenBlank);
    return () => value;
  }
  const read = parameters.real(card, 5);
  return () => {
    const value = read();
    if (Number.isNaN(value)) card.fail(`the real parameter ${quote(card.name(5))} is not a number`);
    return value;
  };
}

/** One action for the (name, value) pairs of a card, of which there are up to two. */
export function forPairs(
  parameters: Parameters,
  card: Card,
  compile: (nameField: 3 | 5, value: Value) => Action | undefined,
  whenBlank = 0,
): Action | undefined {
  const first = card.name(3) === "" ? undefined : compile(3, firstValue(parameters, card, whenBlank));
  if (card.code[0] === "Z" || card.name(5) === "") return first;
  const value = card.number(6, whenBlank);
  const second = compile(5, () => value);
  if (first === undefined || second === undefined) return first ?? second;
  return () => {
    first();
    second();
  };
}
