// Memory above the arena. Finished fronts grow upwards from its start, and the front being worked on sits
// just above them. The stack of contribution blocks grows downwards from its end.
import { growMemory, memoryEnd } from "../arena";
import { afterIntegers, type Doubles, doublesAt, type Integers, integersAt } from "../arrays";

/** A finished front or a contribution block: this header, the variable of each row, then a packed lower triangle. */
@unmanaged
export class Block {
  order: i32 = 0;
  /** Of a front, the columns that were eliminated. Of a contribution block, the leading columns that were delayed. */
  columns: i32 = 0;
  /** Distances in bytes to the blocks below and above this one. */
  below: u32 = 0;
  above: u32 = 0;

  get variables(): Integers {
    return integersAt(changetype<usize>(this) + offsetof<Block>());
  }

  get values(): Doubles {
    return doublesAt(afterIntegers(this.variables, this.order));
  }

  get next(): Block {
    return blockAt(changetype<usize>(this) + this.above);
  }

  get previous(): Block {
    return blockAt(changetype<usize>(this) - this.below);
  }
}

export function blockAt(address: usize): Block {
  return changetype<Block>(address);
}

/** The bytes of a block with this many rows and values. */
export function blockBytes(order: i32, values: f64): f64 {
  return (offsetof<Block>() as f64) + ((4 * ((order + 1) & ~1)) as f64) + 8 * values;
}

let stackTop: usize = 0;

export function clearStack(): void {
  stackTop = memoryEnd();
}

export function topBlock(): Block {
  return blockAt(stackTop);
}

export function popBlock(): void {
  stackTop += topBlock().above;
}

export function pushBlock(bytes: u32): Block {
  stackTop -= bytes;
  topBlock().above = bytes;
  return topBlock();
}

/** Makes the stack start at or above the address `end`. False if memory has run out. */
export function makeRoom(end: f64): bool {
  return end <= (stackTop as f64) || grow(end - (stackTop as f64));
}

function grow(bytes: f64): bool {
  const oldEnd = memoryEnd();
  if (!growMemory(bytes)) return false;
  const shift = memoryEnd() - oldEnd;
  for (let address = oldEnd; address > stackTop; address -= 4) store<i32>(address - 4 + shift, load<i32>(address - 4));
  stackTop += shift;
  return true;
}
