import { formatCount } from "../../formats/limits.js";
import { describe, isList } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { invalidSetting, isValidSetting } from "./handles.js";
import { type Dimensions, itemName, sizeOf } from "./name-list.js";

/** The most entries of one array. A mistyped size then fails at once, and not by exhausting the memory. */
const LARGEST_ARRAY = 20_000_000;

/** The dimensions of the array that the user asked for with a count, or with [rows, columns]. */
export function dimensionsOf(shape: unknown, name: string): Dimensions {
  const dimensions = Array.isArray(shape) && shape.length === 2 ? [...shape] : [shape];
  if (!dimensions.every((length) => Number.isInteger(length) && length >= 0)) {
    throw new TamisError(`The size of ${name} must be a count or [rows, columns], but is ${describe(shape)}.`);
  }
  if (Math.max(sizeOf(dimensions), dimensions[0]) > LARGEST_ARRAY) {
    throw new TamisError(`${name} has more than ${formatCount(LARGEST_ARRAY)} entries, the limit for one array.`);
  }
  return dimensions;
}

/** The results of `entry(index)` or `entry(row, column)`, row after row. */
export function tabulate<Entry>(dimensions: Dimensions, entry: (...indices: number[]) => Entry): Entry[] {
  const entries = new Array<Entry>(sizeOf(dimensions));
  const columns = dimensions[1];
  for (let k = 0; k < entries.length; k++) {
    entries[k] = dimensions.length === 2 ? entry(Math.floor(k / columns), k % columns) : entry(k);
  }
  return entries;
}

/** The entries as they are for an array, and cut into rows for a grid. */
export function arrange<Entry>(dimensions: Dimensions, entries: Entry[]): Entry[] | Entry[][] {
  if (dimensions.length < 2) return entries;
  const [rows, columns] = dimensions;
  return Array.from({ length: rows }, (_, row) => entries.slice(row * columns, (row + 1) * columns));
}

/** A bound, start or value for each entry, from one number, a list or a function. */
export function settingOfEach(given: unknown, property: string, name: string, dimensions: Dimensions): number[] {
  const checkLength = (list: unknown, length: number, label: string): void => {
    if (isList(list) && list.length === length) return;
    throw new TamisError(`${label} must be an array of length ${length}, but is ${describe(list)}.`);
  };
  let entry = (..._indices: number[]): unknown => given;
  if (dimensions.length > 0 && typeof given === "function") {
    entry = given as typeof entry;
  } else if (dimensions.length > 0 && isList(given)) {
    checkLength(given, dimensions[0], `${name}.${property}`);
    const rows = given as ArrayLike<ArrayLike<unknown>>;
    if (dimensions.length === 2) {
      for (let row = 0; row < rows.length; row++) checkLength(rows[row], dimensions[1], `${name}.${property}[${row}]`);
    }
    entry = dimensions.length === 2 ? (row, column) => rows[row][column] : (index) => given[index];
  }
  const values = tabulate(dimensions, entry);
  const wrong = values.findIndex((value) => !isValidSetting(value, property));
  if (wrong >= 0) throw invalidSetting(values[wrong], property, itemName(name, dimensions, wrong));
  return values as number[];
}
