import type { AlgebraicModel } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { describe, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";

/**
 * The key of the method by which a model gives up its contents. The executable and a user's module may each hold
 * their own copy of the library, so it is a registered symbol, and nothing here relies on `instanceof`.
 */
const MODEL_SOURCE = Symbol.for("tamis.model");

/** The version of `ModelSource`, of the graph's layout and of the operators' numbers. */
export const SOURCE_FORMAT = 1;

/** A model as it stands now. Later changes to the model leave it as it is. */
export interface ModelSource {
  readonly format: typeof SOURCE_FORMAT;
  readonly model: AlgebraicModel;
  /** Differs from that of an earlier source when the functions do. Bounds, starts and parameters do not count. */
  readonly revision: number;
  /** Is shown each result before the user is. */
  readonly onResult?: (result: Result) => void;
}

/** Makes `solve` and the command line accept this object. */
export function markAsModel(target: object, source: () => ModelSource): void {
  Object.defineProperty(target, MODEL_SOURCE, { value: source });
}

/** `name` is what messages call the value. */
export function sourceOf(value: unknown, name: string): ModelSource {
  const read: unknown = isRecord(value) ? Reflect.get(value, MODEL_SOURCE) : undefined;
  if (typeof read !== "function") {
    throw new TamisError(`${name} must be a model, made by model() or by a reader, but is ${describe(value)}.`);
  }
  let source: ModelSource;
  try {
    source = read();
  } catch (error) {
    const isForeign = error instanceof Error && error.name === "TamisError" && !(error instanceof TamisError);
    throw isForeign ? new TamisError(error.message, { cause: error }) : error;
  }
  if (source.format !== SOURCE_FORMAT) {
    throw new TamisError(`${name} was made by a version of Tamis that stores models differently. Use one version.`);
  }
  return source;
}

/** The contents of a built or read model, whichever copy of the library made it. */
export function toAlgebraicModel(value: unknown, name = "The module's default export"): AlgebraicModel {
  return sourceOf(value, name).model;
}
