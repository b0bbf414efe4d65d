import { type Cell, extentOf, isComment, isMissing, isNumber, isText, type Rows } from "./cells.js";

export interface SampledRow {
  readonly cells: readonly Cell[];
  readonly line: number;
}

/** Where a table lies among the rows of a file. */
export interface Layout {
  readonly header: SampledRow | undefined;
  /** The last row above the data that is not blank. */
  readonly above: SampledRow | undefined;
  /** The line after which every row is data. */
  readonly dataAfter: number;
  /** The lines up to that one which hold something and are not the header. */
  readonly skipped: readonly number[];
  readonly width: number;
  /** Of the cells of data that hold a digit, the share that are numbers. A wrong delimiter lowers it. */
  readonly clarity: number;
}

const SAMPLE_ROWS = 300;
const SAMPLE_CELLS = 50_000;

/** The first rows that are not blank, counting from `fromLine`. */
export function sampleRows(rows: Rows, fromLine: number): SampledRow[] {
  const sample: SampledRow[] = [];
  let cellCount = 0;
  rows((cells, line) => {
    if (line < fromLine || extentOf(cells) === 0) return true;
    cellCount += cells.length;
    return sample.push({ cells, line }) < SAMPLE_ROWS && (cellCount < SAMPLE_CELLS || sample.length < 10);
  });
  return sample;
}

/** The commonest width of the rows that hold numbers. A tie goes to the wider. */
export function usualWidth(sample: readonly SampledRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of sample.filter(holdsNumbers))
    counts.set(extentOf(cells), (counts.get(extentOf(cells)) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function holdsNumbers({ cells }: SampledRow): boolean {
  return !isComment(cells) && cells.some(isNumber);
}

/**
 * Finds the header: the last row above the first row of numbers that names every column of numbers. `headerLine` is
 * the user's choice, 0 for no header, or −1. Returns undefined if there are no numbers.
 */
export function findLayout(sample: readonly SampledRow[], headerLine: number): Layout | undefined {
  const numeric = numericColumns(sample.filter(({ line }) => line > headerLine));
  if (numeric.length === 0) return undefined;
  const width = usualWidth(sample.filter(({ line }) => line > headerLine));
  let first = sample.findIndex((row) => row.line > headerLine && isData(row, numeric));
  // A line such as "2024" or "Run,7" may precede the header. It is told from data by being narrower.
  while (first >= 0 && headerLine < 0 && extentOf(sample[first].cells) < width) {
    const next = sample.findIndex((row, index) => index > first && isData(row, numeric));
    if (next < 0 || !findHeader(sample.slice(first + 1, next), numeric)) break;
    first = next;
  }
  if (first < 0) return undefined;
  const before = sample.slice(0, first);
  const header = headerLine < 0 ? findHeader(before, numeric) : before.find(({ line }) => line === headerLine);
  const units = header && before[before.indexOf(header) + 1];
  const isDecoration = units !== undefined && (isUnits(units) || isRule(units));
  const dataAfter = (isDecoration ? units.line : header?.line) ?? sample[first].line - 1;
  const data = sample.slice(first).filter(({ cells }) => !isComment(cells));
  const digitCells = data.flatMap(({ cells }) => cells.filter((cell) => /\d/.test(String(cell))));
  return {
    header,
    above: before.at(-1),
    dataAfter,
    skipped: before.filter((row) => row !== header && row.line <= dataAfter).map(({ line }) => line),
    width: header ? Math.max(extentOf(header.cells), Math.min(header.cells.length, width)) : width,
    clarity: digitCells.filter(isNumber).length / Math.max(1, digitCells.length),
  };
}

/** The columns in which, among the rows that hold numbers, numbers outnumber text. */
function numericColumns(sample: readonly SampledRow[]): number[] {
  const rows = sample.filter(holdsNumbers);
  const balance = new Array<number>(usualWidth(sample)).fill(0);
  for (const { cells } of rows) {
    for (let k = 0; k < Math.min(cells.length, balance.length); k++) {
      if (!isMissing(cells[k])) balance[k] += isNumber(cells[k]) ? 1 : -1;
    }
  }
  return balance.flatMap((surplus, column) => (surplus > 0 ? [column] : []));
}

function isData(row: SampledRow, numeric: readonly number[]): boolean {
  return holdsNumbers(row) && !numeric.some((column) => isText(row.cells[column]));
}

function findHeader(rows: readonly SampledRow[], numeric: readonly number[]): SampledRow | undefined {
  // Data frames are saved with their index in a first column that has no name.
  const named = numeric.length > 1 && numeric[0] === 0 ? numeric.slice(1) : numeric;
  const candidates = rows.filter(
    (row) => row.cells.some(isText) && !isRule(row) && named.every((column) => (row.cells[column] ?? "") !== ""),
  );
  const plain = candidates.filter((row) => !isUnits(row) && !row.cells.some(isNumber));
  const notComments = plain.filter((row) => !isComment(row.cells));
  // Where only some columns are named, the fullest row of text will do.
  const partial = rows.filter(
    (row) => row.cells.filter(isText).length > 1 && row.cells.length > named[named.length - 1],
  );
  return notComments.at(-1) ?? plain.at(-1) ?? candidates.at(-1) ?? partial.at(-1);
}

const UNIT =
  /^(?:[([].*[)\]]|[-%‰$€£]|°.?|deg|min|h|[kMGcmµμun]?(?:[sgmlLAVWJNKΩ]|mol|Hz|Pa|bar)(?:\^?[23²³])?(?:\/\S+)?)$/;

/** A row such as "s, m/s" or "(days), [mg]". It is taken as the header only when no other row could be. */
function isUnits({ cells }: SampledRow): boolean {
  return cells.some(isText) && cells.every((cell) => cell === "" || UNIT.test(String(cell)));
}

/** A line drawn under a header. */
function isRule({ cells }: SampledRow): boolean {
  return cells.every((cell) => /^(?:[-=_:+]{3,})?$/.test(String(cell)));
}
