import { withCapacity } from "../support/growable.js";

/** Stands in a tape for the square of one operand. */
export const squareToken = -1;

/** One term, as `TermEncoder` describes it. Only the first `…Count` entries of each list are meant. */
export interface Term {
  /**
   * The operations in order, each its operator followed by the indices of its operands, which are earlier operations.
   * A sum gives their number first, and a power ends with a mark for its exponent.
   */
  readonly tape: Int32Array;
  readonly tapeLength: number;
  /** The column that each `Op.Variable` of the tape reads: a variable or an intermediate. */
  readonly inputs: Int32Array;
  readonly inputCount: number;
  /** The term's weight, then what the tape takes in order: constants, parameter nodes, a sum's constant and weights. */
  readonly data: Float64Array;
  readonly dataCount: number;
}

/** The terms that have one tape, and so differ only in their inputs and data. */
export class Shape {
  readonly tape: number[] = [];
  readonly inputCount: number;
  /** The data of the first term. */
  readonly firstData: number[] = [];
  /** Each datum for all terms, or undefined where they all agree with the first. */
  readonly columns: (Float64Array | undefined)[] = [];
  count = 0;
  /** The row that each term adds to. Ascending. */
  rows: Int32Array = new Int32Array(2);
  /** `inputCount` for each term. */
  inputs: Int32Array;
  private memos: Map<number, Float64Array> | undefined;

  constructor(
    readonly index: number,
    term: Term,
  ) {
    this.inputCount = term.inputCount;
    for (let k = 0; k < term.tapeLength; k++) this.tape.push(term.tape[k]);
    for (let k = 0; k < term.dataCount; k++) {
      this.firstData.push(term.data[k]);
      this.columns.push(undefined);
    }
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

  /** For each term, the argument and the result that a costly instruction last had. The argument starts as NaN. */
  memo(register: number): Float64Array {
    this.memos ??= new Map();
    const memo = this.memos.get(register) ?? new Float64Array(2 * this.count).fill(Number.NaN);
    this.memos.set(register, memo);
    return memo;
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
