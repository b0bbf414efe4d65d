import { readModelFile } from "../src/cli/model-file.js";
import { Refusal, TamisError } from "../src/support/errors.js";
import { confirm } from "./peer.js";
import { type RunRecord, recordWithoutResult } from "./record.js";
import { recordOf, solveModel, type Task } from "./solve-case.js";
import { timeCase } from "./time-case.js";

async function solveCase(task: Task): Promise<RunRecord> {
  const { entry } = task;
  const read = await readModelFile(entry.path, { parameters: entry.parameters });
  if (entry.start && entry.start.length !== read.start.length) {
    throw new TamisError(
      `The start has ${entry.start.length} entries, and the problem ${read.start.length} variables.`,
    );
  }
  const model = entry.start ? { ...read, start: Float64Array.from(entry.start) } : read;
  const { result, ...times } = solveModel(task, model);
  const objection = task.confirm && result.status === "optimal" ? await confirm(entry.path, model, result) : undefined;
  return { ...recordOf(entry, model, result), ...times, objection };
}

export async function runCase(task: Task): Promise<RunRecord> {
  try {
    return await (task.timing ? timeCase(task, task.timing.kind, task.timing.repeats) : solveCase(task));
  } catch (error) {
    if (error instanceof TamisError) {
      return recordWithoutResult(task.entry, error instanceof Refusal ? "refused" : "bad-input", error.message);
    }
    const place = /[\w-]+\.ts:\d+/.exec((error as Error).stack ?? "")?.[0];
    return recordWithoutResult(task.entry, "crash", `${error} at ${place}`);
  }
}
