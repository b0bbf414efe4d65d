import { quote } from "../file-errors.js";
import { pastLimit } from "../limits.js";
import type { Card } from "./cards.js";
import type { NameTable } from "./name-table.js";

const [comma, minus, zero] = [44, 45, 48];
const noIndices: readonly IntegerParameter[] = [];

/** An integer parameter. Its value is NaN until it is first set. */
export class IntegerParameter {
  value = Number.NaN;

  constructor(private readonly name: string) {}

  read(card: Card): number {
    if (Number.isNaN(this.value)) card.fail(`the integer parameter ${quote(this.name)} has no value`);
    return this.value;
  }
}

/** What the names on the cards of one file share. */
export class NameContext {
  /** Room for a stem of 10 characters in UTF-8 and four indices. */
  readonly spelling = new Uint8Array(96);
  private readonly integers = new Map<string, IntegerParameter>();

  constructor(readonly nameLimit: number) {}

  integer(card: Card, name: string): IntegerParameter {
    let parameter = this.integers.get(name);
    if (parameter === undefined) {
      if (this.integers.size >= this.nameLimit)
        card.fail(pastLimit("the file names", this.nameLimit, "integer parameters"));
      parameter = new IntegerParameter(name);
      this.integers.set(name, parameter);
    }
    return parameter;
  }

  /** The name in a field. On X, Z and A cards it is an array name. */
  reference(table: NameTable, card: Card, field: 2 | 3 | 5): NameReference {
    const name = card.name(field);
    if (name === "") card.fail(`field ${field} must name a ${table.noun}`);
    const kind = card.code[0];
    const open = kind === "X" || kind === "Z" || kind === "A" ? name.indexOf("(") : -1;
    if (open < 0) return new NameReference(table, card, name, noIndices, this.spelling);
    const close = name.indexOf(")", open);
    if (close < 0) card.fail(`the array name ${quote(name)} has no closing bracket`);
    const indices = name
      .slice(open + 1, close)
      .split(",")
      .map((index) => index.trimEnd());
    const parameters = indices.filter((index) => index !== "").map((index) => this.integer(card, index));
    return new NameReference(table, card, name.slice(0, open), parameters, this.spelling);
  }
}

/** A name on a card, such as X(I,J), which with I = 3 and J = −4 is the plain name X3,-4. */
export class NameReference {
  private latest = -1;
  private stride = 0;

  constructor(
    private readonly table: NameTable,
    private readonly card: Card,
    readonly stem: string,
    readonly indices: readonly IntegerParameter[],
    private readonly spelling: Uint8Array,
  ) {}

  /** The name's number, which is added if it is new. */
  declare(): number {
    return this.lookUp(true);
  }

  /** The name's number, or −1. */
  find(): number {
    return this.lookUp(false);
  }

  require(): number {
    const index = this.lookUp(false);
    if (index < 0) this.card.fail(`the ${this.table.noun} ${quote(this.toString())} is not defined`);
    return index;
  }

  toString(): string {
    return this.stem + this.indices.map((index) => index.value).join(",");
  }

  private lookUp(add: boolean): number {
    const { table, spelling } = this;
    if (this.indices.length === 0 && this.latest >= 0) return this.latest;
    const length = this.spell();
    // Loops mostly walk the table in equal steps, and a right guess spares a cache miss in the buckets.
    let index = this.latest + this.stride;
    if (index < 0 || index >= table.size || !table.matches(index, spelling, length)) {
      index = table.lookUp(spelling, length, add);
    }
    this.stride = index - this.latest;
    this.latest = index;
    return index;
  }

  /** Writes the name as it now stands, and returns its length. */
  private spell(): number {
    const { stem, indices, spelling } = this;
    let length = 0;
    for (; length < stem.length && stem.charCodeAt(length) < 0x80; length++) spelling[length] = stem.charCodeAt(length);
    if (length < stem.length) length = new TextEncoder().encodeInto(stem, spelling).written;
    for (let k = 0; k < indices.length; k++) {
      const value = indices[k].read(this.card);
      if (k > 0) spelling[length++] = comma;
      if (value < 0) spelling[length++] = minus;
      let rest = Math.abs(value) | 0;
      length++;
      for (let power = 10; power <= rest; power *= 10) length++;
      let at = length;
      do {
        spelling[--at] = zero + (rest % 10);
        rest = (rest / 10) | 0;
      } while (rest > 0);
    }
    return length;
  }
}
