import { TamisError } from "../../support/errors.js";
import { IntegerList } from "../columns.js";
import { lineError, quote } from "../file-errors.js";
import { formatCount } from "../limits.js";
import { type Cell, type DecimalMark, extentOf, isComment, isMissing, isNumber, isText, type Rows } from "./cells.js";
import { type Layout, sampleRows } from "./layout.js";
import { NumberColumn } from "./number-column.js";
import type { TableSettings } from "./options.js";

/** The rows of a file, and where the table lies among them. */
export interface TableSource {
  readonly fileName: string;
  readonly rows: Rows;
  readonly layout: Layout;
  /** " " for aligned columns. A workbook has none. */
  readonly delimiter?: string;
}

/** Some columns of a table, in the rows where none of them is missing. */
export interface Selection {
  readonly columns: Float64Array[];
  /** The line of the file, or row of the sheet, that each entry came from. */
  readonly lines: Int32Array;
  /** The lines that were left out because a value is missing. */
  readonly missingLines: Int32Array;
  /** All that was skipped or assumed, in sentences that the user must be shown. */
  readonly notes: string[];
}

/** "line 3", or "12 lines (3, 8, …)". */
export function describeLines(lines: ArrayLike<number>): string {
  if (lines.length === 1) return `line ${lines[0]}`;
  const first = Array.from({ length: Math.min(lines.length, 5) }, (_, k) => lines[k]);
  return `${formatCount(lines.length)} lines (${first.join(", ")}${lines.length > first.length ? ", …" : ""})`;
}

const SUMMARY_LABEL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|mean|average|median)\s*:?$/i;

function isSummary([label]: readonly Cell[]): boolean {
  return typeof label === "string" && SUMMARY_LABEL.test(label);
}

/** One pass over the rows, which keeps nothing but the numbers asked for. */
export class SelectionReader {
  private readonly lines = new IntegerList();
  private readonly missing = new IntegerList();
  private readonly remarks = new IntegerList();
  private readonly notes: string[] = [];
  /** A lone text is a footnote if no data follows it, and otherwise this error. */
  private pendingError?: TamisError;
  /** The rows that were read, and are labelled as a total or a mean. */
  private readonly summaries = new IntegerList();

  constructor(
    private readonly source: TableSource,
    private readonly settings: TableSettings,
    private readonly columns: readonly NumberColumn[],
  ) {}

  read(): Selection {
    const { source, lines, missing, remarks, notes } = this;
    source.rows((cells, line) => line <= source.layout.dataAfter || this.addRow(cells, line));
    this.dropClosingSummaries();
    if (remarks.length > 0)
      notes.push(`Skipped ${describeLines(remarks.toArray())} of comment, total or repeated header.`);
    if (missing.length > 0) notes.push(`Left out ${describeLines(missing.toArray())} with a missing value.`);
    if (lines.length === 0) {
      const names = this.columns.map(({ name }) => quote(name)).join(", ");
      throw this.pendingError ?? new TamisError(`${source.fileName}: no row has a number in each of ${names}.`);
    }
    const columns = this.columns.map((column) => column.toArray(this.markOf(column)));
    return { columns, lines: lines.toArray(), missingLines: missing.toArray(), notes };
  }

  private addRow(cells: readonly Cell[], line: number): void {
    const { fileName, layout, delimiter } = this.source;
    const extent = extentOf(cells);
    if (extent === 0) return;
    // In a first column that is not in use, text may be the label of a row, even one whose values are all missing.
    const hasLabels = this.columns.every(({ position }) => position > 0);
    const isLoneText = extent === 1 && layout.width > 1 && (!hasLabels || delimiter === " ") && isText(cells[0]);
    if (isLoneText || this.isRemark(cells) || (!hasLabels && isSummary(cells))) {
      if (!isComment(cells) && isLoneText) {
        this.pendingError ??= lineError(
          fileName,
          line,
          `${quote(String(cells[0]))} interrupts the table. Start a comment with #.`,
        );
      }
      this.remarks.push(line);
      return;
    }
    if (this.pendingError) throw this.pendingError;
    if (delimiter !== undefined && (extent > layout.width || (delimiter === " " && extent < layout.width))) {
      throw lineError(fileName, line, wrongWidth(extent, layout.width, delimiter));
    }
    let isComplete = true;
    for (const column of this.columns) {
      const cell = cells[column.position] ?? "";
      if (!this.isUsersMark(cell) && column.add(cell, line)) continue;
      if (!this.isUsersMark(cell) && !isMissing(cell))
        throw lineError(fileName, line, this.notNumber(String(cell), column));
      isComplete = false;
    }
    (isComplete ? this.lines : this.missing).push(line);
    if (!isComplete) this.truncate(this.lines.length);
    else if (isSummary(cells)) this.summaries.push(line);
  }

