import { type Fail, quote } from "../file-errors.js";
import { functionSections, sectionOfHeader } from "./sections.js";

const headers = [...sectionOfHeader.keys(), ...functionSections, "ENDATA", "FREE FORMAT", "FIXED FORMAT"];
const fieldStart = [1, 4, 14, 24, 39, 49];
const fieldWidth = [2, 10, 10, 12, 10, 12];
const expressionWidth = 41;
const longestLine = 160;

/**
 * The fixed-format cards that a free-format line stands for (section 5 of the SIF report). Blanks separate strings,
 * "_" is an empty string, ";" starts a card and "$" a comment.
 */
export function expandFreeFormat(line: string, inFunctionPart: boolean, fail: Fail): string[] {
  const [content] = line.split("$", 1);
  if (content.trimEnd().length > longestLine) fail(`a free-format line may have at most ${longestLine} characters`);
  const cards = content.split(";").map((card) => card.trim());
  const fixed = cards.filter((card) => card !== "").map((card) => layOut(card, inFunctionPart, fail));
  if (fixed.length > 0 && line.includes("$-PARAMETER")) fixed.push(`${fixed.pop()?.padEnd(65)}$-PARAMETER`);
  return fixed;
}

function layOut(card: string, inFunctionPart: boolean, fail: Fail): string {
  const header = headers.find((name) => card === name || card.startsWith(`${name} `));
  if (header !== undefined) return header;

  const strings = card.match(/_|[^\s_]+/g) ?? [];
  const hasExpression = inFunctionPart && strings[0] !== "R";
  if (strings.length > (hasExpression ? 4 : 6)) fail(`the card ${quote(card)} has too many fields`);
  let text = " ";
  strings.forEach((string, field) => {
    // Departure: the report drops what does not fit, which would silently change a number.
    const width = hasExpression && field === 3 ? expressionWidth : fieldWidth[field];
    if (string.length > width) fail(`${quote(string)} is longer than the ${width} characters of its field`);
    if (string !== "_") text = text.padEnd(fieldStart[field]) + string;
  });
  return text;
}
