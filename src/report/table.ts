/** Text from a user's file, with the characters that would steer a terminal written as escapes. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A number to so many significant digits, without trailing zeros. An undefined value is a dash. */
export function formatNumber(value: number | undefined, digits = 8): string {
  if (value === undefined || Number.isNaN(value)) return "-";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-4 && size < 1e9) ? String(rounded) : rounded.toExponential();
}

/** The lines of a table. `alignment` has an "l" for each column of text; the others are aligned to the right. */
export function formatTable(rows: readonly (readonly string[])[], alignment = "l"): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  return cells.map((row) =>
    row
      .map((cell, column) => (alignment[column] === "l" ? cell.padEnd(widths[column]) : cell.padStart(widths[column])))
      .join("  ")
      .trimEnd(),
  );
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
