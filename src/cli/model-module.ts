import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { defaultLimits } from "../formats/limits.js";
import { toAlgebraicModel } from "../modeling/builder/model-source.js";
import type { AlgebraicModel } from "../problem/problem.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { readBytes } from "./files.js";

/** Runs the user's code, and reports what it throws with the line of the file that it came from. */
async function blamingFile<Value>(path: string, url: string, work: () => Value): Promise<Awaited<Value>> {
  try {
    return await work();
  } catch (error) {
    const line = /^:(\d+)/.exec((error as Error)?.stack?.split(url)[1] ?? "")?.[1];
    const cause = error instanceof Error ? error.message : `it threw ${describe(error)}`;
    const hint = error instanceof SyntaxError && !line ? `. "node --check ${path}" shows where` : "";
    throw new TamisError(`${path}${line ? `, line ${line}` : ""}: ${cause}${hint}`, { cause: error });
  }
}

/** The model that a module exports by default, or that its default export makes from the parameters. */
export async function importModel(path: string, parameters: Record<string, number>): Promise<AlgebraicModel> {
  // So that a missing file is reported as it is for the other formats.
  readBytes(path, defaultLimits.textBytes);
  const url = pathToFileURL(resolve(path)).href;
  const { default: exported } = await blamingFile(path, url, () => import(url));
  if (typeof exported !== "function") {
    const [parameter] = Object.keys(parameters);
    if (parameter === undefined) return toAlgebraicModel(exported, `${path}: the default export`);
    throw new TamisError(
      `${path}: there is no parameter ${describe(parameter)}. To take some, export a function of them.`,
    );
  }

  const unread = new Set<string | symbol>(Object.keys(parameters));
  const watched = new Proxy(parameters, {
    get(target, name) {
      unread.delete(name);
      return Reflect.get(target, name);
    },
  });
  const built = await blamingFile(path, url, () => exported(watched));
  const [unused] = unread;
  if (unused !== undefined) throw new TamisError(`${path}: the model does not use a parameter ${describe(unused)}.`);
  return toAlgebraicModel(built, `${path}: the value of the exported function`);
}
