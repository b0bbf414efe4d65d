import type { Job, Jobs, Mistake, Reply, Update } from "../messages.js";

/** A job that ended in a mistake. */
export class JobFailure extends Error {
  constructor(readonly mistake: Mistake) {
    super(mistake.message);
  }
}

/** Runs each job on a worker of its own. Workers that finish are kept, with their compiled code, for later jobs. */
export class WorkerPool {
  private readonly idle: Worker[] = [];

  constructor(private readonly createWorker: () => Worker) {}

  /** The signal ends the job at once, wherever it is, by terminating its worker. */
  run<Name extends keyof Jobs>(
    job: Job<Name>,
    signal: AbortSignal,
    onUpdate?: (update: Update) => void,
  ): Promise<Jobs[Name]["answer"]> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const worker = this.idle.pop() ?? this.createWorker();
      const release = (): void => {
        signal.removeEventListener("abort", abort);
        worker.onmessage = worker.onerror = null;
      };
      const discard = (reason: unknown): void => {
        release();
        worker.terminate();
        reject(reason);
      };
      const abort = (): void => discard(signal.reason);
      signal.addEventListener("abort", abort);
      worker.onerror = ({ message = "The browser did not start it." }) =>
        discard(new JobFailure({ message: `The solver's worker failed. ${message}` }));
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        if ("update" in reply) return onUpdate?.(reply.update);
        release();
        this.idle.push(worker);
        if ("mistake" in reply) reject(new JobFailure(reply.mistake));
        else resolve(reply.answer as Jobs[Name]["answer"]);
      };
      worker.postMessage(job);
    });
  }
}
