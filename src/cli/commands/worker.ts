import type { Command } from "commander";
import { BATCH_OPTIONS } from "../../batch/batch-options.js";
import { printable } from "../../report/table.js";
import { numberOption } from "../../support/option-schema.js";
import { addWorkersFlag, QUEUE_FLAG, untilStopped } from "../queue-flags.js";
import type { Terminal } from "../terminal.js";
import { parseOptionText } from "../text-options.js";

interface Flags {
  readonly queue: string;
  readonly workers?: number;
  readonly lockTime: number;
}

const LOCK_TIME = numberOption(
  15,
  { atLeast: 1, atMost: 86_400 },
  "How long this worker may be out of touch before its jobs go to another.",
);

const EXAMPLES = `
Example:
  TAMIS_REDIS_PASSWORD=... tamis worker --queue redis://queue.example.com:6379

Ctrl-C or SIGTERM lets the jobs that have begun finish. A second one leaves them to other workers.`;

export function define(command: Command, terminal: Terminal): void {
  command
    .description('Solve the jobs that "tamis batch --queue" sends.')
    .requiredOption(QUEUE_FLAG, "The Redis that holds the queue.");
  addWorkersFlag(command)
    .option(
      "--lock-time <seconds>",
      LOCK_TIME.description,
      (text) => parseOptionText(LOCK_TIME, text, "--lock-time"),
      LOCK_TIME.default,
    )
    .addHelpText("after", EXAMPLES)
    .action(async ({ queue, workers = BATCH_OPTIONS.workers.default, lockTime }: Flags) => {
      const { serveQueue } = await import("../../batch/queue/worker.js");
      const log = (line: string): void => terminal.warn(printable(line));
      await untilStopped(({ signal }) => {
        signal.addEventListener("abort", () => log("Stopping once the jobs that have begun are done."));
        return serveQueue(queue, { threads: workers, lockTime, log, signal });
      });
    });
}
