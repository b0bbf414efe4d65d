import { TamisError } from "../../support/errors.js";
import { suggest } from "../../support/spelling.js";
import { lineError, quote } from "../file-errors.js";
import { formatCount } from "../limits.js";
import { type Cell, extentOf, isComment, isText } from "./cells.js";
import { matchingColumns } from "./column-names.js";
import { NumberColumn } from "./number-column.js";
import type { TableLimits, TableSettings } from "./options.js";
import { describeLines, type Selection, SelectionReader, type TableSource, wrongWidth } from "./selection.js";

/** A table whose header has been found. Its cells are read only when asked for, so other columns may hold anything. */
export class Table {
  /** A column that the header leaves blank is "column3", counting from 1. */
  readonly columnNames: readonly string[];
  private readonly notes: string[] = [];

  constructor(
    private readonly source: TableSource,
    private readonly settings: TableSettings,
    limits: TableLimits,
  ) {
    const { fileName, layout, delimiter } = source;
    const { header, above, skipped, width } = layout;
    if (width > limits.columns) {
      throw new TamisError(
        `${fileName}: there are ${formatCount(width)} columns, and the limit is ${formatCount(limits.columns)}.`,
      );
    }
    if (!header && settings.headerLine > 0)
      throw lineError(fileName, settings.headerLine, "the --header-line is blank.");
    const isShortHeader = above && !isComment(above.cells) && above.cells.filter(isText).length > 1;
    if (!header && isShortHeader && settings.headerLine < 0 && delimiter !== " " && delimiter !== undefined) {
      throw lineError(fileName, layout.dataAfter + 1, wrongWidth(width, extentOf(above.cells), delimiter));
    }
    this.columnNames = Array.from({ length: width }, (_, k) => nameOf(header?.cells[k] ?? "", k) || `column${k + 1}`);
    if (skipped.length > 0) this.notes.push(`Skipped ${describeLines(skipped)} above the data.`);
    if (!header && settings.headerLine < 0)
      this.notes.push("Found no header, so the columns are column1, column2 and so on.");
  }

  /** The numbers in these columns. Names match in spite of letter case and spacing. */
  select(names: readonly string[]): Selection {
    const { source, settings } = this;
    const columns = names.map((name) => new NumberColumn(name, this.positionOf(name), settings.decimal));
    const selection = new SelectionReader(source, settings, columns).read();
    return { ...selection, notes: [...this.notes, ...new Set(selection.notes)] };
  }

  private positionOf(name: string): number {
    const { columnNames, source } = this;
    const matches = matchingColumns(columnNames, name);
    if (matches.length === 1) return matches[0];
    const cause =
      matches.length > 1
        ? `the columns ${matches.map((position) => position + 1).join(" and ")} are each named ${quote(name)}. Rename one.`
        : `there is no column ${quote(name)}. ${suggest(name, columnNames)} If the header was missed, give --header-line.`;
    throw new TamisError(`${source.fileName}: ${cause}`);
  }
}

function nameOf(cell: Cell, position: number): string {
  const text = String(cell)
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/[\s\p{Cc}]+/gu, " ");
  return (position === 0 ? text.replace(/^#(?=.)/, "") : text).trim().normalize();
}

export function noNumbers(fileName: string, headerLine: number): TamisError {
  const place = headerLine > 0 ? `below line ${headerLine}` : "near the start";
  return new TamisError(
    `${fileName}: no column of numbers was found ${place}. --header-line and --delimiter say where to look.`,
  );
}
