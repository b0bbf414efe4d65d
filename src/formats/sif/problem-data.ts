import { DefaultedColumn, IntegerList, RealList } from "../columns.js";
import { pastLimit, type ReadLimits } from "../limits.js";
import type { Card } from "./cards.js";
import { Instances } from "./instances.js";
import type { NameReference } from "./name-reference.js";
import { NameTable } from "./name-table.js";

/** The letters of the kinds of group: objective, = 0, ≥ 0 and ≤ 0. A kind is a position in this string. */
export const groupLetters = "NEGL";
export const GroupKind = { Objective: 0, Equal: 1, Greater: 2, Less: 3 } as const;

/** Entries of a sparse matrix, in the file's order. Repeats add up. */
export class Entries {
  readonly rows = new IntegerList();
  readonly columns = new IntegerList();
  readonly values = new RealList();

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  /** Returns a function that visits the entries of one row. */
  byRow(rowCount: number): (row: number, visit: (column: number, value: number) => void) => void {
    const first = new Int32Array(rowCount).fill(-1);
    const next = new Int32Array(this.rows.length);
    for (let k = next.length - 1; k >= 0; k--) {
      next[k] = first[this.rows.items[k]];
      first[this.rows.items[k]] = k;
    }
    return (row, visit) => {
      for (let k = first[row]; k >= 0; k = next[k]) visit(this.columns.items[k], this.values.items[k]);
    };
  }
}

/** What the data part of a SIF file says. Group i is gᵢ(aᵢᵀx + Σⱼ wᵢⱼ·eⱼ(x) − bᵢ) / sᵢ. */
export class SifData {
  name = "";

  readonly variables = new NameTable("variable");
  readonly lower = new DefaultedColumn(0);
  readonly upper = new DefaultedColumn(Infinity);
  readonly start = new DefaultedColumn(0);

  readonly elements: Instances;
  readonly groups: Instances;
  readonly groupKinds = new IntegerList();
  /** b. */
  readonly constants = new DefaultedColumn(0);
  /** s. */
  readonly scales = new DefaultedColumn(1);
  readonly ranges = new DefaultedColumn(Infinity);
  /** In SIF's sign, that of the Lagrangian f + yᵀc. */
  readonly multipliers = new DefaultedColumn(0);
  hasMultipliers = false;

  /** a, by group and variable. */
  readonly linear = new Entries();
  /** The multiples of earlier groups' linear parts that D cards add to a group's own. */
  readonly combinations = new Entries();
  /** w, by group and element. */
  readonly elementWeights = new Entries();
  /** One triangle of Q in the objective's term ½xᵀQx. */
  readonly quadratic = new Entries();

  constructor(private readonly limits: ReadLimits) {
    this.elements = new Instances("element", limits.sifOperations);
    this.groups = new Instances("group", limits.sifOperations);
  }

  declareVariable(name: NameReference, card: Card): number {
    const variable = name.declare();
    if (variable >= this.limits.variables) card.fail(pastLimit("the model has", this.limits.variables, "variables"));
    return variable;
  }
}
