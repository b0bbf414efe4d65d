import type { Command } from "commander";
import { BATCH_OPTIONS } from "../batch/batch-options.js";
import { withoutCredentials } from "../batch/queue/address.js";
import { parseOptionText } from "./text-options.js";

export const QUEUE_FLAG = "--queue <redis://host:port>";

/** What `batch` and `worker` share. */
export function addWorkersFlag(command: Command): Command {
  return (
    command
      // An error about a mistyped flag quotes its value.
      .configureOutput({ outputError: (text, write) => write(withoutCredentials(text)) })
      .option("--workers <number>", "How many threads solve at once. By default, one for each core.", (text) =>
        parseOptionText(BATCH_OPTIONS.workers, withoutCredentials(text), "--workers"),
      )
  );
}

/** Runs work that the first Ctrl-C or SIGTERM asks to stop. A second one ends the process. */
export async function untilStopped(work: (stop: AbortController) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const release = (): void => void process.off("SIGINT", stop).off("SIGTERM", stop);
  const stop = (): void => {
    release();
    controller.abort();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    await work(controller);
  } finally {
    release();
  }
}
