import { TamisError } from "../../support/errors.js";
import { resolveOptions } from "../../support/option-schema.js";
import { checkSource } from "../file-errors.js";
import { TABLE_LIMITS, TABLE_OPTIONS, type TableOptions } from "./options.js";
import { readTextTable } from "./read-text-table.js";
import type { Table } from "./table.js";

const ZIP_SIGNATURE = [0x50, 0x4b, 0x03, 0x04];
/** That of .xls files, and of workbooks with a password. */
const COMPOUND_FILE_SIGNATURE = [0xd0, 0xcf, 0x11, 0xe0];

/** Reads delimited text, aligned columns or an .xlsx workbook. The contents decide which, and never the name. */
export async function readTable(source: string | Uint8Array, options: TableOptions = {}): Promise<Table> {
  const { fileName = "table", limits: givenLimits, ...choices } = options;
  const settings = resolveOptions(TABLE_OPTIONS, choices, "options");
  const limits = { ...TABLE_LIMITS, ...givenLimits };
  checkSource(source, fileName, limits.bytes);
  if (typeof source !== "string") {
    const startsWith = (signature: number[]): boolean => signature.every((byte, k) => source[k] === byte);
    if (startsWith(COMPOUND_FILE_SIGNATURE)) {
      throw new TamisError(`${fileName}: this is an .xls workbook, or has a password. Save it as plain .xlsx or CSV.`);
    }
    if (startsWith(ZIP_SIGNATURE)) {
      const { readWorkbook } = await import("./read-workbook.js");
      return readWorkbook(source, fileName, settings, limits);
    }
  }
  if (settings.sheet !== undefined)
    throw new TamisError(`${fileName}: --sheet is for .xlsx workbooks, and this is text.`);
  return readTextTable(source, fileName, settings, limits);
}
