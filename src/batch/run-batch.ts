import { setImmediate } from "node:timers/promises";
import type { Frame } from "../report/html/views.js";
import type { BatchSettings } from "./batch-options.js";
import { type Executor, type Job, keyOf, type TracedOutcome } from "./job.js";
import { ModelLoader, type PackedModel } from "./model-loader.js";
import type { Instance } from "./plan.js";
import { ResultsFile } from "./results-file.js";
import type { BatchRecord, Failure, Label } from "./types.js";

/** No further model is handed out while those of unfinished jobs take this much memory. */
const MOST_BYTES_IN_FLIGHT = 2 ** 30;
/** Known results need no waiting, so the event loop is let in after this many. */
const JOBS_BETWEEN_PAUSES = 256;
/** A report has room for the plots of about this many. */
const MOST_TRACED_JOBS = 2000;

/** A finished job. */
export interface Delivery {
  readonly record: BatchRecord;
  /** The job's place in the plan. */
  readonly position: number;
  /** Whether the record comes from the results file. */
  readonly isEarlier: boolean;
  readonly model?: Uint8Array;
  readonly frames?: Frame[];
}

export interface BatchListener {
  readonly wantsFrames?: boolean;
  onDelivery(delivery: Delivery): void;
  /** Is told what a user at a terminal would want to know, such as that no worker serves the queue. */
  onNotice?(message: string): void;
}

export function countJobs(instances: readonly Instance[], settings: BatchSettings): number {
  return instances.length * settings.jobOptions.length * settings.starts;
}

/** Solves the jobs, and reports each once. Resolves early if the settings' signal aborts. */
export async function runBatch(
  instances: readonly Instance[],
  settings: BatchSettings,
  listener: BatchListener,
): Promise<void> {
  const results = settings.out === undefined ? undefined : new ResultsFile(settings.out);
  try {
    const executor = await openExecutor(countJobs(instances, settings), settings, listener);
    try {
      await new Dispatcher(instances, settings, executor, results, listener).run();
    } finally {
      await executor.close();
    }
  } finally {
    results?.close();
  }
}

async function openExecutor(jobCount: number, settings: BatchSettings, listener: BatchListener): Promise<Executor> {
  if (settings.queue !== undefined) {
    const { QueueClient } = await import("./queue/client.js");
    return QueueClient.open(settings.queue, listener.onNotice);
  }
  const { ThreadPool } = await import("./thread-pool.js");
  return new ThreadPool(Math.max(1, Math.min(settings.workers, jobCount)));
}

/** Loads models a little ahead, and keeps the executor as full as it may be. */
class Dispatcher {
  private nextInstance = 0;
  private jobsInFlight = 0;
  private bytesInFlight = 0;
  /** Loaders take turns to hand out their jobs, so that the jobs of one model stay together. */
  private turn: Promise<void> = Promise.resolve();
  private onJobEnd?: () => void;
  private isOver = false;
  private fail: (error: unknown) => void = () => {};

  constructor(
    private readonly instances: readonly Instance[],
    private readonly settings: BatchSettings,
    private readonly executor: Executor,
    private readonly results: ResultsFile | undefined,
    private readonly listener: BatchListener,
  ) {}

  async run(): Promise<void> {
    const { signal, workers, hangLimit } = this.settings;
    if (signal?.aborted) return;
    // One more than the threads, so that a module that hangs does not hold up the others.
    const loaders = Array.from({ length: workers + 1 }, () => new ModelLoader(hangLimit));
    let stop = (): void => {};
    try {
      await new Promise<void>((resolve, reject) => {
        stop = () => {
          this.isOver = true;
          resolve();
        };
        this.fail = (error) => {
          reject(error);
          stop();
        };
        signal?.addEventListener("abort", stop);
        Promise.all(loaders.map((loader) => this.feed(loader)))
          .then(() => this.until(() => this.jobsInFlight === 0))
          .then(stop, this.fail);
      });
    } finally {
      signal?.removeEventListener("abort", stop);
      for (const loader of loaders) loader.close();
    }
  }

  private async until(condition: () => boolean): Promise<void> {
    while (!this.isOver && !condition()) await new Promise<void>((resolve) => (this.onJobEnd = resolve));
  }

  private async feed(loader: ModelLoader): Promise<void> {
    while (!this.isOver && this.nextInstance < this.instances.length) {
      const index = this.nextInstance++;
      const model = await loader.load(this.instances[index]);
      this.turn = this.turn.then(() => this.handOut(index, model));
      await this.turn;
    }
    loader.close();
  }

  private async handOut(index: number, model: PackedModel | Failure): Promise<void> {
    const { jobOptions, starts, hangLimit } = this.settings;
    const { file, parameters } = this.instances[index];
    const [digest, size] = "bytes" in model ? [model.digest, model.bytes.length] : ["", 0];
    await this.until(() => this.bytesInFlight < MOST_BYTES_IN_FLIGHT);
    this.bytesInFlight += size;
    let unfinished = jobOptions.length * starts;
    let position = index * unfinished;
    const release = (): void => {
      this.jobsInFlight--;
      if (--unfinished === 0) this.bytesInFlight -= size;
      this.onJobEnd?.();
    };
    for (const options of jobOptions) {
      for (let start = 0; start < starts; start++, position++) {
        if (position % JOBS_BETWEEN_PAUSES === 0) await setImmediate();
        await this.until(() => this.jobsInFlight < this.executor.capacity);
        if (this.isOver) return;
        this.jobsInFlight++;
        const isTraced = this.listener.wantsFrames && position < MOST_TRACED_JOBS;
        const job = { file, model: digest, parameters, options, start, hangLimit, isTraced };
        this.settle(job, model, position).catch(this.fail).finally(release);
      }
    }
  }

  private async settle(job: Job, model: PackedModel | Failure, position: number): Promise<void> {
    const label = this.label(job);
    const earlier = this.results?.find(label.key);
    const bytes = "bytes" in model ? model.bytes : undefined;
    // A failure may have been the machine's, so it is tried again.
    if (earlier && earlier.status !== "error") {
      return this.deliver({ record: earlier, position, isEarlier: true, model: bytes });
    }
    const { frames, ...outcome }: TracedOutcome =
      "bytes" in model ? await this.executor.solve(job, model.bytes) : model;
    if (this.isOver) return;
    const record = { ...label, ...outcome };
    if (record.status !== "error" || record.message !== earlier?.message) this.results?.append(record);
    this.deliver({ record, position, isEarlier: false, model: bytes, frames });
  }

  private deliver(delivery: Delivery): void {
    try {
      this.listener.onDelivery(delivery);
    } catch (error) {
      this.fail(error); // At once, so that no further record follows.
    }
  }

  private label(job: Job): Label {
    const { file, parameters, options, start } = job;
    return {
      batch: 1,
      key: keyOf(job),
      file,
      ...(Object.keys(parameters).length > 0 && { parameters: { ...parameters } }),
      ...(this.settings.methods && { requested: options.method ?? "auto" }),
      ...(this.settings.starts > 1 && { start }),
    };
  }
}
