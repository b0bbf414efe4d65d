import { TamisError } from "../../support/errors.js";
import { decodeText, utf16Encoding } from "../decode-text.js";
import { lineError } from "../file-errors.js";
import { formatCount } from "../limits.js";
import type { Rows } from "./cells.js";
import { findLayout, type Layout, sampleRows, usualWidth } from "./layout.js";
import type { TableLimits, TableSettings } from "./options.js";
import { noNumbers, Table } from "./table.js";
import { alignedRows, delimitedRows } from "./text-rows.js";

/** In order of preference: the later ones are the more likely to occur inside cells. */
const DELIMITERS = { tab: "\t", semicolon: ";", pipe: "|", comma: ",", space: " " } as const;
/** Stands for the delimiter of a table with one column. No text holds it. */
const NO_DELIMITER = "\0";
/** The characters that are searched for the header, beyond those of the lines skipped by `headerLine`. */
const SAMPLE_LENGTH = 2 ** 18;

interface Reading {
  readonly delimiter: string;
  readonly layout: Layout;
  readonly rows: Rows;
}

export function readTextTable(
  source: string | Uint8Array,
  fileName: string,
  settings: TableSettings,
  limits: TableLimits,
): Table {
  if (typeof source !== "string") checkLineFeeds(source, fileName, limits);
  const decoded = decodeText(source, fileName, limits.bytes);
  // Old programs end a file with Ctrl-Z.
  const whole = decoded.endsWith("\x1a") ? decoded.slice(0, -1) : decoded;
  if (!/\S/.test(whole)) throw new TamisError(`${fileName}: the file is empty.`);
  if (whole.includes("\0")) {
    throw new TamisError(`${fileName}: it holds a zero byte, so it is not text. Save the table as CSV or .xlsx.`);
  }
  const sampleEnd = checkLines(whole, fileName, limits, settings.headerLine);
  const declaration = /^"?sep=([^\n"])"?[ ,;\t]*(?=\n)/i.exec(whole);
  const text = declaration ? whole.slice(declaration[0].length) : whole;
  const given = settings.delimiter === "auto" ? declaration?.[1] : DELIMITERS[settings.delimiter];
  const sample = text.slice(0, sampleEnd - (whole.length - text.length));
  const readings = (given ? [given] : [...Object.values(DELIMITERS), NO_DELIMITER])
    .filter((delimiter) => given || delimiter === NO_DELIMITER || delimiter === " " || sample.includes(delimiter))
    .flatMap((delimiter) => readingsWith(delimiter, text, sample, fileName, settings.headerLine))
    .filter(({ delimiter, layout }) => given || delimiter === NO_DELIMITER || layout.width > 1);
  if (readings.length === 0) throw noNumbers(fileName, settings.headerLine);
  const merit = ({ layout }: Reading): number => layout.clarity + (layout.header ? 0.75 : 0);
  const { delimiter, layout, rows } = readings.reduce((best, next) => (merit(next) > merit(best) ? next : best));
  return new Table({ fileName, rows, layout, delimiter }, settings, limits);
}

function readingsWith(
  delimiter: string,
  text: string,
  sample: string,
  fileName: string,
  headerLine: number,
): Reading[] {
  const read = (sampled: Rows, rows: Rows): Reading[] => {
    const layout = findLayout(sampleRows(sampled, headerLine), headerLine);
    return layout ? [{ delimiter, layout, rows }] : [];
  };
  if (delimiter !== " ") {
    return read(delimitedRows(sample, delimiter, fileName, false), delimitedRows(text, delimiter, fileName, true));
  }
  return ([1, 0] as const).flatMap((spacing) => {
    const width = usualWidth(sampleRows(alignedRows(sample, spacing), headerLine + 1));
    return read(alignedRows(sample, spacing, width), alignedRows(text, spacing, width));
  });
}

function tooManyLines(fileName: string, { lines }: TableLimits): TamisError {
  return lineError(fileName, lines + 1, `the limit is ${formatCount(lines)} lines.`);
}

/** Spares the decoding of a file that plainly has too many lines. */
function checkLineFeeds(bytes: Uint8Array, fileName: string, limits: TableLimits): void {
  if (bytes.length <= limits.lines) return;
  const encoding = utf16Encoding(bytes);
  const step = encoding === undefined ? 1 : 2;
  let lineFeeds = 0;
  for (let at = encoding === "utf-16be" ? 1 : 0; at < bytes.length; at += step) {
    if (bytes[at] !== 10 || (step === 2 && bytes[at ^ 1] !== 0)) continue;
    if (++lineFeeds > limits.lines) throw tooManyLines(fileName, limits);
  }
}

/** Applies the limits on lines before any is split, and returns the end of the last line to be sampled. */
function checkLines(text: string, fileName: string, limits: TableLimits, headerLine: number): number {
  let [sampleStart, sampleEnd] = [0, 0];
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (line > limits.lines) throw tooManyLines(fileName, limits);
    if (end - start > limits.lineLength) {
      throw lineError(fileName, line, `the line is longer than ${formatCount(limits.lineLength)} characters.`);
    }
    if (line <= Math.max(headerLine, 1)) sampleStart = end;
    if (start <= sampleStart + SAMPLE_LENGTH) sampleEnd = end;
    start = end;
  }
  return sampleEnd;
}
