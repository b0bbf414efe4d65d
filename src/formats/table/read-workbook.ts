import { unzipSync } from "fflate";
import readSheets from "read-excel-file/universal";
import { TamisError } from "../../support/errors.js";
import { quote } from "../file-errors.js";
import { formatCount } from "../limits.js";
import type { Cell, Rows } from "./cells.js";
import { plainName } from "./column-names.js";
import { findLayout, sampleRows } from "./layout.js";
import type { TableLimits, TableSettings } from "./options.js";
import { noNumbers, Table } from "./table.js";

/** Reads an .xlsx file. A formula gives the value that was saved with it. */
export async function readWorkbook(
  bytes: Uint8Array,
  fileName: string,
  settings: TableSettings,
  limits: TableLimits,
): Promise<Table> {
  let sheets: { sheet: string; data: unknown[][] }[];
  try {
    checkSize(bytes, fileName, limits);
    sheets = await readSheets(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof TamisError) throw error;
    throw new TamisError(`${fileName}: this is not a readable .xlsx workbook. Save it again as .xlsx or CSV.`, {
      cause: error,
    });
  }
  const { sheet: wanted, headerLine } = settings;
  const list = (some: readonly { sheet: string }[]): string => some.map(({ sheet }) => quote(sheet)).join(", ");
  if (wanted !== undefined) {
    const chosen = sheets.find(({ sheet }) => plainName(sheet) === plainName(wanted)) ?? sheets[Number(wanted) - 1];
    if (!chosen)
      throw new TamisError(`${fileName}: there is no sheet ${quote(wanted)}. The sheets are ${list(sheets)}.`);
    sheets = [chosen];
  }
  const tables = sheets.flatMap(({ sheet, data }) => {
    const rows: Rows = (visit) => data.some((row, index) => visit(row.map(toCell), index + 1) === false);
    const layout = findLayout(sampleRows(rows, headerLine), headerLine);
    return layout ? [{ sheet, fileName: `${fileName}, sheet ${quote(sheet)}`, rows, layout }] : [];
  });
  if (tables.length === 0) throw noNumbers(fileName, headerLine);
  if (tables.length > 1)
    throw new TamisError(`${fileName}: the sheets ${list(tables)} all hold numbers. Pick one with --sheet.`);
  return new Table(tables[0], settings, limits);
}

function toCell(value: unknown): Cell {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  return value instanceof Date ? (value.toJSON() ?? "a date") : String(value ?? "").trim();
}

/** A small file can unpack to gigabytes, or name one far cell, for which the reader would fill the whole rectangle. */
function checkSize(bytes: Uint8Array, fileName: string, limits: TableLimits): void {
  let unpacked = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (/\.xml(\.rels)?$/.test(name)) unpacked += originalSize;
      return false;
    },
  });
  if (unpacked > limits.bytes) {
    throw new TamisError(
      `${fileName}: it unpacks to more than ${formatCount(limits.bytes)} bytes. Save the table as CSV.`,
    );
  }
  let cells = 0;
  for (const part of Object.values(unzipSync(bytes, { filter: ({ name }) => name.endsWith(".xml") }))) {
    let [rows, columns] = [0, 1];
    for (const [, letters, digits] of new TextDecoder().decode(part).matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)["']/g)) {
      rows = Math.max(rows, Number(digits));
      let column = 0;
      for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
      columns = Math.max(columns, column);
    }
    cells += rows * columns;
    if (cells > limits.workbookCells || rows > limits.lines) {
      throw new TamisError(
        `${fileName}: the sheets span more than ${formatCount(limits.workbookCells)} cells. Save the table as CSV.`,
      );
    }
  }
}
