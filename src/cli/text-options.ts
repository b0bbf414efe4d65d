import { findMethod } from "../methods/registry.js";
import { SOLVE_OPTIONS, type SolveOptions } from "../solver/options.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import type { Option, OptionSchema } from "../support/option-schema.js";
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

export function splitAssignment(text: string, label: string): [key: string, value: string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new TamisError(`${label} takes NAME=VALUE, but was given ${describe(text)}.`);
  return [text.slice(0, equals).trim(), text.slice(equals + 1).trim()];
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

/** The values of repeated `--param NAME=VALUE` flags. */
export function parseParameters(assignments: readonly string[] = []): Record<string, number> {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [name, text] = splitAssignment(assignment, "--param");
      if (text === "" || !Number.isFinite(Number(text))) {
        throw new TamisError(`--param ${name} must be a number, but is ${describe(text)}.`);
      }
      return [name, Number(text)];
    }),
  );
}
