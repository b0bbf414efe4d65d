// Arrays are taken from the bottom of memory and given back in reverse order.
import { type Doubles, doublesAt, type Integers, integersAt } from "./arrays";
import { outOfMemory } from "./host";

const PAGE: f64 = 65536;
/** Addresses must fit in 32 bits, and in the JavaScript build they are signed. */
const PAGE_LIMIT: f64 = ASC_FEATURE_SIMD ? 65535 : 32767;

/** The first free address. Passing it to `release` later frees everything allocated since. */
export let arenaTop: usize = 16;

export function release(top: usize): void {
  arenaTop = top;
}

export function memoryEnd(): usize {
  return (memory.size() as usize) << 16;
}

/** Adds at least this many bytes to the memory. False if it cannot. */
export function growMemory(bytes: f64): bool {
  const pages = memory.size() as f64;
  const needed = ceil(bytes / PAGE);
  if (pages + needed > PAGE_LIMIT) return false;
  const generous = min(needed + ceil(pages / 2), PAGE_LIMIT - pages);
  return memory.grow(generous as i32) >= 0 || memory.grow(needed as i32) >= 0;
}

/** Makes sure that this many bytes above the arena exist. */
export function reserve(bytes: f64): void {
  const end = (arenaTop as f64) + bytes;
  if (end > (memoryEnd() as f64) && !growMemory(end - (memoryEnd() as f64))) outOfMemory(end);
}

export function allocate(bytes: f64): usize {
  reserve(bytes + 16);
  const address = arenaTop;
  arenaTop += ((bytes as usize) + 15) & ~15;
  return address;
}

export function newRecord<T>(): T {
  return changetype<T>(allocate(offsetof<T>() as f64));
}

/** Not initialized. */
export function newDoubles(length: i32): Doubles {
  return doublesAt(allocate(8 * (length as f64)));
}

/** Not initialized. */
export function newIntegers(length: i32): Integers {
  return integersAt(allocate(4 * (length as f64)));
}

export function filledIntegers(length: i32, value: i32): Integers {
  const array = newIntegers(length);
  if (ASC_FEATURE_BULK_MEMORY) {
    if (value === 0 || value === -1) {
      memory.fill(changetype<usize>(array), value as u8, (length as usize) << 2);
      return array;
    }
  }
  for (let i = 0; i < length; i++) array[i] = value;
  return array;
}

/** The source may lie above the arena, having just been released. */
export function copiedIntegers(source: Integers, length: i32): Integers {
  const array = newIntegers(length);
  copyIntegers(array, source, length);
  return array;
}

/** The ranges may overlap if the target comes first. */
export function copyIntegers(target: Integers, source: Integers, length: i32): void {
  if (ASC_FEATURE_BULK_MEMORY) {
    memory.copy(changetype<usize>(target), changetype<usize>(source), (length as usize) << 2);
  } else for (let i = 0; i < length; i++) target[i] = source[i];
}
