import Papa from "papaparse";
import { lineError } from "../file-errors.js";
import type { Rows } from "./cells.js";

/** Papaparse searches all that is left of its input after each quoted cell. Short pieces keep the time linear. */
const PIECE_LENGTH = 2 ** 15;
/** A quote that is still open after so many characters counts as never closed. */
const LONGEST_PIECE = 2 ** 21;

/** The rows of delimited text. When `isStrict`, a quote that is misplaced or left open is an error. */
export function delimitedRows(text: string, delimiter: string, fileName: string, isStrict: boolean): Rows {
  const hasQuotes = text.includes('"');
  return (visit) => {
    let line = 1;
    /** Visits the whole rows of a piece. Returns where the first row that it cuts short begins, or else `end` + 1. */
    const readPiece = (start: number, end: number, mayGrow: boolean): number => {
      let rowStart = start;
      let next = end + 1;
      Papa.parse<string[]>(text.slice(start, end), {
        delimiter,
        newline: "\n",
        fastMode: false,
        step({ data: cells, errors, meta }, parser) {
          if (mayGrow && errors.some(({ code }) => code === "MissingQuotes")) {
            next = rowStart;
            return;
          }
          if (isStrict && errors.length > 0) {
            throw lineError(fileName, line, "a quote is misplaced or never closed, so the rows cannot be told apart.");
          }
          rowStart = start + meta.cursor;
          const first = line++;
          for (let k = 0; k < cells.length; k++) {
            if (hasQuotes && cells[k].includes("\n")) line += cells[k].split("\n").length - 1;
            cells[k] = hasQuotes ? unquoted(cells[k].trim()) : cells[k].trim();
          }
          if (visit(cells, first) !== false) return;
          next = text.length;
          parser.abort();
        },
      });
      return next;
    };
    for (let start = 0, length = PIECE_LENGTH; start < text.length; ) {
      // Files that were joined have a byte-order mark inside. The parser would drop it, and miscount from there.
      if (text[start] === "\ufeff") start++;
      const found = text.indexOf("\n", start + length);
      const next = readPiece(start, found < 0 ? text.length : found, found >= 0 && length < LONGEST_PIECE);
      length = next === start ? 2 * length : PIECE_LENGTH;
      start = next;
    }
  };
}

/** Takes off the quotes that a space before them hid from the parser, and those of Excel's ="…". */
function unquoted(cell: string): string {
  return cell.endsWith('"') ? (/^=?"([^"]*)"$/.exec(cell)?.[1].trim() ?? cell) : cell;
}

/** A cell ends at any space; or else only at a tab or two spaces, so that it may hold several words. */
const SPACINGS = [/"[^"]*"|\S+/g, /"[^"]*"|[^ \t]+(?: [^ \t]+)*/g] as const;

/** The rows of columns aligned with spaces. A line is split the other way when only that gives it `width` cells. */
export function alignedRows(text: string, spacing: 0 | 1, width?: number): Rows {
  return (visit) => {
    for (let start = 0, line = 1; start < text.length; line++) {
      const found = text.indexOf("\n", start);
      const end = found < 0 ? text.length : found;
      // The mark of a comment stays with the first word, since "# x y" is a usual header.
      const content = text.slice(start, end).trim().replace(/^#\s+/, "#");
      let cells: string[] = content.match(SPACINGS[spacing]) ?? [];
      if (width !== undefined && cells.length !== width) {
        const others = content.match(SPACINGS[1 - spacing]);
        if (others?.length === width) cells = others;
      }
      if (visit(cells.map(unquoted), line) === false) return;
      start = end + 1;
    }
  };
}
