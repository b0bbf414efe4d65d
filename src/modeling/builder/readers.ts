import { decodeText } from "../../formats/decode-text.js";
import { readModel as readModelFile } from "../../formats/read-model.js";
import { type AlgebraicModel, nameOfConstraint, nameOfVariable } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { describe, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { objectOption, resolveOptions } from "../../support/option-schema.js";
import { parseTextModel } from "../formulas/text-model.js";
import { markAsModel, SOURCE_FORMAT } from "./model-source.js";
import type { LoadedModel } from "./types.js";

/** What `readModel` needs to know of a file. */
export interface ReadModelOptions {
  /** The name that messages use. Its extension, `.nl` or `.SIF` in either case, gives the format. */
  fileName: string;
  /** Values for the parameters that a SIF file marks with `$-PARAMETER`, such as its size. */
  parameters?: Readonly<Record<string, number>>;
  /** The contents of the `.col` file beside a `.nl` file, which names the variables. */
  columnNames?: string | Uint8Array;
  /** The contents of the `.row` file beside a `.nl` file, which names the constraints. */
  rowNames?: string | Uint8Array;
}

const isContents = (value: unknown): boolean => typeof value === "string" || value instanceof Uint8Array;

const READ_OPTIONS = {
  fileName: objectOption("a string", (value) => typeof value === "string", "The file's name."),
  parameters: objectOption("an object of numbers", isRecord, "Values for a SIF file's parameters."),
  columnNames: objectOption("a file's contents", isContents, "The .col file."),
  rowNames: objectOption("a file's contents", isContents, "The .row file."),
} satisfies Record<keyof ReadModelOptions, unknown>;

/**
 * Reads the contents of an AMPL `.nl` file, text or binary, or of a CUTEst SIF file.
 *
 * @example
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { readModel, solve } from "tamis";
 *
 * const tank = readModel(readFileSync("examples/tank.SIF"), { fileName: "tank.SIF", parameters: { VOLUME: 20 } });
 * console.log(tank.variableNames(), solve(tank).x);
 * ```
 */
export function readModel(contents: string | Uint8Array, options: ReadModelOptions): LoadedModel {
  resolveOptions(READ_OPTIONS, options, "options");
  return loadModel(() => readModelFile(contents, options));
}

/**
 * Reads a small model typed as text, a statement to a line. The text is never run as code.
 *
 * @example
 * ```ts
 * import { parseModel, solve } from "tamis";
 *
 * const circle = parseModel(`
 *   var x, y >= 0 start 1
 *   maximize x * y
 *   disc: x^2 + y^2 <= 2
 * `);
 * console.log(solve(circle).x); // [1, 1]
 * ```
 */
export function parseModel(text: string): LoadedModel {
  if (typeof text !== "string") throw new TamisError(`The text must be a string, but is ${describe(text)}.`);
  return loadModel(() => parseTextModel(decodeText(text, "model")));
}

/** Runs a reader, and hides the model it returns behind the public type. */
function loadModel(read: () => AlgebraicModel): LoadedModel {
  const startTime = performance.now();
  const model = read();
  const readSeconds = (performance.now() - startTime) / 1000;
  const loaded: LoadedModel = {
    name: model.name,
    variableCount: model.start.length,
    constraintCount: model.constraints.length,
    variableNames: () => Array.from(model.start, (_, index) => nameOfVariable(model, index)),
    constraintNames: () => Array.from(model.constraints, (_, index) => nameOfConstraint(model, index)),
  };
  const onResult = (result: Result): void => {
    result.readSeconds = readSeconds;
  };
  markAsModel(loaded, () => ({ format: SOURCE_FORMAT, model, revision: 0, onResult }));
  return loaded;
}
