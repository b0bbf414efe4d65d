import { describe, isRecord } from "./arguments.js";
import { TamisError } from "./errors.js";
import { suggest } from "./spelling.js";

/** One option: its default, its documentation and its validation, in one place. */
export interface Option<Value> {
  readonly default: Value;
  readonly description: string;
  /** Completes "must be …". */
  readonly expected: string;
  accepts(value: unknown): boolean;
  /** The value that a command line's text stands for. Absent if the option has no text form. */
  parse?(text: string): unknown;
}

export type OptionSchema = Readonly<Record<string, Option<unknown>>>;
export type OptionValues<Schema extends OptionSchema> = { readonly [Name in keyof Schema]: Schema[Name]["default"] };

interface Range {
  readonly above?: number;
  readonly atLeast?: number;
  readonly below?: number;
  readonly atMost?: number;
  readonly integer?: boolean;
}

export const POSITIVE: Range = { above: 0 };
export const FRACTION: Range = { above: 0, below: 1 };
export const COUNT: Range = { atLeast: 0, integer: true };

/**
 * An option that is a number within a range.
 *
 * @example
 * ```ts
 * import { numberOption } from "tamis/parts";
 *
 * const radius = numberOption(10, { above: 0 }, "The first radius.");
 * ```
 */
export function numberOption(value: number, range: Range, description: string): Option<number> {
  const { above, atLeast, below, atMost, integer } = range;
  return {
    default: value,
    description,
    // Hundreds of options are made at start-up, and few are ever described.
    get expected() {
      const limits = [
        above !== undefined && `above ${above}`,
        atLeast !== undefined && `at least ${atLeast}`,
        below !== undefined && `below ${below}`,
        atMost !== undefined && `at most ${atMost}`,
      ].filter(Boolean);
      return `${integer ? "a whole number" : "a number"} ${limits.join(" and ")}`.trim();
    },
    accepts: (given) =>
      typeof given === "number" &&
      given >= (atLeast ?? -Infinity) &&
      given <= (atMost ?? Infinity) &&
      (above === undefined || given > above) &&
      (below === undefined || given < below) &&
      (!integer || Math.floor(given) === given),
    parse: (text) => (text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text)),
  };
}

/**
 * An option that is one of some words.
 *
 * @example
 * ```ts
 * import { choiceOption } from "tamis/parts";
 *
 * const rule = choiceOption("flat", ["flat", "sloping"], "The envelope.");
 * ```
 */
export function choiceOption<const Choice extends string>(
  value: NoInfer<Choice>,
  choices: readonly Choice[],
  description: string,
): Option<Choice> {
  return {
    default: value,
    description,
    expected: `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`,
    accepts: (given) => choices.includes(given as Choice),
    parse: (text) => text,
  };
}

/**
 * An option that is true or false.
 *
 * @example
 * ```ts
 * import { booleanOption } from "tamis/parts";
 *
 * const corrects = booleanOption(true, "Try second-order corrections.");
 * ```
 */
export function booleanOption(value: boolean, description: string): Option<boolean> {
  return {
    default: value,
    description,
    expected: "true or false",
    accepts: (given) => typeof given === "boolean",
    parse: (text) => (/^(true|yes|1)$/i.test(text) ? true : /^(false|no|0)$/i.test(text) ? false : text),
  };
}

/** An option that is unset by default and has no text form, such as a callback. */
export function objectOption<Value>(
  expected: string,
  accepts: (value: unknown) => boolean,
  description: string,
): Option<Value | undefined> {
  return { default: undefined, description, expected, accepts };
}

/** The defaults overlaid with the user's validated choices. `name` is what the user calls the object. */
export function resolveOptions<Schema extends OptionSchema>(
  schema: Schema,
  given: unknown,
  name: string,
): OptionValues<Schema> {
  const values: Record<string, unknown> = {};
  for (const key in schema) values[key] = schema[key].default;
  if (given === undefined) return values as OptionValues<Schema>;
  if (!isRecord(given)) throw new TamisError(`${name} must be an object, but is ${describe(given)}.`);
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(schema, key)) {
      throw new TamisError(`Unknown option "${key}" in ${name}. ${suggest(key, Object.keys(schema))}`);
    }
    if (value === undefined) continue;
    if (!schema[key].accepts(value)) {
      throw new TamisError(`${name}.${key} must be ${schema[key].expected}, but is ${describe(value)}.`);
    }
    values[key] = value;
  }
  return values as OptionValues<Schema>;
}

/** For two options of a method that must come in order. */
export function requireBelow<Name extends string>(
  options: Readonly<Record<NoInfer<Name>, number>>,
  lesser: Name,
  greater: Name,
): void {
  if (options[lesser] < options[greater]) return;
  throw new TamisError(
    `options.methodOptions.${lesser} must be below ${greater} (${options[greater]}), but is ${options[lesser]}.`,
  );
}
