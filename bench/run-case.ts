import { readModelFile } from "../src/cli/model-file.js";
import { isRefusal } from "../src/cli/refusal.js";
import { compileModel } from "../src/problem/compile-model.js";
import type { AlgebraicModel } from "../src/problem/problem.js";
import type { SolveOptions } from "../src/solver/options.js";
import { solveProblem } from "../src/solver/solve.js";
import { TamisError } from "../src/support/errors.js";
import type { Case } from "./cases.js";
import { type RunRecord, recordWithoutResult } from "./record.js";

export interface Task {
  readonly entry: Case;
  readonly options: SolveOptions;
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

async function solveCase({ entry, options }: Task): Promise<RunRecord> {
  const read = await readModelFile(entry.path, { parameters: entry.parameters });
  const model = entry.start ? { ...read, start: Float64Array.from(entry.start) } : read;
  const methodOptions = { ...options.methodOptions, ...entry.options?.methodOptions };
  const before = process.cpuUsage();
  const startTime = performance.now();
  const result = solveProblem(compileModel(model), { ...options, ...entry.options, methodOptions });
  const seconds = (performance.now() - startTime) / 1000;
  const { user, system } = process.cpuUsage(before);
  return {
    ...recordWithoutResult(entry, result.status, result.message),
    ...reevaluate(model, result.x),
    n: model.start.length,
    m: model.constraints.length,
    maximize: model.maximize,
    iterations: result.iterations,
    evaluations: result.evaluations,
    seconds,
    cpuSeconds: (user + system) / 1e6,
    attempts: result.attempts.map(({ method, status, iterations }) => `${method}:${status}:${iterations}`),
    statistics: result.statistics,
  };
}

export async function runCase(task: Task): Promise<RunRecord> {
  try {
    return await solveCase(task);
  } catch (error) {
    if (error instanceof TamisError) {
      return recordWithoutResult(task.entry, isRefusal(error) ? "refused" : "bad-input", error.message);
    }
    const place = /[\w-]+\.ts:\d+/.exec((error as Error).stack ?? "")?.[0];
    return recordWithoutResult(task.entry, "crash", `${error} at ${place}`);
  }
}
