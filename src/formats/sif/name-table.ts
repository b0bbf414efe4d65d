import { withCapacity } from "../../support/growable.js";
import { IntegerList } from "../columns.js";

/**
 * Numbers names in the order of first mention. Names are character codes in typed arrays, because loops make
 * millions of them and a string for each would cost most of the reading time.
 */
export class NameTable {
  size = 0;
  private characters: Uint8Array = new Uint8Array(64);
  /** Name i occupies characters start[i] to start[i + 1] − 1. */
  private readonly start = new IntegerList();
  /** Open addressing. Each bucket is a pair: the name's number plus 1, and its hash. */
  private buckets = new Int32Array(32);

  constructor(
    /** What the names are of, for messages. */
    readonly noun: string,
  ) {
    this.start.push(0);
  }

  /** The number of the name in the first `length` bytes. An unknown name is added, or else gives −1. */
  lookUp(name: Uint8Array, length: number, add: boolean): number {
    // FNV-1a
    let hash = 0x811c9dc5 | 0;
    for (let k = 0; k < length; k++) hash = Math.imul(hash ^ name[k], 0x01000193);
    hash ^= hash >>> 15;

    const { buckets } = this;
    const mask = buckets.length - 2;
    let at = hash & mask;
    for (; buckets[at] !== 0; at = (at + 2) & mask) {
      if (buckets[at + 1] === hash && this.matches(buckets[at] - 1, name, length)) return buckets[at] - 1;
    }
    if (!add) return -1;

    const start = this.start.items[this.size];
    this.characters = withCapacity(this.characters, start + length);
    for (let k = 0; k < length; k++) this.characters[start + k] = name[k];
    this.start.push(start + length);
    buckets[at] = ++this.size;
    buckets[at + 1] = hash;
    if (3 * this.size > buckets.length) this.grow();
    return this.size - 1;
  }

  matches(index: number, name: Uint8Array, length: number): boolean {
    const start = this.start.items[index];
    if (this.start.items[index + 1] - start !== length) return false;
    for (let k = length - 1; k >= 0; k--) if (this.characters[start + k] !== name[k]) return false;
    return true;
  }

  /** A function from number to name that does not keep the buckets alive. */
  names(): (index: number) => string {
    return nameReader(this.characters, this.start.items);
  }

  nameOf(index: number): string {
    return this.names()(index);
  }

  private grow(): void {
    const old = this.buckets;
    const buckets = new Int32Array(2 * old.length);
    const mask = buckets.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let at = old[from + 1] & mask;
      while (buckets[at] !== 0) at = (at + 2) & mask;
      buckets[at] = old[from];
      buckets[at + 1] = old[from + 1];
    }
    this.buckets = buckets;
  }
}

function nameReader(characters: Uint8Array, start: Int32Array): (index: number) => string {
  const decoder = new TextDecoder();
  return (index) => decoder.decode(characters.subarray(start[index], start[index + 1]));
}
