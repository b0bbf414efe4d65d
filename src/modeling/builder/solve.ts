import type { Functions } from "../../expression/functions.js";
import { compileModel } from "../../problem/compile-model.js";
import type { Problem } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import type { SolveOptions } from "../../solver/options.js";
import { solveProblem, solveProblemAsync } from "../../solver/solve.js";
import { isStatedSimulation, solveSimulation, solveSimulationAsync } from "../simulation/stated-simulation.js";
import type { Simulation, SimulationOptions } from "../simulation/types.js";
import { sourceOf } from "./model-source.js";
import type { LoadedModel, Model } from "./types.js";

interface Compilation {
  readonly revision: number;
  readonly functions: Functions;
  /** The array from which `functions` reads the parameters. */
  readonly parameters: Float64Array;
}

/** Each model's compilation, while no solve is using it. Solves that overlap get one each, with its own parameters. */
const idleCompilations = new WeakMap<object, Compilation>();

/** The model as a problem, and what to do with the result. */
export function borrowProblem(model: object): { problem: Problem; finish(result: Result): Result } {
  const { model: contents, revision, onResult } = sourceOf(model, "The first argument");
  const { graph, objective, constraints, parameters: values = new Float64Array(0), ...data } = contents;
  let compilation = idleCompilations.get(model);
  idleCompilations.delete(model);
  if (compilation?.revision !== revision) {
    const parameters = new Float64Array(values.length);
    compilation = { revision, parameters, functions: compileModel({ ...contents, parameters }).functions };
  }
  compilation.parameters.set(values);
  return {
    problem: { ...data, functions: compilation.functions },
    finish(result) {
      idleCompilations.set(model, compilation);
      onResult?.(result);
      return result;
    },
  };
}

/**
 * Solves a model that was built or read. It is compiled once, and again only after a variable, parameter, constraint
 * or objective is added.
 *
 * @example
 * ```ts
 * import { formula, model, solve } from "tamis";
 *
 * const m = model();
 * const x = m.variable("x");
 * const target = m.parameter("target", 1);
 * m.minimize(formula`cosh(${x} - ${target})`);
 *
 * const first = solve(m, { timeLimit: 10 });
 * target.value = 1.5;
 * console.log(solve(m, { warmStart: first }).x); // [1.5]
 * ```
 */
export function solve(model: Model | LoadedModel | Simulation, options?: SolveOptions & SimulationOptions): Result {
  if (isStatedSimulation(model)) return solveSimulation(model, options);
  const { problem, finish } = borrowProblem(model);
  return finish(solveProblem(problem, options));
}

/**
 * Like `solve`, but lets other tasks run between iterations, so that a page stays live and a `signal` can stop it.
 * It solves the model as it is at the call: later changes do not reach it.
 *
 * @example
 * ```ts
 * import { formula, model, solveAsync } from "tamis";
 *
 * const m = model();
 * const x = m.variable("x", { start: 3 });
 * m.minimize(formula`${x}^4 - 4 * ${x}`);
 *
 * const result = await solveAsync(m, { signal: AbortSignal.timeout(60_000) });
 * console.log(result.x); // [1]
 * ```
 */
export async function solveAsync(
  model: Model | LoadedModel | Simulation,
  options?: SolveOptions & SimulationOptions,
): Promise<Result> {
  if (isStatedSimulation(model)) return solveSimulationAsync(model, options);
  const { problem, finish } = borrowProblem(model);
  return finish(await solveProblemAsync(problem, options));
}
