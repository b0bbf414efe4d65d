import { TamisError } from "../../support/errors.js";
import { quote } from "../file-errors.js";
import { pastLimit } from "../limits.js";
import { Card, CardReader } from "./cards.js";

/**
 * Matches the user's parameters with the file's `$-PARAMETER` cards, and returns their values by line.
 * Where only commented-out alternatives carry the mark, the first card that sets the name is the one replaced.
 */
export function matchSettings(
  text: string,
  fileName: string,
  values: Record<string, number>,
  limit: number,
): Map<number, number> {
  const replacements = new Map<number, number>();
  if (Object.keys(values).length === 0) return replacements;

  const settings = findSettings(text, fileName, limit);
  for (const [name, value] of Object.entries(values)) {
    const cards = settings.get(name);
    if (cards === undefined) {
      const known = [...settings].map(([other, [card]]) => `${other}=${card.number(4)}`).join(", ");
      const offer = known === "" ? "The file has no parameters." : `The file's parameters are ${known}.`;
      throw new TamisError(`${fileName}: there is no parameter ${quote(name)}. ${offer}`);
    }
    for (const card of cards) {
      const isInteger = card.code === "IE";
      if (!(isInteger ? Number.isInteger(value) : Number.isFinite(value))) {
        card.fail(`the parameter ${quote(name)} must be a ${isInteger ? "whole" : "finite"} number, not ${value}`);
      }
      replacements.set(card.line, value);
    }
  }
  return replacements;
}

function findSettings(text: string, fileName: string, limit: number): Map<string, Card[]> {
  const alternatives = new Set<string>();
  for (const [line] of text.matchAll(/^\*[IR]E .{0,60}\$-PARAMETER/gm)) {
    if (alternatives.size < limit) alternatives.add(new Card(line, 0, fileName).name(2));
  }

  const marked = new Map<string, Card[]>();
  const unmarked = new Map<string, Card[]>();
  let markedCards = 0;
  const reader = new CardReader(text, fileName);
  for (let card = reader.nextInPart(); card.header !== "ENDATA"; card = reader.nextInPart()) {
    if (card.header !== undefined || (card.code !== "IE" && card.code !== "RE")) continue;
    const name = card.name(2);
    if (card.isSetting) {
      if (++markedCards > limit) card.fail(pastLimit("the file marks", limit, "parameters"));
      if (!marked.has(name)) marked.set(name, []);
      marked.get(name)?.push(card);
    } else if (alternatives.has(name) && !unmarked.has(name)) {
      unmarked.set(name, [card]);
    }
  }
  return new Map([...unmarked, ...marked]);
}
