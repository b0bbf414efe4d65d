import { Piscina } from "piscina";
import { type Executor, failure, type Job, parseOutcome } from "./job.js";
import { watch } from "./silence-watch.js";
import type { Task } from "./thread.js";
import type { Outcome } from "./types.js";

/** Solves on worker threads. A thread that dies or hangs is replaced, and only its job is lost. */
export class ThreadPool implements Executor {
  readonly capacity: number;
  private pool?: Piscina<Task, string>;
  /** Reused, because threads are slow to collect shared memory. */
  private readonly idlePulses: Int32Array[] = [];

  constructor(
    private readonly threads: number,
    private readonly script = new URL("./thread.js", import.meta.url),
  ) {
    // So that a thread finds its next job waiting.
    this.capacity = 2 * threads;
  }

  /** `signal` ends the job, and its thread with it. */
  async solve(job: Job, model: Uint8Array, signal?: AbortSignal): Promise<Outcome> {
    const pulse = this.idlePulses.pop()?.fill(0) ?? new Int32Array(new SharedArrayBuffer(4));
    let lastCount = 0;
    const isAlive = (): boolean => {
      const earlier = lastCount;
      lastCount = Atomics.load(pulse, 0);
      return lastCount === 0 || lastCount !== earlier;
    };
    const hang = new AbortController();
    const stop = (): void => hang.abort();
    const stopWatching = watch(job.hangLimit, isAlive, stop);
    signal?.addEventListener("abort", stop);
    try {
      const text = await this.started().run({ job, model, pulse }, { signal: hang.signal });
      this.idlePulses.push(pulse);
      return parseOutcome(text);
    } catch (error) {
      return hang.signal.aborted
        ? failure("hang", `${job.file}: no iteration ended within the hang limit of ${job.hangLimit} s.`)
        : failure("crash", `${job.file}: the thread died: ${(error as Error).message}`);
    } finally {
      stopWatching();
      signal?.removeEventListener("abort", stop);
    }
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  /** Starts no thread for a batch whose results are all known. */
  private started(): Piscina<Task, string> {
    this.pool ??= new Piscina<Task, string>({
      filename: this.script.href,
      minThreads: this.threads,
      maxThreads: this.threads,
      execArgv: [],
      recordTiming: false,
      stricterFIFO: true,
      // The error of an idle thread concerns no job, and the thread is replaced.
    }).on("error", () => {});
    return this.pool;
  }
}
