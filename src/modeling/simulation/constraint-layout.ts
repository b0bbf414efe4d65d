import { isList } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import type { JournalEntry, SimulatedConstraint } from "./types.js";

/** Where the values of each entry of `options.constraints` are found in an evaluation. */
export class ConstraintLayout {
  /** For each entry: which list of `JournalEntry.values`, and which part of it. */
  readonly parts: { readonly list: number; readonly from: number; readonly size: number }[];
  /** The length of each list. */
  private readonly lengths = [1, 0];
  private readonly labels = ["The objective", "The objective's constraints"];

  /** An entry has as many values as its bounds, or else as the `first` evaluation shows, or else one. */
  constructor(constraints: readonly SimulatedConstraint[], first: JournalEntry | undefined) {
    const { lengths } = this;
    const isSole = constraints.filter(({ fn }) => !fn).length === 1;
    this.parts = constraints.map(({ fn, lower, upper, equals }, index) => {
      const list = fn ? lengths.push(0) - 1 : 1;
      if (fn) this.labels.push(`options.constraints[${index}].fn`);
      const shown = fn || isSole ? first?.values[list]?.length : undefined;
      const size = ([lower, upper, equals] as unknown[]).find(isList)?.length ?? (shown || 1);
      lengths[list] += size;
      return { list, from: lengths[list] - size, size };
    });
  }

  /** The values of all the constraints in their order; NaN after a failure. */
  read(entry: JournalEntry | undefined): number[] {
    const values = entry?.values ?? [];
    for (let list = 0; values.length > 0 && list < this.lengths.length; list++) {
      if (values[list]?.length === this.lengths[list]) continue;
      throw new TamisError(
        `${this.labels[list]} gave ${values[list]?.length ?? 0} values at [${entry?.x}], but options.constraints calls ` +
          `for ${this.lengths[list]}. Bounds given as arrays say how many values an entry has.`,
      );
    }
    return this.parts.flatMap(({ list, from, size }) =>
      Array.from({ length: size }, (_, k) => values[list]?.[from + k] ?? Number.NaN),
    );
  }
}
