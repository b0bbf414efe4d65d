import { type ChildProcess, fork } from "node:child_process";
import { SingleBar } from "cli-progress";
import { type RunRecord, recordWithoutResult } from "./record.js";
import type { Task } from "./solve-case.js";

export interface PoolOptions {
  readonly workers: number;
  /** How long a task may go unanswered before its process counts as hung. */
  readonly patienceSeconds: number;
  readonly script?: URL;
}

/** A child process that runs one task after another, and is replaced when it dies or hangs. */
class Runner {
  private child?: ChildProcess;

  constructor(private readonly options: PoolOptions) {}

  async run(task: Task): Promise<RunRecord> {
    const child = this.child ?? (await this.start());
    return new Promise((resolve) => {
      const finish = (record: RunRecord): void => {
        clearTimeout(timer);
        child.off("message", finish).off("exit", onExit);
        resolve(record);
      };
      const fail = (status: "crash" | "hang", message: string): void => {
        this.stop();
        finish(recordWithoutResult(task.entry, status, message));
      };
      const onExit = (code: number | null, signal: string | null): void =>
        fail("crash", `the process ended with ${signal ?? `code ${code}`}`);
      const { patienceSeconds } = this.options;
      const delay = Math.min(1000 * patienceSeconds, 2 ** 31 - 1);
      const timer = setTimeout(() => fail("hang", `no answer in ${patienceSeconds} s`), delay);
      child.on("message", finish).on("exit", onExit).send(task);
    });
  }

  stop(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  private start(): Promise<ChildProcess> {
    const child = fork(this.options.script ?? new URL("worker.ts", import.meta.url), {
      execArgv: ["--import", import.meta.resolve("tsx")],
      serialization: "advanced",
    });
    this.child = child;
    return new Promise((resolve, reject) => {
      child.once("message", () => resolve(child));
      child.once("exit", () => reject(new Error("The benchmark's worker did not start.")));
    });
  }
}

/** The records, in the order of the tasks. */
export async function runTasks(tasks: readonly Task[], options: PoolOptions): Promise<RunRecord[]> {
  const runners = Array.from({ length: options.workers }, () => new Runner(options));
  const bar = new SingleBar({ format: "{bar} {value}/{total} {name}", clearOnComplete: true, noTTYOutput: false });
  // A worker stuck in a loop would not notice that its parent has gone.
  const stopAll = (): void => {
    for (const runner of runners) runner.stop();
    bar.stop();
  };
  const quit = (): never => {
    stopAll();
    process.exit(130);
  };
  process.on("SIGINT", quit).on("SIGTERM", quit);

  const records: RunRecord[] = [];
  let next = 0;
  const work = async (runner: Runner): Promise<void> => {
    while (next < tasks.length) {
      const index = next++;
      bar.update({ name: tasks[index].entry.name });
      records[index] = await runner.run(tasks[index]);
      bar.increment();
    }
  };
  bar.start(tasks.length, 0, { name: "" });
  try {
    await Promise.all(runners.map(work));
    return records;
  } finally {
    stopAll();
    process.off("SIGINT", quit).off("SIGTERM", quit);
  }
}
