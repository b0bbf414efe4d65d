import { DefaultedColumn, IntegerList, RealList } from "../columns.js";
import { quote } from "../file-errors.js";
import { pastLimit } from "../limits.js";
import type { Card } from "./cards.js";
import { NameTable } from "./name-table.js";

/** An element type or group type, as the data part declares it. */
export interface FunctionType {
  readonly name: string;
  readonly card: Card;
  /** What an instance must supply, by the number of each name in `Instances.slotNames`. */
  readonly slots: Map<number, Slot>;
  readonly internalVariables: Set<string>;
}

export interface Slot {
  readonly name: string;
  readonly position: number;
  readonly isParameter: boolean;
}

/** The elements, or the groups, of a problem: the type of each and the variables and parameters bound to it. */
export class Instances {
  readonly names: NameTable;
  readonly typeNames: NameTable;
  readonly slotNames = new NameTable("variable or parameter of a type");
  readonly types: FunctionType[] = [];
  typeCards = 0;
  /** −1 for none. */
  readonly typeOf = new DefaultedColumn(-1);
  /** The line of each instance's first card. */
  readonly lines = new IntegerList();
  /** Where an instance's slots begin in `slotValues`, or −1. */
  private readonly slotStart = new DefaultedColumn(-1);
  /** A parameter's value or a variable's index; NaN while unbound. */
  private readonly slotValues = new RealList();

  constructor(
    readonly noun: "element" | "group",
    private readonly slotLimit: number,
  ) {
    this.names = new NameTable(noun);
    this.typeNames = new NameTable(`${noun} type`);
  }

  /** Whether slots have been laid out, after which a type cannot gain any. */
  get isInUse(): boolean {
    return this.slotValues.length > 0;
  }

  setType(instance: number, type: number): void {
    if (this.typeOf.get(instance) !== type) this.slotStart.set(instance, -1);
    this.typeOf.set(instance, type);
  }

  bind(card: Card, instance: number, slotName: number, isParameter: boolean, value: number): void {
    const typeIndex = this.typeOf.get(instance);
    if (typeIndex < 0) card.fail(`${this.describe(instance)} has no type`);
    const type = this.types[typeIndex];
    const slot = type.slots.get(slotName);
    if (slot === undefined || slot.isParameter !== isParameter) {
      const name = quote(this.slotNames.nameOf(slotName));
      card.fail(`the type ${quote(type.name)} has no ${isParameter ? "parameter" : "variable"} ${name}`);
    }
    let start = this.slotStart.get(instance);
    if (start < 0) {
      start = this.slotValues.length;
      if (start > this.slotLimit)
        card.fail(pastLimit(`the ${this.noun}s take`, this.slotLimit, "variables and parameters"));
      this.slotStart.set(instance, start);
      this.typeOf.set(instance, typeIndex);
      for (let k = 0; k < type.slots.size; k++) this.slotValues.push(Number.NaN);
    }
    this.slotValues.items[start + slot.position] = value;
  }

  /** NaN if nothing was bound. */
  slotValue(instance: number, position: number): number {
    const start = this.slotStart.get(instance);
    return start < 0 ? Number.NaN : this.slotValues.items[start + position];
  }

  describe(instance: number): string {
    return `the ${this.noun} ${quote(this.names.nameOf(instance))}`;
  }
}
