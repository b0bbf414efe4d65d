import type { Steps } from "../../solver/driver.js";
import { runInSlices, runToEnd } from "../../solver/solve.js";
import { resolveOptions } from "../../support/option-schema.js";
import { MINIMIZE_OPTIONS } from "./options.js";
import { solveFunctions } from "./solve-functions.js";
import { readStatement } from "./statement.js";
import type { FunctionResult, MinimizeOptions } from "./types.js";

type Objective = (x: number[]) => number;

function optimize(goal: "minimum" | "maximum", fn: unknown, x0: unknown, options: unknown): Steps<FunctionResult> {
  const settings = resolveOptions(MINIMIZE_OPTIONS, options, "options");
  const { gradient, hessian, hessianProduct, hessianSparsity } = settings;
  const isGiven = typeof hessian === "function";
  const given = { gradient, hessian: isGiven ? hessian : undefined, hessianProduct, hessianSparsity };
  const main = { fn, name: "objective", label: "The objective", owner: "options", given, isScalar: true };
  return solveFunctions(readStatement(goal, main, x0, { ...settings, hessian: isGiven ? "auto" : hessian }));
}

/**
 * Finds a local minimum of `objective`, starting from `x0`, within any bounds and constraints.
 *
 * @example
 * ```ts
 * import { minimize } from "tamis";
 *
 * const result = minimize(([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2, [-1.2, 1], {
 *   constraints: [{ fn: ([x, y]) => x * x + y * y, upper: 1 }],
 * });
 * console.log(result.status, result.x);
 * ```
 */
export function minimize(objective: Objective, x0: ArrayLike<number>, options?: MinimizeOptions): FunctionResult {
  return runToEnd(optimize("minimum", objective, x0, options));
}

/**
 * Finds a local maximum of `objective`. The options are those of `minimize`.
 *
 * @example
 * ```ts
 * import { maximize } from "tamis";
 *
 * const field = maximize(([width, depth]) => width * depth, [1, 1], {
 *   lower: 0,
 *   constraints: [{ name: "fence", fn: ([width, depth]) => width + 2 * depth, upper: 100 }],
 * });
 * console.log(field.x, field.multipliers.constraints);
 * ```
 */
export function maximize(objective: Objective, x0: ArrayLike<number>, options?: MinimizeOptions): FunctionResult {
  return runToEnd(optimize("maximum", objective, x0, options));
}

/**
 * `minimize`, but other tasks run between iterations, and can stop it through `options.signal`.
 *
 * @example
 * ```ts
 * import { minimizeAsync } from "tamis";
 *
 * const result = await minimizeAsync(([x]) => Math.cosh(x - 3), [0], { signal: AbortSignal.timeout(1000) });
 * console.log(result.x);
 * ```
 */
export async function minimizeAsync(
  objective: Objective,
  x0: ArrayLike<number>,
  options?: MinimizeOptions,
): Promise<FunctionResult> {
  return runInSlices(optimize("minimum", objective, x0, options));
}

/**
 * `maximize`, but other tasks run between iterations, and can stop it through `options.signal`.
 *
 * @example
 * ```ts
 * import { maximizeAsync } from "tamis";
 *
 * const result = await maximizeAsync(([x]) => x * Math.exp(-x), [0.5]);
 * console.log(result.x);
 * ```
 */
export async function maximizeAsync(
  objective: Objective,
  x0: ArrayLike<number>,
  options?: MinimizeOptions,
): Promise<FunctionResult> {
  return runInSlices(optimize("maximum", objective, x0, options));
}
