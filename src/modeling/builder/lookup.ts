import type { Result } from "../../problem/result.js";
import { describe, isList } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { ConstraintHandle, describeItem, termOf, VariableHandle, whyNotTerm } from "./handles.js";
import type { ModelStore } from "./store.js";

/** The model that each result came from, and its parameters then. Results themselves stay plain data. */
const origins = new WeakMap<Result, { readonly store: ModelStore; readonly parameters: Float64Array }>();

export function recordOrigin(result: Result, store: ModelStore, parameters: Float64Array): void {
  origins.set(result, { store, parameters });
}

export function lookUpValues(store: ModelStore, result: Result, items: unknown): unknown {
  checkResult(store, result);
  const solved = origins.get(result)?.parameters ?? new Float64Array(0);
  let parameters = solved;
  if (solved.length < store.parameters.length) {
    // A result that has been through JSON, or is older than a parameter, takes the present values.
    parameters = solved.length === 0 ? store.parameters.items : store.parameters.items.slice();
    parameters.set(solved);
  }
  return mapItems(items, (item) => {
    if (item instanceof VariableHandle) return entryOf(result.x, item, store);
    if (item instanceof ConstraintHandle) return entryOf(result.constraints, item, store);
    const term = termOf(item, store);
    if (term === undefined) throw new TamisError(`What value() is asked for ${whyNotTerm(item)}`);
    return typeof term === "number" ? term : store.evaluate([term.node], result.x, parameters)[0];
  });
}

export function lookUpDuals(store: ModelStore, result: Result, items: unknown): unknown {
  checkResult(store, result);
  return mapItems(items, (item) => {
    if (item instanceof VariableHandle) return entryOf(result.multipliers.bounds, item, store);
    if (item instanceof ConstraintHandle) return entryOf(result.multipliers.constraints, item, store);
    throw new TamisError(`Only a variable or what constraint() returns has a dual, but this is ${describeItem(item)}.`);
  });
}

function checkResult(store: ModelStore, result: Result): void {
  if (!isList(result?.x) || !isList(result.constraints) || !result.multipliers) {
    throw new TamisError(`The first argument must be the result of a solve, but is ${describe(result)}.`);
  }
  const origin = origins.get(result);
  if (origin ? origin.store !== store : result.x.length !== store.start.length) {
    throw new TamisError("The result is that of another model.");
  }
}

function entryOf(vector: readonly number[], item: VariableHandle | ConstraintHandle, store: ModelStore): number {
  if (item.store !== store) throw new TamisError(`This is ${describeItem(item)} of another model.`);
  if (item.index >= vector.length) throw new TamisError(`The result is older than ${describeItem(item)}. Solve again.`);
  return vector[item.index];
}

/** Keeps the shape of one item, an array, or an array of rows. */
function mapItems(items: unknown, read: (item: unknown) => number): unknown {
  if (!Array.isArray(items)) return read(items);
  return items.map((row) => (Array.isArray(row) ? row.map(read) : read(row)));
}
