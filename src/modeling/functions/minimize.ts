import type { Steps } from "../../solver/driver.js";
import { runInSlices, runToEnd } from "../../solver/solve.js";
import { resolveOptions } from "../../support/option-schema.js";
import { isSimulation, simulate, simulateAsync } from "../simulation/simulate.js";
import type { Simulation, SimulationValues } from "../simulation/types.js";
import { MINIMIZE_OPTIONS, type MinimizeSettings } from "./options.js";
import { solveFunctions } from "./solve-functions.js";
import { readStatement } from "./statement.js";
import type { FunctionResult, MinimizeOptions } from "./types.js";

type Objective = (x: number[]) => number | SimulationValues;
type AsyncObjective = Simulation["objective"];
type Goal = "minimum" | "maximum";

function optimize(goal: Goal, fn: unknown, x0: unknown, options: unknown): FunctionResult {
  const settings = resolveOptions(MINIMIZE_OPTIONS, options, "options");
  if (isSimulation(settings)) return simulate(goal, fn, x0, settings);
  return runToEnd(withDerivatives(goal, fn, x0, settings));
}

function optimizeAsync(goal: Goal, fn: unknown, x0: unknown, options: unknown): Promise<FunctionResult> {
  const settings = resolveOptions(MINIMIZE_OPTIONS, options, "options");
  if (isSimulation(settings)) return simulateAsync(goal, fn, x0, settings);
  return runInSlices(withDerivatives(goal, fn, x0, settings));
}

function withDerivatives(goal: Goal, fn: unknown, x0: unknown, settings: MinimizeSettings): Steps<FunctionResult> {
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
  return optimize("minimum", objective, x0, options);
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
  return optimize("maximum", objective, x0, options);
}

/**
 * `minimize`, but other tasks run between iterations, and can stop it through `options.signal`. With
 * `derivatives: "none"`, the functions may return promises.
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
  objective: AsyncObjective,
  x0: ArrayLike<number>,
  options?: MinimizeOptions,
): Promise<FunctionResult> {
  return optimizeAsync("minimum", objective, x0, options);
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
  objective: AsyncObjective,
  x0: ArrayLike<number>,
  options?: MinimizeOptions,
): Promise<FunctionResult> {
  return optimizeAsync("maximum", objective, x0, options);
}
