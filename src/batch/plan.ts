import { pastLimit } from "../formats/limits.js";
import { toAlgebraicModel } from "../modeling/builder/model-source.js";
import { describe, finiteVector, isRecord, isText } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { objectOption, resolveOptions } from "../support/option-schema.js";
import { type BatchSettings, requireParameters } from "./batch-options.js";
import { packModel } from "./model-data.js";

export const MOST_JOBS = 1_000_000;

/** A model with values for its parameters. Each method and each start makes a job of it. */
export interface Instance {
  readonly file: string;
  readonly parameters: Record<string, number>;
  /** The bytes of a model that was given in memory. */
  readonly packed?: Uint8Array;
}

const FILE_INPUT = {
  file: objectOption<string>("a path", isText, "The model's file."),
  parameters: objectOption("an object of numbers", isRecord, "Values for its parameters."),
};
const MODEL_INPUT = {
  name: objectOption<string>("a string", isText, "What its records are called."),
  model: objectOption("a model", isRecord, "The model."),
};

function readInput(input: unknown, place: string): Instance {
  if (typeof input === "string") return { file: input, parameters: {} };
  if (isRecord(input) && input.file !== undefined) {
    const { file, parameters } = resolveOptions(FILE_INPUT, input, place);
    return { file: file as string, parameters: requireParameters(parameters, `${place}.parameters`) };
  }
  if (isRecord(input) && input.model !== undefined && input.name !== undefined) {
    const { name, model } = resolveOptions(MODEL_INPUT, input, place);
    return { file: name as string, parameters: {}, packed: packModel(toAlgebraicModel(model, `${place}.model`)) };
  }
  throw new TamisError(`${place} must be a path, { file, parameters } or { name, model }, but is ${describe(input)}.`);
}

/** Every input with every combination of the sweep, whose last parameter varies fastest. */
export function planInstances(inputs: Iterable<unknown>, settings: BatchSettings): Instance[] {
  if (typeof inputs !== "object" || typeof inputs?.[Symbol.iterator] !== "function") {
    throw new TamisError(`inputs must be an array of files or models, but is ${describe(inputs)}.`);
  }
  const common = requireParameters(settings.parameters, "options.parameters");
  const axes = Object.entries(settings.sweep ?? {}).map(([name, given]) => {
    const values = Array.from(finiteVector(given, `options.sweep.${name}`));
    if (values.length === 0) throw new TamisError(`options.sweep.${name} has no values.`);
    return { name, values };
  });
  const jobsPerInput = axes.reduce((count, { values }) => count * values.length, settings.starts);

  const instances: Instance[] = [];
  let inputCount = 0;
  for (const input of inputs) {
    const place = `inputs[${inputCount++}]`;
    if (inputCount * jobsPerInput * settings.jobOptions.length > MOST_JOBS) {
      throw new TamisError(`${pastLimit("The batch has", MOST_JOBS, "jobs")}.`);
    }
    const instance = readInput(input, place);
    // As a file's name, a URL would be copied into every record with its password.
    if (/rediss?:\/\//i.test(instance.file)) throw new TamisError("A Redis URL is not a model. Give it as the queue.");
    let combinations = [{ ...common, ...instance.parameters }];
    for (const { name, values } of axes) {
      if (Object.hasOwn(combinations[0], name)) throw new TamisError(`The parameter ${name} is both set and swept.`);
      combinations = combinations.flatMap((earlier) => values.map((value) => ({ ...earlier, [name]: value })));
    }
    if (instance.packed && Object.keys(combinations[0]).length > 0) {
      throw new TamisError(`${place} is a model in memory, and options.parameters and options.sweep are for files.`);
    }
    for (const parameters of combinations) instances.push({ ...instance, parameters });
  }
  return instances;
}
