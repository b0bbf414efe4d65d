import { withCapacity } from "../support/growable.js";

/** One term, as `TermEncoder` describes it. Only the first `…Count` entries of each list are meant. */
export interface Term {
  /**
   * The operations in order, each its operator followed by the indices of its operands, which are earlier operations.
   * A sum gives their number first, and a power ends with a mark for its exponent.
   */
  readonly tape: number[];
  readonly tapeLength: number;
  /** The column that each `Op.Variable` of the tape reads: a variable or an intermediate. */
  readonly inputs: number[];
  readonly inputCount: number;
  /** The term's weight, then what the tape takes in order: constants, parameter nodes, a sum's constant and weights. */
  readonly data: number[];
  readonly dataCount: number;
}

/** The terms that have one tape, and so differ only in their inputs and data. */
export class Shape {
  readonly tape: number[];
  readonly inputCount: number;
  /** The data of the first term. */
  readonly firstData: number[];
  /** Each datum for all terms, or undefined where they all agree with the first. */
  readonly columns: (Float64Array | undefined)[] = [];
  count = 0;
  /** The row that each term adds to. Ascending. */
  rows: Int32Array = new Int32Array(2);
  /** `inputCount` for each term. */
  inputs: Int32Array;

  constructor(
    readonly index: number,
    term: Term,
  ) {
    this.tape = term.tape.slice(0, term.tapeLength);
    this.inputCount = term.inputCount;
    this.firstData = term.data.slice(0, term.dataCount);
    for (let k = 0; k < term.dataCount; k++) this.columns.push(undefined);
    this.inputs = new Int32Array(this.rows.length * term.inputCount);
  }

  matches({ tape, tapeLength }: Term): boolean {
    if (tapeLength !== this.tape.length) return false;
    for (let k = 0; k < tapeLength; k++) if (tape[k] !== this.tape[k]) return false;
    return true;
  }

  add(row: number, { inputs, data }: Term): void {
    const { inputCount, firstData, columns } = this;
    const term = this.count++;
    if (term === this.rows.length) this.grow();
    this.rows[term] = row;
    for (let k = 0; k < inputCount; k++) this.inputs[term * inputCount + k] = inputs[k];
    for (let k = 0; k < firstData.length; k++) {
      if (columns[k] !== undefined || data[k] !== firstData[k]) this.column(k)[term] = data[k];
    }
  }

  /** Datum k of every term, stored from now on even if they agree. */
  column(k: number): Float64Array {
    this.columns[k] ??= new Float64Array(this.rows.length).fill(this.firstData[k], 0, this.count);
    return this.columns[k];
  }

  private grow(): void {
    const capacity = 4 * this.rows.length;
    this.rows = withCapacity(this.rows, capacity);
    this.inputs = withCapacity(this.inputs, capacity * this.inputCount);
    for (let k = 0; k < this.columns.length; k++) {
      const column = this.columns[k];
      if (column) this.columns[k] = withCapacity(column, capacity);
    }
  }
}
