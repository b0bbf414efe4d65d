// AssemblyScript. Arrays are bare addresses in the module's memory: nothing is allocated, checked or collected.

export type Doubles = StaticArray<f64>;
export type Integers = StaticArray<i32>;

export function doublesAt(address: usize): Doubles {
  return changetype<Doubles>(address);
}

export function integersAt(address: usize): Integers {
  return changetype<Integers>(address);
}

export function addressOf(array: Doubles, index: i32): usize {
  return changetype<usize>(array) + ((index as usize) << 3);
}

/** The part of `array` that starts at `index`. */
export function from(array: Doubles, index: i32): Doubles {
  return doublesAt(addressOf(array, index));
}

/** The first address after `count` integers at which doubles may start. */
export function afterIntegers(array: Integers, count: i32): usize {
  return changetype<usize>(array) + ((((count + 1) & ~1) as usize) << 2);
}

export function exchange<T>(array: StaticArray<T>, p: i32, q: i32): void {
  const moved = array[p];
  array[p] = array[q];
  array[q] = moved;
}