  /** Totals at the end are not data. Elsewhere "mean" may be a category, so those rows are only pointed out. */
  private dropClosingSummaries(): void {
    const { lines, notes } = this;
    const summaries = this.summaries.toArray();
    if (summaries.length === lines.length) return;
    let kept = summaries.length;
    for (; kept > 0 && summaries[kept - 1] === lines.items[lines.length - 1]; kept--) lines.length--;
    this.truncate(lines.length);
    const label = "labelled as a total or mean";
    if (kept < summaries.length) notes.push(`Left out ${describeLines(summaries.subarray(kept))} ${label}.`);
    if (kept > 0) notes.push(`Took as data ${describeLines(summaries.subarray(0, kept))} ${label}.`);
  }

  /** A comment, or the header once more. A label such as "#12" beside numbers is neither. */
  private isRemark(cells: readonly Cell[]): boolean {
    if (isComment(cells)) return !this.columns.every(({ position }) => isNumber(cells[position] ?? ""));
    return this.source.layout.header?.cells.every((name, position) => cells[position] === name) ?? false;
  }

  private isUsersMark(cell: Cell): boolean {
    const { missing } = this.settings;
    if (missing === undefined) return false;
    return cell === missing || (missing !== "" && Number(String(cell).replace(",", ".")) === Number(missing));
  }

  private truncate(rowCount: number): void {
    for (const column of this.columns) column.truncate(rowCount);
  }

  private notNumber(text: string, { name }: NumberColumn): string {
    const cause = `${quote(text)} in the column ${quote(name)} is not a number`;
    if (isNumber(text)) return `${cause} with --decimal ${this.settings.decimal}.`;
    if (/\d/.test(text))
      return `${cause}. Save it as a plain one such as -12.5, with no unit, percent sign, brackets or date format.`;
    return `${cause}. If it marks a missing value, give it as --missing; if this is the header, give --header-line.`;
  }

  /** The column's own evidence decides, then that of the other columns. */
  private markOf({ name, evidence, doubts }: NumberColumn): DecimalMark {
    const { fileName, delimiter } = this.source;
    const settle = "Give --decimal point or --decimal comma.";
    if (evidence.point && evidence.comma) {
      const { point, comma } = evidence;
      const cause = `the column ${quote(name)} has a decimal comma in ${quote(comma.text)}`;
      throw lineError(
        fileName,
        comma.line,
        `${cause}, but a point in ${quote(point.text)} on line ${point.line}. Use one.`,
      );
    }
    const doubt = doubts.comma ?? doubts.point;
    if (!doubt || evidence.point) return "point";
    if (evidence.comma) return "comma";
    const others = [...this.columns, ...this.sampleOfAllColumns()];
    const marks = (["point", "comma"] as const).filter((mark) => others.some((other) => other.evidence[mark]));
    if (marks.length === 1) return marks[0];
    // Where decimal commas are the custom, cells are separated by semicolons. Elsewhere 1.234 is what it seems.
    if (marks.length === 0 && !doubts.comma && delimiter !== ";") {
      if (delimiter !== ",")
        this.notes.push(`Read the point in ${quote(doubt.text)} as decimal; --decimal comma makes it thousands.`);
      return "point";
    }
    const cause = `${quote(doubt.text)} in the column ${quote(name)} may have a decimal mark or a thousands separator.`;
    throw lineError(fileName, doubt.line, `${cause} ${settle}`);
  }

  private sampleOfAllColumns(): NumberColumn[] {
    const { rows, layout } = this.source;
    const columns = Array.from({ length: layout.width }, (_, position) => new NumberColumn("", position, "auto"));
    for (const { cells, line } of sampleRows(rows, layout.dataAfter + 1)) {
      for (const column of columns) column.add(cells[column.position] ?? "", line);
    }
    return columns;
  }
}

export function wrongWidth(extent: number, width: number, delimiter: string): string {
  const cause = `the row has ${extent} cell${extent === 1 ? "" : "s"}, and the table ${width} column${width === 1 ? "" : "s"}.`;
  if (extent < width) return `${cause} Between spaces an empty cell cannot be placed: write NA in it.`;
  const advice = delimiter === "," ? "A number with a comma in it needs quotes. " : "";
  return `${cause} ${advice}If the layout was misjudged, give --delimiter or --header-line.`;
}
