import type { Command } from "commander";
import type { AlgebraicModel } from "../problem/problem.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { isModulePath, readModelFile } from "./model-file.js";

export const MODEL_FILE = "a .nl or .SIF file, or a .js or .mjs module whose default export is a model";

export interface ModelFlags {
  readonly param?: string[];
}

/** Commander's parser for a flag that may be repeated. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function addModelFlags(command: Command): Command {
  return command.option("--param <name=value>", "Set a parameter of the model, such as its size. Repeatable.", collect);
}

export function splitAssignment(text: string, flag: string): [key: string, value: string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new TamisError(`${flag} takes NAME=VALUE, but was given ${describe(text)}.`);
  return [text.slice(0, equals).trim(), text.slice(equals + 1).trim()];
}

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

export async function loadModel(
  file: string,
  flags: ModelFlags,
): Promise<{ model: AlgebraicModel; readSeconds: number }> {
  const startTime = performance.now();
  const usualConsole = console;
  // What a module prints must not get into the JSON on standard output.
  if (isModulePath(file)) globalThis.console = new console.Console(process.stderr);
  try {
    const model = await readModelFile(file, { parameters: parseParameters(flags.param) });
    return { model, readSeconds: (performance.now() - startTime) / 1000 };
  } finally {
    globalThis.console = usualConsole;
  }
}
