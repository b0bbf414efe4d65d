import Papa from "papaparse";

export interface CsvColumn {
  readonly name: string;
  readonly values: ArrayLike<number | string>;
}

/** What makes a spreadsheet run a cell, even after spaces or in full-width form. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const ROWS_PER_PIECE = 10_000;

/**
 * The columns as CSV, in pieces to be written one after another. Numbers keep every digit, and one that is not finite
 * is an empty cell. Text that a spreadsheet would run gets a leading apostrophe.
 */
export function* writeCsv(columns: readonly CsvColumn[]): Generator<string> {
  yield format([columns.map(({ name }) => name)]);
  const rowCount = columns.reduce((most, { values }) => Math.max(most, values.length), 0);
  for (let first = 0; first < rowCount; first += ROWS_PER_PIECE) {
    const length = Math.min(ROWS_PER_PIECE, rowCount - first);
    yield format(Array.from({ length }, (_, k) => columns.map(({ values }) => values[first + k])));
  }
}

function format(rows: (number | string)[][]): string {
  const text = Papa.unparse(
    rows.map((row) => row.map(toCell)),
    { newline: "\n", escapeFormulae: FORMULA_START },
  );
  return `${text}\n`;
}

/** A spreadsheet set to split at semicolons or tabs starts a new cell after one, whatever the quotes around it. */
function toCell(value: number | string): number | string {
  if (typeof value === "string") return value.replace(/([;\t\r\n][ "]*)(?=[=+\-@＝＋－＠])/g, "$1'");
  return Number.isFinite(value) ? value : "";
}
