import { FormulaError } from "../../modeling/formulas/formula-error.js";

const START_LINE = /^([ \t]*start[ \t]+)(["\p{L}_][^#\n]*)/gmu;
const GUESS =
  /\s*(?:"([^"]*)"|([\p{L}_][\p{L}\p{M}\d_.]*))\s*=\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*(?:,\s*|$)/iuy;

/** Takes the lines `start a = 1, b = 2` out of a fit's text. Blanks replace them, so that the rest keeps its place. */
export function splitFitText(text: string): { formula: string; start: Record<string, number> } {
  const start = new Map<string, number>();
  const formula = text.replace(START_LINE, (line, keyword: string, guesses: string, offset: number) => {
    const guess = new RegExp(GUESS);
    while (guess.lastIndex < guesses.length) {
      const span = { start: offset + keyword.length + guess.lastIndex, end: offset + line.length };
      const [, quoted, plain, value] = guess.exec(guesses) ?? [];
      if (!Number.isFinite(Number(value))) {
        throw new FormulaError(
          { text, name: "formula" },
          span,
          'first guesses are numbers, as in "start a = 1, b = -0.5".',
        );
      }
      start.set(quoted ?? plain, Number(value));
    }
    return " ".repeat(line.length);
  });
  return { formula, start: Object.fromEntries(start) };
}

/** A straight line through the first two of these columns, to be edited into something better. */
export function firstFormula(columns: readonly string[]): string {
  const spelt = columns.map((name) => {
    const mark = /^[a-z_]\w*$/i.test(name) ? "" : (['"', "'"].find((quote) => !name.includes(quote)) ?? "`");
    return mark + name + mark;
  });
  const isFree = (name: string): boolean => !columns.some((column) => column.toLowerCase() === name);
  const [a = "intercept", b = "slope"] = [..."abcdpq"].filter(isFree);
  return `# Columns of numbers: ${spelt.slice(0, 40).join(", ")}
# Any other name is a parameter to fit.
${spelt.length > 1 ? `${spelt[1]} = ${a} + ${b} * ${spelt[0]}` : `${spelt[0]} = ${a}`}
`;
}
