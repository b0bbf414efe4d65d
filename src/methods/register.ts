import { describe, isRecord } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import type { OptionSchema } from "../support/option-schema.js";
import { ANY_PROBLEM, type Method } from "./method.js";
import { METHODS } from "./registry.js";

/** A method of your own. By default it accepts any problem, is not scaled, and has no options. */
export type MethodDefinition<Schema extends OptionSchema> = Pick<Method<Schema>, "id" | "run"> &
  Partial<Pick<Method<Schema>, "summary" | "reference" | "accepts" | "refusal" | "scaling" | "options">>;

/**
 * Makes a method available by its ID in this thread, with the limits, the log and the final check of every other.
 *
 * @example
 * ```ts
 * import { minimize } from "tamis";
 * import { registerMethod } from "tamis/parts";
 *
 * registerMethod({
 *   id: "fixed-step",
 *   accepts: ["unconstrained", "bounds"],
 *   *run({ start, test }) {
 *     for (let point = start(); ; point = point.moved(point.gradient, -0.25)) {
 *       yield { point };
 *       if (test.assess(point, new Float64Array(0)).isConverged) return { reason: "converged", point };
 *     }
 *   },
 * });
 * console.log(minimize(([x]) => (x - 3) ** 2, [0], { method: "fixed-step" }).x); // [3]
 * ```
 */
export function registerMethod<Schema extends OptionSchema>(definition: MethodDefinition<Schema>): void {
  const given: unknown = definition;
  if (!isRecord(given)) throw new TamisError(`definition must be an object, but is ${describe(given)}.`);
  const { id, run } = definition;
  if (typeof id !== "string" || id === "")
    throw new TamisError(`definition.id must be a name, but is ${describe(id)}.`);
  if (typeof run !== "function")
    throw new TamisError(`definition.run must be a generator function, but is ${describe(run)}.`);
  if (id === "auto" || METHODS.some((method) => method.id === id))
    throw new TamisError(`There is already a method "${id}".`);
  const { summary = "", reference = "", accepts = ANY_PROBLEM, scaling = "none", options = {}, refusal } = definition;
  METHODS.push({ id, summary, reference, accepts, scaling, options, refusal, run });
}
