/** Text without the spaces around it, or a number that a workbook holds as a number. */
export type Cell = string | number;

/** Calls `visit` with each row and the line it starts on, until it returns false. */
export type Rows = (visit: (cells: readonly Cell[], line: number) => unknown) => void;

export type DecimalMark = "point" | "comma";

/** Its pattern also decides which mark a number has: only one of the two can match 1.5, or 1.234,5. */
function numberPattern(mark: string, other: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${other} '])\\d{3}(?:\\1\\d{3})*`;
  const indian = other === "," ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  const plain = `(?:\\d+(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[eEdD][+-]?\\d+)?`;
  return new RegExp(`^[+-]?(?:${plain}|(?:${grouped}${indian})(?:[${mark}]\\d+)?)$`);
}

const PATTERNS = { point: numberPattern(".", ","), comma: numberPattern(",", ".") };
const SEPARATORS = { point: /[, ']/g, comma: /[. ']/g };
const LONGEST_NUMBER = 400;

/** The number that the text is when written with this decimal mark, or NaN. */
export function readNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST_NUMBER) return Number.NaN;
  const ascii = /[^ -~]/.test(text) ? toAscii(text) : text;
  if (!PATTERNS[mark].test(ascii)) return Number.NaN;
  const value = Number(ascii.replace(SEPARATORS[mark], "").replace(",", ".").replace(/[dD]/, "e"));
  return Number.isFinite(value) ? value : Number.NaN;
}

function toAscii(text: string): string {
  return text
    .replace(/[\u200b-\u200f\u202a-\u202e\ufeff]/g, "")
    .replace(/[−–‒‐‑]/g, "-")
    .replace(/’/g, "'")
    .replace(/\s/g, " ")
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"));
}

export function isNumber(cell: Cell): boolean {
  return (
    typeof cell === "number" || !Number.isNaN(readNumber(cell, "point")) || !Number.isNaN(readNumber(cell, "comma"))
  );
}

const MISSING =
  /^(?:|na|n\/a|n\.a\.|-?nan|null|none|missing|\\n|[-–—.?]|--|#(?:n\/a|div\/0!|value!|num!|ref!|null!|name\?))$/i;

/** Whether the cell is empty, or holds one of the usual marks for no value. A row that is too short lacks the cell. */
export function isMissing(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === "string" && MISSING.test(cell));
}

export function isText(cell: Cell): boolean {
  return !isMissing(cell) && !isNumber(cell);
}

/** The number of cells up to the last that holds anything. */
export function extentOf(cells: readonly Cell[]): number {
  let extent = cells.length;
  while (extent > 0 && cells[extent - 1] === "") extent--;
  return extent;
}

export function isComment([first]: readonly Cell[]): boolean {
  return typeof first === "string" && first.startsWith("#") && !isMissing(first);
}
