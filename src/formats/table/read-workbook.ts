import readSheets from "read-excel-file/universal";
import { TamisError } from "../../support/errors.js";
import { quote } from "../file-errors.js";
import type { Cell, Rows } from "./cells.js";
import { plainName } from "./column-names.js";
import { findLayout, sampleRows } from "./layout.js";
import type { TableLimits, TableSettings } from "./options.js";
import { noNumbers, Table } from "./table.js";
import { checkWorkbookSize } from "./workbook-size.js";

/** Reads an .xlsx file. A formula gives the value that was saved with it. */
export async function readWorkbook(
  bytes: Uint8Array,
  fileName: string,
  settings: TableSettings,
  limits: TableLimits,
): Promise<Table> {
  let sheets: { sheet: string; data: unknown[][] }[];
  try {
    checkWorkbookSize(bytes, fileName, limits);
    sheets = await readSheets(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof TamisError) throw error;
    // The library takes a stack frame for every few milliseconds of parsing, so a slow machine can run out of them.
    if (error instanceof RangeError && /call stack|allocation failed/.test(error.message)) {
      throw new TamisError(`${fileName}: the workbook is too large to read here. Save the table as CSV.`, {
        cause: error,
      });
    }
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
