import { resolveBatchOptions } from "./batch-options.js";
import { planInstances } from "./plan.js";
import type { BatchInput, BatchOptions, BatchRecord } from "./types.js";

/**
 * Solves many models, a sweep over their parameters, or the starts of a multistart, on threads or through a queue.
 * There is a record for each job, in the order of the inputs, then the sweep, the methods and the starts. A job that
 * cannot be read, crashes or hangs gets the status `error`, and the others go on.
 *
 * @example
 * ```ts
 * import { solveBatch } from "tamis/node";
 *
 * const records = await solveBatch(["examples/tank.SIF"], { sweep: { VOLUME: [10, 20] }, workers: 1 });
 * for (const record of records) {
 *   console.log(record.parameters, record.status === "error" ? record.message : record.objective);
 * }
 * ```
 */
export async function solveBatch(inputs: Iterable<BatchInput>, options?: BatchOptions): Promise<BatchRecord[]> {
  const settings = resolveBatchOptions(options);
  // Before anything is awaited, so that later changes to a model do not reach the batch.
  const instances = planInstances(inputs, settings);
  const { countJobs, runBatch } = await import("./run-batch.js");
  const total = countJobs(instances, settings);
  const records = new Array<BatchRecord | undefined>(total);
  let done = 0;
  await runBatch(instances, settings, {
    onDelivery({ record, position }) {
      records[position] = record;
      settings.onRecord?.(record, { done: ++done, total });
    },
  });
  return records.filter((record) => record !== undefined);
}
