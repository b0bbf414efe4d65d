import { pastLimit, type ReadLimits } from "../limits.js";
import { type Card, CardReader } from "./cards.js";
import { walkDataPart } from "./data-part.js";
import { LoopRunner } from "./loops.js";
import type { IntegerParameter } from "./name-reference.js";
import { NameTable } from "./name-table.js";
import { isParameterCard, type Parameters } from "./parameters.js";

/** About how many times as long as an integer card it takes to set a real, and a new entry of an array. */
const WORK_OF_KIND: Readonly<Record<string, number>> = { I: 1, R: 4, A: 40 };

/**
 * Runs only the cards that can steer a loop, which is quick and stores next to nothing. A file whose loops would do
 * too much, or declare too many variables, is thus refused before any of that work is done.
 */
export function rehearseLoops(text: string, fileName: string, parameters: Parameters, limits: ReadLimits): void {
  const loops = new LoopRunner(parameters, limits);
  const lastConversion = lineOfLastConversion(text);
  const noNames = new NameTable("variable");
  const ranges = new Map<string, IndexRange>();
  let variables = 0;
  const countVariables = (card: Card): void => {
    const { stem, indices } = parameters.reference(noNames, card, 2);
    const key = `${indices.length} ${stem}`;
    const range = ranges.get(key) ?? new IndexRange();
    if (ranges.size < limits.sifNames) ranges.set(key, range);
    // Without a record of its stem, a card cannot tell whether its names are new.
    const isCounted = ranges.has(key);
    loops.add(card, () => {
      if (isCounted && range.widen(indices) && ++variables > limits.variables)
        card.fail(pastLimit("the file declares", limits.variables, "variables"));
    });
  };
  walkDataPart(new CardReader(text, fileName), loops, (card, section) => {
    const isArrayCard = card.code === "X" || card.code === "Z";
    if (section === "variables" && isArrayCard && card.name(3) !== "'MARKER'") return countVariables(card);
    const isInReach = (loops.openedAt ?? card.line) <= lastConversion;
    if (!isParameterCard(card) || (card.code[0] !== "I" && !isInReach)) return loops.add(card, undefined);
    loops.add(card, parameters.compile(card), WORK_OF_KIND[card.code[0]]);
  });
}

/** Only an IR card lets a real parameter reach a loop, so the reals that are set after the last one do not matter. */
function lineOfLastConversion(text: string): number {
  if (text.includes("\nFREE FORMAT")) return Infinity;
  const last = text.lastIndexOf("\n IR");
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at <= last; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** The first and last, in dictionary order, of the indices that an array has had. One outside them is surely new. */
class IndexRange {
  private first: number[] | undefined;
  private last: number[] = [];

  /** Takes in the indices' present values, and says whether they lay outside. */
  widen(indices: readonly IntegerParameter[]): boolean {
    if (this.first === undefined) {
      this.first = indices.map(({ value }) => value);
      this.last = [...this.first];
      return true;
    }
    const end = compare(indices, this.last) > 0 ? this.last : compare(indices, this.first) < 0 ? this.first : undefined;
    if (end === undefined) return false;
    for (let k = 0; k < indices.length; k++) end[k] = indices[k].value;
    return true;
  }
}

function compare(indices: readonly IntegerParameter[], values: readonly number[]): number {
  for (let k = 0; k < indices.length; k++) if (indices[k].value !== values[k]) return indices[k].value - values[k];
  return 0;
}
