import { choiceOption, numberOption, type Option, type OptionValues } from "../../support/option-schema.js";

/** What the table reader refuses to go beyond. */
export interface TableLimits {
  readonly bytes: number;
  readonly lines: number;
  readonly lineLength: number;
  readonly columns: number;
  /** Of a workbook's parts once unpacked. */
  readonly workbookBytes: number;
  /** Of all sheets together. */
  readonly workbookRows: number;
  /** Of the rectangles that the sheets of a workbook span, together. */
  readonly workbookCells: number;
}

export const TABLE_LIMITS: TableLimits = {
  bytes: 200 * 2 ** 20,
  lines: 10_000_000,
  lineLength: 1_000_000,
  columns: 20_000,
  workbookBytes: 100 * 2 ** 20,
  // The workbook library copies its list of rows every few milliseconds, which takes over its time beyond this many.
  workbookRows: 300_000,
  workbookCells: 5_000_000,
};

const textOption = (description: string): Option<string | undefined> => ({
  default: undefined,
  description,
  expected: "a string",
  accepts: (value) => typeof value === "string",
  parse: (text) => text,
});

/** Each settles something that a file can leave open. Messages call them by their flags, such as --header-line. */
export const TABLE_OPTIONS = {
  delimiter: choiceOption("auto", ["auto", "comma", "semicolon", "tab", "pipe", "space"], "What separates cells."),
  decimal: choiceOption("auto", ["auto", "point", "comma"], "The decimal mark."),
  headerLine: numberOption(
    -1,
    { atLeast: -1, integer: true },
    "The line that names the columns: 0 for none, -1 to find it.",
  ),
  missing: textOption("A further text, or a number such as -999, that stands for a missing value."),
  sheet: textOption("The name or number of the workbook's sheet."),
};

export type TableSettings = OptionValues<typeof TABLE_OPTIONS>;

export interface TableOptions extends Partial<TableSettings> {
  /** How messages name the source. */
  readonly fileName?: string;
  readonly limits?: Partial<TableLimits>;
}
