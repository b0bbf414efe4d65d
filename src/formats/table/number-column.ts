import { IntegerList, RealList } from "../columns.js";
import { type Cell, type DecimalMark, readNumber } from "./cells.js";

/** A cell, for a message to point to. */
export interface Witness {
  readonly text: string;
  readonly line: number;
}

/** Matches the great majority of cells, which `Number` reads as they are. */
const PLAIN = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d{1,2})?$/;

/** The numbers of one column, read before it is known whether 1,234 and 1.234 are near one or above a thousand. */
export class NumberColumn {
  /** The first cell that only this decimal mark explains. */
  readonly evidence: Partial<Record<DecimalMark, Witness>> = {};
  /** The first cell that reads both ways, by the sign it holds: "1.234" for `point`, "1,234" for `comma`. */
  readonly doubts: Partial<Record<DecimalMark, Witness>> = {};
  /** Where a cell reads both ways, its value with a decimal point. */
  private readonly values = new RealList();
  private readonly doubtfulRows = new IntegerList();
  private readonly commaValues = new RealList();

  constructor(
    readonly name: string,
    readonly position: number,
    private readonly mark: DecimalMark | "auto",
  ) {}

  /** Appends the cell and returns true, if it is a number. */
  add(cell: Cell, line: number): boolean {
    const value = typeof cell === "number" ? cell : this.read(cell, line);
    if (Number.isNaN(value)) return false;
    this.values.push(value);
    return true;
  }

  /** Forgets the values from this row on. What they showed of the decimal mark still counts. */
  truncate(rowCount: number): void {
    const { values, doubtfulRows, commaValues } = this;
    values.length = Math.min(values.length, rowCount);
    while (doubtfulRows.length > 0 && doubtfulRows.items[doubtfulRows.length - 1] >= rowCount) doubtfulRows.length--;
    commaValues.length = doubtfulRows.length;
  }

  toArray(mark: DecimalMark): Float64Array {
    const { doubtfulRows, commaValues } = this;
    const values = this.values.items.slice(0, this.values.length);
    if (mark === "comma")
      for (let k = 0; k < doubtfulRows.length; k++) values[doubtfulRows.items[k]] = commaValues.items[k];
    return values;
  }

  private read(text: string, line: number): number {
    // Once a column has shown a decimal point, a comma can only be an error, so no second reading is needed.
    const hasPoint = this.mark === "point" || this.evidence.point !== undefined;
    if (text.length < 100 && PLAIN.test(text) && (hasPoint || !text.includes("."))) return Number(text);
    if (this.mark !== "auto") return readNumber(text, this.mark);
    const withPoint = readNumber(text, "point");
    const withComma = readNumber(text, "comma");
    if (Number.isNaN(withPoint)) {
      if (!Number.isNaN(withComma)) this.evidence.comma ??= { text, line };
      return withComma;
    }
    if (Number.isNaN(withComma)) {
      this.evidence.point ??= { text, line };
    } else if (withPoint !== withComma) {
      this.doubts[Math.abs(withPoint) < Math.abs(withComma) ? "point" : "comma"] ??= { text, line };
      this.doubtfulRows.push(this.values.length);
      this.commaValues.push(withComma);
    }
    return withPoint;
  }
}
