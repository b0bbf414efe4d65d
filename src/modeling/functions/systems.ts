import { residualsFirst } from "../../solver/residuals-first.js";
import { runToEnd } from "../../solver/solve.js";
import { resolveOptions } from "../../support/option-schema.js";
import { SYSTEM_OPTIONS } from "./options.js";
import { solveFunctions } from "./solve-functions.js";
import { readStatement } from "./statement.js";
import type { FunctionResult, SystemOptions } from "./types.js";

type VectorFunction = (x: number[]) => number | ArrayLike<number>;

function rootMessage({ status, message }: FunctionResult): string {
  if (status === "optimal") return "Found a root.";
  return status === "infeasible"
    ? `${message.replace("feasible point", "root")} Another start may still find one.`
    : message;
}

function solveSystem(
  goal: "least-squares" | "root",
  name: string,
  fn: unknown,
  x0: unknown,
  options: unknown,
): FunctionResult {
  const settings = resolveOptions(SYSTEM_OPTIONS, options, "options");
  const given = { jacobian: settings.jacobian, sparsity: settings.sparsity };
  const main = { fn, name, label: `The function of the ${name}`, owner: "options", given };
  return runToEnd(solveFunctions({ ...readStatement(goal, main, x0, settings), strategy: residualsFirst }));
}

/**
 * Finds a local minimum of ½‖residuals(x)‖², which is the result's `objective`.
 *
 * @example
 * ```ts
 * import { leastSquares } from "tamis";
 *
 * const result = leastSquares(([a, b]) => [a + b - 3, a - b - 1, a * b - 2.1], [0, 0]);
 * console.log(result.x, result.objective);
 * ```
 */
export function leastSquares(
  residuals: VectorFunction,
  x0: ArrayLike<number>,
  options?: SystemOptions,
): FunctionResult {
  return solveSystem("least-squares", "residuals", residuals, x0, options);
}

/**
 * Finds x where every value of `equations` is zero. The status is `optimal` only at a root, and the values come
 * first in the result's `constraints`.
 *
 * @example
 * ```ts
 * import { findRoot } from "tamis";
 *
 * const result = findRoot(([x, y]) => [x * x + y * y - 4, Math.exp(x) - y], [1, 1]);
 * console.log(result.status, result.x);
 * ```
 */
export function findRoot(equations: VectorFunction, x0: ArrayLike<number>, options?: SystemOptions): FunctionResult {
  const result = solveSystem("root", "equations", equations, x0, options);
  // The equations are solved as constraints, but to the caller they are the function.
  const evaluations = { ...result.evaluations, objective: result.evaluations.constraints };
  return { ...result, evaluations, message: rootMessage(result) };
}
