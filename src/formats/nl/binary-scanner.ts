import { TamisError } from "../../support/errors.js";
import type { NlHeader } from "./header.js";
import { cutOff, type Scanner } from "./scanner.js";

/** Reads what follows the header of a binary file: format b, z (2-byte operator codes) or h (z with 8-byte counts). */
export class BinaryScanner implements Scanner {
  private readonly view: DataView;
  private readonly isLittleEndian: boolean;
  private readonly hasShortCodes: boolean;
  private readonly hasLongCounts: boolean;
  private itemPosition: number;

  constructor(
    private readonly bytes: Uint8Array,
    private position: number,
    header: NlHeader,
    private readonly fileName: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isLittleEndian = !header.isBigEndian;
    this.hasShortCodes = header.format !== "b";
    this.hasLongCounts = header.format === "h";
    this.itemPosition = position;
  }

  get bytesLeft(): number {
    return this.bytes.length - this.position;
  }

  hasMore(): boolean {
    return this.position < this.bytes.length;
  }

  key(): number {
    return this.bytes[this.take(1)];
  }

  count(): number {
    const value = this.integer(false);
    if (value < 0 || value >= 2 ** 31) this.fail(`expected a count or an index, but found ${value}`);
    return value;
  }

  operatorCode(): number {
    return this.integer(this.hasShortCodes);
  }

  integer(isShort: boolean): number {
    if (isShort) return this.view.getInt16(this.take(2), this.isLittleEndian);
    if (this.hasLongCounts) return Number(this.view.getBigInt64(this.take(8), this.isLittleEndian));
    return this.view.getInt32(this.take(4), this.isLittleEndian);
  }

  real(): number {
    const value = this.view.getFloat64(this.take(8), this.isLittleEndian);
    if (Number.isNaN(value)) this.fail("expected a number, but found NaN");
    return value;
  }

  name(): string {
    const start = this.take(this.count());
    return new TextDecoder().decode(this.bytes.subarray(start, Math.min(this.position, start + 1000)));
  }

  endLine(): void {}

  fail(cause: string): never {
    throw new TamisError(`${this.fileName}, byte ${this.itemPosition}: ${cause}`);
  }

  private take(length: number): number {
    const start = this.position;
    this.itemPosition = start;
    this.position = start + length;
    if (this.position > this.bytes.length) this.fail(cutOff);
    return start;
  }
}
