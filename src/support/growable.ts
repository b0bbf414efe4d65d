type NumberArray = Float64Array | Int32Array | Uint8Array;

/** `array` itself if it has room for `length` entries, otherwise a copy at least twice as long. */
export function withCapacity<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
