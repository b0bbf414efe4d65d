import { type Command, Option } from "commander";
import type { SolveOptions } from "../solver/options.js";
import { collect, splitAssignment } from "./model-flags.js";
import { optionsFromText, parseOptionText, separateWords, showDefault, TEXT_OPTIONS } from "./text-options.js";

export interface SolverFlags {
  readonly option?: string[];
}

const flagOf = (name: string): string => `--${separateWords(name, "-")}`;

/** Adds a flag for each solver option with a text form, except those left out. `defaults` are the command's own. */
export function addSolverFlags(
  command: Command,
  defaults: SolveOptions = {},
  leftOut: readonly string[] = [],
): Command {
  for (const [name, option] of Object.entries(TEXT_OPTIONS)) {
    if (leftOut.includes(name)) continue;
    const usual = defaults[name as keyof SolveOptions] ?? option.default;
    if (typeof usual === "boolean") {
      command.option(usual ? `--no-${flagOf(name).slice(2)}` : flagOf(name), option.description);
      continue;
    }
    const choices = option.expected.startsWith("one of") ? ` It is ${option.expected}.` : "";
    const flag = new Option(
      `${flagOf(name)} <${typeof usual === "number" ? "number" : "name"}>`,
      option.description + choices,
    );
    flag.default(usual, showDefault(usual));
    command.addOption(flag.argParser((text) => parseOptionText(option, text, flagOf(name))));
  }
  return command.option("--option <key=value>", 'Set an option that "tamis methods ID" lists. Repeatable.', collect);
}

export function solveOptionsFrom(flags: SolverFlags): SolveOptions {
  const general = Object.entries(flags).filter(([name]) => Object.hasOwn(TEXT_OPTIONS, name));
  const pairs = (flags.option ?? []).map((text) => splitAssignment(text, "--option"));
  return optionsFromText(pairs, Object.fromEntries(general));
}
