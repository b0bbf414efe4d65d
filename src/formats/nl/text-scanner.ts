import { lineError, quote } from "../file-errors.js";
import { nearestDouble, powersOfTen } from "./decimal.js";
import { cutOff, type Scanner } from "./scanner.js";

const tab = 9;
const lineFeed = 10;
const carriageReturn = 13;
const space = 32;
const hash = 35;
const plus = 43;
const minus = 45;
const point = 46;
const zero = 48;
const nine = 57;
const letterE = 101;
const longestWord = 1100;

function isBlank(byte: number): boolean {
  return byte === space || byte === tab || byte === carriageReturn;
}

function endsWord(byte: number): boolean {
  return byte === lineFeed || isBlank(byte) || byte === hash;
}

/** Reads the text encoding straight from its bytes. Lines are counted only when a message needs one. */
export class TextScanner implements Scanner {
  position = 0;
  /** A position in the line that a failure is about. */
  private itemPosition = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly fileName: string,
  ) {}

  get bytesLeft(): number {
    return this.bytes.length - this.position;
  }

  hasMore(): boolean {
    const { bytes } = this;
    while (this.position < bytes.length && endsWord(bytes[this.position])) {
      const end = bytes[this.position] === hash ? bytes.indexOf(lineFeed, this.position) : this.position;
      this.position = end < 0 ? bytes.length : end + 1;
    }
    return this.position < bytes.length;
  }

  /** Whether the line holds another item. */
  hasItem(): boolean {
    this.skipBlanks();
    return !endsWord(this.bytes[this.position]);
  }

  key(): number {
    if (!(this.bytes[this.position] > hash) && !this.hasMore()) this.fail(cutOff);
    this.itemPosition = this.position;
    return this.bytes[this.position++];
  }

  count(): number {
    const { bytes } = this;
    let at = this.position;
    let byte = bytes[at];
    while (byte === space || byte === tab) byte = bytes[++at];
    const start = at;
    let value = 0;
    for (; byte >= zero && byte <= nine; byte = bytes[++at]) value = (10 * value + byte - zero) | 0;
    this.itemPosition = start;
    if (at === start || at - start > 9 || (byte !== lineFeed && byte !== space)) return this.unusualCount();
    this.position = at;
    return value;
  }

  operatorCode(): number {
    return this.count();
  }

  integer(): number {
    return this.real();
  }

  real(): number {
    const { bytes } = this;
    let at = this.position;
    let byte = bytes[at];
    while (byte === space || byte === tab) byte = bytes[++at];
    this.itemPosition = at;
    const sign = byte === minus ? -1 : 1;
    if (byte === minus) byte = bytes[++at];

    // The digits go to `head` until it has 15, which is as many as a double holds exactly, and then to `tail`.
    const start = at;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let pointAt = -1;
    for (; ; byte = bytes[++at]) {
      if (byte >= zero && byte <= nine) {
        if (head < 1e14) {
          head = 10 * head + (byte - zero);
        } else {
          tail = 10 * tail + (byte - zero);
          tailDigits++;
        }
      } else if (byte === point && pointAt < 0) pointAt = at;
      else break;
    }
    if (at - start === (pointAt < 0 ? 0 : 1) || tailDigits > 15) return this.unusualReal();

    let exponent = pointAt < 0 ? 0 : pointAt + 1 - at;
    if ((byte | space) === letterE) {
      byte = bytes[++at];
      const exponentSign = byte === minus ? -1 : 1;
      if (byte === minus || byte === plus) byte = bytes[++at];
      const digitsStart = at;
      let written = 0;
      for (; byte >= zero && byte <= nine && written < 1000; byte = bytes[++at]) written = 10 * written + byte - zero;
      if (at === digitsStart) return this.unusualReal();
      exponent += exponentSign * written;
    }
    if (!endsWord(byte)) return this.unusualReal();

    // One operation on two exact numbers rounds correctly (Clinger, 1990).
    let value: number;
    if (tailDigits > 0 || exponent < -22 || exponent > 22) value = nearestDouble(head, tail, tailDigits, exponent);
    else value = exponent < 0 ? head / powersOfTen[-exponent] : head * powersOfTen[exponent];
    if (Number.isNaN(value)) return this.unusualReal();
    this.position = at;
    return sign * value;
  }

  name(): string {
    this.skipBlanks();
    this.itemPosition = this.position;
    return this.word();
  }

  endLine(): void {
    if (this.bytes[this.position] === lineFeed) this.position++;
    else this.endUnusualLine();
  }

  /** Moves to the next line, whatever is left on this one. */
  skipLine(): void {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== lineFeed) at++;
    this.position = Math.min(at + 1, bytes.length);
  }

  fail(cause: string): never {
    let line = 1;
    const end = Math.min(this.itemPosition, this.bytes.length - 1);
    for (let at = 0; at < end; at++) if (this.bytes[at] === lineFeed) line++;
    throw lineError(this.fileName, line, cause);
  }

  private skipBlanks(): void {
    while (isBlank(this.bytes[this.position])) this.position++;
  }

  private endUnusualLine(): void {
    if (this.hasItem() && this.bytesLeft > 0) this.fail(`unexpected ${quote(this.name())} at the end of the line`);
    this.skipLine();
  }

  /** The word at `itemPosition`. One that runs into the end of the file may have lost its last characters. */
  private word(): string {
    const { bytes, itemPosition: start } = this;
    let end = start;
    while (end < bytes.length && end - start <= longestWord && !endsWord(bytes[end])) end++;
    if (end >= bytes.length) this.fail(end > start ? `the last line has no line ending: ${cutOff}` : cutOff);
    if (end - start > longestWord) this.fail(`an item is longer than ${longestWord} characters`);
    this.position = end;
    return new TextDecoder().decode(bytes.subarray(start, end));
  }

  private unusualCount(): number {
    const { bytes, itemPosition: start } = this;
    let value = 0;
    let at = start;
    for (; bytes[at] >= zero && bytes[at] <= nine; at++) value = 10 * value + bytes[at] - zero;
    if (at === start || !endsWord(bytes[at])) this.expected("a whole number", this.word());
    if (value >= 2 ** 31) this.fail(`the number ${quote(this.word())} is too large`);
    this.position = at;
    return value | 0;
  }

  private unusualReal(): number {
    const word = this.word();
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
    if (!/^[+-]?(\d+(\.\d*)?|\.\d+)([de][+-]?\d+)?$/i.test(word)) this.expected("a number", word);
    return Number(word.replace(/d/i, "e"));
  }

  private expected(what: string, word: string): never {
    return this.fail(`expected ${what}, but found ${word === "" ? "the end of the line" : quote(word)}`);
  }
}
