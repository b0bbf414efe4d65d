import { existsSync } from "node:fs";
import { decodeText } from "../../formats/decode-text.js";
import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { readBytes } from "../files.js";

/** Keys in lower case, with the text of their values. */
export type AmplSettings = Map<string, string>;

const OPTION_FILE_KEY = "option_file_name";
const OPTION_FILE_BYTES = 2 ** 20;

/** Callers pass quotes that no shell has removed, and option files may have Fortran's 1d-8. */
function plainValue(text: string): string {
  const bare = /^(["']).*\1$/s.test(text) ? text.slice(1, -1) : text;
  return /^[-+]?[\d.]+d[-+]?\d+$/i.test(bare) ? bare.replace(/d/i, "e") : bare;
}

/** Words alternate between keys and values, with or without an equals sign between them. */
function pairsOf(words: readonly string[], place: string): [string, string][] {
  const pairs: [string, string][] = [];
  for (let k = 0; k < words.length; k++) {
    const key = words[k];
    k += words[k + 1] === "=" ? 2 : 1;
    if (k >= words.length) throw new TamisError(`${place}: the option ${describe(key)} has no value.`);
    pairs.push([key.toLowerCase(), plainValue(words[k])]);
  }
  return pairs;
}

function wordsOfText(text: string): string[] {
  return text.match(/"[^"]*"|'[^']*'|#.*|=|[^\s=]+/g)?.filter((word) => !word.startsWith("#")) ?? [];
}

/** In an argument, all that follows the key is its value, spaces included. */
function wordsOfArgument(argument: string): string[] {
  const match = /^([\w-]+)(?:\s*=\s*|\s+)(.*)$/s.exec(argument);
  return match ? [match[1], "=", match[2].trimEnd()] : [argument];
}

function readOptionFile(path: string): [string, string][] {
  const lines = decodeText(readBytes(path, OPTION_FILE_BYTES), path).split("\n");
  return lines.flatMap((line, index) => pairsOf(wordsOfText(line), `${path}, line ${index + 1}`));
}

/** The settings of the variable NAME_options, overridden by the arguments, and those by the option file. */
export function gatherSettings(
  name: string,
  args: readonly string[],
  environment: Readonly<Record<string, string | undefined>>,
): AmplSettings {
  const variable = `${name}_options`;
  const settings = new Map([
    ...pairsOf(wordsOfText(environment[variable] ?? ""), variable),
    ...pairsOf(args.flatMap(wordsOfArgument), "The command line"),
  ]);
  const usualFile = `${name}.opt`;
  const file = settings.get(OPTION_FILE_KEY) ?? (existsSync(usualFile) ? usualFile : "");
  for (const [key, value] of file ? readOptionFile(file) : []) settings.set(key, value);
  settings.delete(OPTION_FILE_KEY);
  return settings;
}
