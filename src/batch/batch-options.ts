import { availableParallelism } from "node:os";
import { findMethod } from "../methods/registry.js";
import { requireMethodForOptions, SOLVE_OPTIONS, type SolveOptions, type WarmStart } from "../solver/options.js";
import { describe, finiteVector, isFunction, isRecord, isText } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import {
  numberOption,
  type OptionSchema,
  type OptionValues,
  objectOption,
  POSITIVE,
  resolveOptions,
} from "../support/option-schema.js";
import type { BatchOptions } from "./types.js";

/** Seconds without an iteration that count as a hang when there is no time limit to judge by. */
const USUAL_HANG_LIMIT = 600;

const { onIteration: _callback, print: _printer, printLevel: _level, signal, ...JOB_OPTIONS } = SOLVE_OPTIONS;

export const BATCH_OPTIONS = {
  ...JOB_OPTIONS,
  signal,
  parameters: objectOption<BatchOptions["parameters"]>("an object of numbers", isRecord, "For every file."),
  sweep: objectOption<BatchOptions["sweep"]>("an object of arrays", isRecord, "Values to try for parameters."),
  methods: objectOption<BatchOptions["methods"]>(
    "an array of method IDs",
    (value) => Array.isArray(value) && value.length > 0 && value.every(isText),
    "Methods to try.",
  ),
  workers: numberOption(
    Math.min(availableParallelism(), 1024),
    { atLeast: 1, atMost: 1024, integer: true },
    "How many threads solve at once.",
  ),
  queue: objectOption<string>("a redis:// URL", isText, "The Redis that holds the queue."),
  out: objectOption<string>("a path", isText, "The file that records are appended to."),
  hangLimit: numberOption(USUAL_HANG_LIMIT, POSITIVE, "Stop a job that ends no iteration in so many seconds."),
  onRecord: objectOption<BatchOptions["onRecord"]>("a function", isFunction, "Is given each record."),
} satisfies Record<keyof BatchOptions, unknown>;

export type BatchSettings = OptionValues<typeof BATCH_OPTIONS> & {
  /** What a job is told, for each method asked for. */
  readonly jobOptions: readonly SolveOptions[];
};

/** Checks everything that does not depend on a model, so that a mistake is one error and not one for each job. */
export function resolveBatchOptions(options: BatchOptions | undefined): BatchSettings {
  const settings = resolveOptions(BATCH_OPTIONS, options, "options");
  if (settings.queue !== undefined && options?.workers !== undefined) {
    throw new TamisError("Give workers or queue, not both. With a queue, each tamis worker sets its own threads.");
  }
  if (settings.methods && settings.method !== "auto") throw new TamisError("Give method or methods, not both.");
  const { timeLimit } = settings;
  return {
    ...settings,
    hangLimit: options?.hangLimit ?? (timeLimit < Infinity ? 2 * timeLimit + 10 : USUAL_HANG_LIMIT),
    jobOptions: (settings.methods ?? [settings.method]).map((method) => jobOptions({ ...settings, method })),
  };
}

function jobOptions(settings: OptionValues<typeof JOB_OPTIONS>): SolveOptions {
  const { method, variableScale, constraintScale, warmStart } = settings;
  const schema: OptionSchema = method === "auto" ? {} : findMethod(method).options;
  requireMethodForOptions(settings);
  const own = withoutDefaults(schema, resolveOptions(schema, settings.methodOptions, "options.methodOptions"));
  return withoutDefaults(JOB_OPTIONS, {
    ...settings,
    methodOptions: Object.keys(own).length > 0 ? own : undefined,
    variableScale: plainVector(variableScale, "variableScale"),
    constraintScale: plainVector(constraintScale, "constraintScale"),
    warmStart: warmStart && plainWarmStart(warmStart),
  });
}

/** So that a job's key outlasts a release that adds an option. */
function withoutDefaults(schema: OptionSchema, values: Record<string, unknown>): Record<string, unknown> {
  const changed = Object.keys(schema).filter((name) => values[name] !== schema[name].default);
  return Object.fromEntries(changed.map((name) => [name, values[name]]));
}

function plainVector(values: unknown, name: string): number[] | undefined {
  return values === undefined ? undefined : Array.from(finiteVector(values, `options.${name}`));
}

function plainWarmStart({ x, multipliers }: WarmStart): WarmStart {
  return {
    x: Array.from(finiteVector(x, "options.warmStart.x")),
    multipliers: {
      constraints: plainVector(multipliers?.constraints, "warmStart.multipliers.constraints"),
      bounds: plainVector(multipliers?.bounds, "warmStart.multipliers.bounds"),
    },
  };
}

export function requireParameters(value: unknown, name: string): Record<string, number> {
  if (value === undefined) return {};
  if (!isRecord(value)) throw new TamisError(`${name} must be an object of numbers, but is ${describe(value)}.`);
  for (const [parameter, entry] of Object.entries(value)) {
    if (Number.isFinite(entry)) continue;
    throw new TamisError(`${name}.${parameter} must be a finite number, but is ${describe(entry)}.`);
  }
  return { ...value } as Record<string, number>;
}
