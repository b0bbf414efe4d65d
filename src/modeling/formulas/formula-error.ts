import { TamisError } from "../../support/errors.js";

/** The characters of a text from `start` up to, but not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Lines and columns count from 1, offsets from 0, all in UTF-16 code units. */
export interface TextPosition {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

/** Text that holds formulas, and what messages call it. */
export interface FormulaSource {
  readonly text: string;
  readonly name: string;
}

/** A mistake in a formula, with the range that an editor should mark. */
export class FormulaError extends TamisError {
  readonly start: TextPosition;
  readonly end: TextPosition;

  constructor(
    { text, name }: FormulaSource,
    span: Span,
    /** The message without the place. */
    readonly reason: string,
  ) {
    const start = positionOf(text, span.start);
    super(`${name}, line ${start.line}, column ${start.column}: ${reason}\n${excerpt(text, start, span.end)}`);
    this.start = start;
    this.end = positionOf(text, Math.max(span.start, span.end));
  }
}

function positionOf(text: string, wanted: number): TextPosition {
  const offset = Math.min(wanted, text.length);
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { offset, line: lines.length, column: lines[lines.length - 1].length + 1 };
}

const EXCERPT_REACH = 50;

/** The surroundings of the mistake, with carets beneath it. */
function excerpt(text: string, { offset, column }: TextPosition, end: number): string {
  const before = Math.min(column - 1, EXCERPT_REACH);
  const [line] = text.slice(offset - before, offset + EXCERPT_REACH).split(/[\r\n]/);
  const carets = "^".repeat(Math.max(1, Math.min(end - offset, line.length - before)));
  return `  ${line.replace(/\p{Cc}/gu, " ")}\n  ${" ".repeat(before)}${carets}`;
}
