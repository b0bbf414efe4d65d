import { withCapacity } from "../support/growable.js";

/** A growing list of reals, kept off the JavaScript heap. */
export class RealList {
  length = 0;
  items: Float64Array = new Float64Array(8);

  push(item: number): void {
    if (this.length === this.items.length) this.items = withCapacity(this.items, this.length + 1);
    this.items[this.length++] = item;
  }
}

/** A growing list of 32-bit integers, kept off the JavaScript heap. */
export class IntegerList {
  length = 0;
  items: Int32Array = new Int32Array(16);

  push(item: number): void {
    if (this.length === this.items.length) this.items = withCapacity(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** A value for every index, of which only some are given. NaN stands for "not given". */
export class DefaultedColumn {
  private readonly given = new RealList();

  constructor(public fallback: number) {}

  get(index: number): number {
    const value = index < this.given.length ? this.given.items[index] : Number.NaN;
    return Number.isNaN(value) ? this.fallback : value;
  }

  set(index: number, value: number): void {
    while (this.given.length <= index) this.given.push(Number.NaN);
    this.given.items[index] = value;
  }

  toArray(length: number): Float64Array {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = this.get(i);
    return values;
  }
}
