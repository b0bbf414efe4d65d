/** The items of a .nl file, in either encoding. Every method fails with a `TamisError` at the end of the file. */
export interface Scanner {
  readonly bytesLeft: number;
  /** Whether another segment follows. */
  hasMore(): boolean;
  /** The character code that starts a segment, an expression item or a bound. */
  key(): number;
  /** A whole number that is not negative. */
  count(): number;
  operatorCode(): number;
  /** Never NaN. */
  real(): number;
  /** A whole number of either sign, which takes 2 bytes in a binary file if it is short. */
  integer(isShort: boolean): number;
  name(): string;
  endLine(): void;
  fail(cause: string): never;
}

export const cutOff = "the file ends too early, so it may have been cut off";

/** A count that must lie below `end`. */
export function readIndex(scanner: Scanner, end: number, noun: string): number {
  const index = scanner.count();
  if (index >= end) scanner.fail(`there is no ${noun} ${index}: the header declares ${end}`);
  return index;
}

/** A number of items to come, which the rest of the file must have room for. */
export function readLength(scanner: Scanner): number {
  const length = scanner.count();
  if (2 * length > scanner.bytesLeft) scanner.fail(`${length} items are announced, but ${cutOff}`);
  return length;
}
