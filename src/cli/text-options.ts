import { findMethod } from "../methods/registry.js";
import { formatNumber } from "../report/table.js";
import { SOLVE_OPTIONS, type SolveOptions } from "../solver/options.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { type Option, type OptionSchema, type OptionValues, resolveOptions } from "../support/option-schema.js";
import { suggest } from "../support/spelling.js";

/** The solver options that have a text form. */
export const TEXT_OPTIONS: OptionSchema = Object.fromEntries(
  Object.entries(SOLVE_OPTIONS as OptionSchema).filter(([, option]) => option.parse),
);

/** timeLimit as time-limit or time_limit. */
export function separateWords(name: string, separator: "-" | "_"): string {
  return name.replace(/[A-Z]/g, (capital) => separator + capital.toLowerCase());
}

/** The schema's own spelling of a name, which may be given in any of the three styles. */
export function findOptionName(schema: OptionSchema, given: string): string | undefined {
  const plain = (name: string): string => name.replace(/[-_]/g, "").toLowerCase();
  return Object.keys(schema).find((name) => plain(name) === plain(given));
}

/** `label` is what the user typed to name the option. */
export function parseOptionText(option: Option<unknown>, text: string, label: string): unknown {
  const value = option.parse?.(text);
  if (!option.accepts(value)) throw new TamisError(`${label} must be ${option.expected}, but is ${describe(text)}.`);
  return value;
}

/** Options from pairs of texts. A key belongs to the chosen method if it has one so named, and else to the solver. */
export function optionsFromText(pairs: readonly (readonly [string, string])[], base: SolveOptions = {}): SolveOptions {
  const method = pairs.findLast(([key]) => key === "method")?.[1] ?? base.method ?? "auto";
  const schema: OptionSchema = method === "auto" ? {} : findMethod(method).options;
  const options: Record<string, unknown> = { ...base };
  const methodOptions: Record<string, unknown> = { ...base.methodOptions };
  for (const [key, text] of pairs) {
    const own = findOptionName(schema, key);
    const general = findOptionName(TEXT_OPTIONS, key);
    if (own) methodOptions[own] = parseOptionText(schema[own], text, `The option ${key}`);
    else if (general) options[general] = parseOptionText(TEXT_OPTIONS[general], text, `The option ${key}`);
    else {
      const hint = method === "auto" ? " A method's own options need that method to be named." : "";
      const known = [...Object.keys(schema), ...Object.keys(TEXT_OPTIONS)];
      const styled = known.map((name) => (key.includes("_") ? separateWords(name, "_") : name));
      throw new TamisError(`Unknown option ${describe(key)}. ${suggest(key, styled)}${hint}`);
    }
  }
  return Object.keys(methodOptions).length > 0 ? ({ ...options, methodOptions } as SolveOptions) : options;
}

/** A row per option: its name in the given style, its default, what it may be, and its meaning. */
export function describeOptions(schema: OptionSchema, spell = (name: string): string => name): string[][] {
  return Object.entries(schema).map(([name, { default: value, description, expected }]) => [
    spell(name),
    showDefault(value),
    `${description} It is ${expected}.`,
  ]);
}

/** Moves the settings that a schema knows out of the map, and gives their values over the defaults. */
export function takeOptions<Schema extends OptionSchema>(
  schema: Schema,
  settings: Map<string, string>,
): OptionValues<Schema> {
  const values: Record<string, unknown> = {};
  for (const [key, text] of settings) {
    const name = findOptionName(schema, key);
    if (name === undefined) continue;
    values[name] = parseOptionText(schema[name], text, `The option ${key}`);
    settings.delete(key);
  }
  return resolveOptions(schema, values, "options");
}

export function showDefault(value: unknown): string {
  if (value === Infinity || value === undefined) return "none";
  return typeof value === "number" ? formatNumber(value) : String(value);
}
