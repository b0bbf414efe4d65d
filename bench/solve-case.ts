import { compileModel } from "../src/problem/compile-model.js";
import type { AlgebraicModel } from "../src/problem/problem.js";
import type { Result } from "../src/problem/result.js";
import type { SolveOptions } from "../src/solver/options.js";
import { solveProblem } from "../src/solver/solve.js";
import type { Case } from "./cases.js";
import { type RunRecord, recordWithoutResult } from "./record.js";

export interface Task {
  readonly entry: Case;
  readonly options: SolveOptions;
  /** Have the peer check an `optimal`. */
  readonly confirm?: boolean;
  /** Time Ipopt too: the solve in a warm process, or the whole process. */
  readonly timing?: { readonly kind: "warm" | "process"; readonly repeats: number };
}

/** The objective and the largest violation at x, by the interpreter and without the solver's own check. */
export function reevaluate(model: AlgebraicModel, point: readonly number[]): { objective: number; violation: number } {
  const { functions } = compileModel(model, { generateCode: false });
  const x = Float64Array.from(point);
  const values = new Float64Array(model.constraints.length);
  functions.constraints(x, values);
  const worst = (vector: Float64Array, lower: Float64Array, upper: Float64Array): number =>
    vector.reduce((most, value, i) => Math.max(most, lower[i] - value, value - upper[i]), 0);
  return {
    objective: functions.objective(x),
    violation: Math.max(
      worst(x, model.lower, model.upper),
      worst(values, model.constraintLower, model.constraintUpper),
    ),
  };
}

export function optionsOf({ entry, options }: Task): SolveOptions {
  return { ...options, ...entry.options, methodOptions: { ...options.methodOptions, ...entry.options?.methodOptions } };
}

export function solveModel(task: Task, model: AlgebraicModel): { result: Result; seconds: number; cpuSeconds: number } {
  const options = optionsOf(task);
  const before = process.cpuUsage();
  const startTime = performance.now();
  const result = solveProblem(compileModel(model), options);
  const seconds = (performance.now() - startTime) / 1000;
  const { user, system } = process.cpuUsage(before);
  return { result, seconds, cpuSeconds: (user + system) / 1e6 };
}

export function recordOf(entry: Case, model: AlgebraicModel, result: Result): RunRecord {
  return {
    ...recordWithoutResult(entry, result.status, result.message),
    ...reevaluate(model, result.x),
    n: model.start.length,
    m: model.constraints.length,
    maximize: model.maximize,
    iterations: result.iterations,
    evaluations: result.evaluations,
    attempts: result.attempts.map(({ method, status, iterations }) => `${method}:${status}:${iterations}`),
    statistics: result.statistics,
  };
}
