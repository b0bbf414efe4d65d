import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";

/** The lengths of an array's dimensions. A single item has none. */
export type Dimensions = readonly number[];

export function sizeOf(dimensions: Dimensions): number {
  return dimensions.reduce((size, length) => size * length, 1);
}

/** The name of the item at this offset of an array: "x", "x[3]" or "x[1,2]". */
export function itemName(name: string, dimensions: Dimensions, offset: number): string {
  if (dimensions.length < 2) return dimensions.length === 0 ? name : `${name}[${offset}]`;
  return `${name}[${Math.floor(offset / dimensions[1])},${offset % dimensions[1]}]`;
}

/** The names of a model's variables, parameters or constraints, stored once for each array. */
export class NameList {
  private count = 0;
  private readonly taken = new Set<string>();
  private readonly blocks: { readonly name: string; readonly dimensions: Dimensions; readonly first: number }[] = [];

  constructor(private readonly kind: string) {}

  /** Throws unless the name could be added. */
  check(name: unknown): void {
    if (typeof name !== "string" || name === "") {
      throw new TamisError(`The first argument must be the ${this.kind}'s name, but is ${describe(name)}.`);
    }
    if (this.taken.has(name)) {
      throw new TamisError(
        `The model already has a ${this.kind} named ${describe(name)}. Make many at once with ${this.kind}s().`,
      );
    }
  }

  add(name: string, dimensions: Dimensions): void {
    this.check(name);
    this.taken.add(name);
    this.blocks.push({ name, dimensions, first: this.count });
    this.count += sizeOf(dimensions);
  }

  readonly nameOf = (index: number): string => {
    let [low, high] = [0, this.blocks.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.blocks[middle].first <= index) low = middle;
      else high = middle - 1;
    }
    const { name, dimensions, first } = this.blocks[low];
    return itemName(name, dimensions, index - first);
  };
}
