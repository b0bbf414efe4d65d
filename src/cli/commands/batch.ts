import type { Command } from "commander";
import { BATCH_OPTIONS, type BatchSettings, resolveBatchOptions } from "../../batch/batch-options.js";
import { BatchReport } from "../../batch/batch-report.js";
import { groupStarts } from "../../batch/groups.js";
import { planInstances } from "../../batch/plan.js";
import { countJobs, runBatch } from "../../batch/run-batch.js";
import { summaryTable } from "../../batch/summary-table.js";
import { Tally } from "../../batch/tally.js";
import type { BatchRecord } from "../../batch/types.js";
import { formatCount } from "../../formats/limits.js";
import { printable } from "../../report/table.js";
import { addModelFlags, collect, MODEL_FILE, type ModelFlags, parseParameters } from "../model-flags.js";
import { checkOutputs } from "../outputs.js";
import { type ProgressBar, startProgress } from "../progress-bar.js";
import { addWorkersFlag, QUEUE_FLAG, untilStopped } from "../queue-flags.js";
import { addSolverFlags, type SolverFlags, solveOptionsFrom } from "../solver-flags.js";
import { parseSweep } from "../sweep-flag.js";
import { EXIT, type Terminal } from "../terminal.js";
import { parseOptionText } from "../text-options.js";

interface Flags extends ModelFlags, SolverFlags {
  readonly sweep?: string[];
  readonly methods?: string;
  readonly workers?: number;
  readonly queue?: string;
  readonly out?: string;
  readonly hangLimit?: number;
  readonly report?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  tamis batch models/*.nl --time-limit 60 --out results.jsonl
  tamis batch examples/tank.SIF --sweep VOLUME=10:100:10 --sweep ROOF=2,5
  tamis batch model.nl --starts 1000 --seed 7 --queue redis://queue.example.com:6379 --json

Each file, set of parameters, method and start is a job, and the limits are for each job.
The exit code is 0 if some job solved each model, and 2 if a model could not be read.`;

function settingsFrom(flags: Flags, signal: AbortSignal): BatchSettings {
  const { workers, queue, out, hangLimit } = flags;
  return resolveBatchOptions({
    ...solveOptionsFrom(flags),
    ...{ workers, queue, out, hangLimit, signal },
    parameters: parseParameters(flags.param),
    sweep: parseSweep(flags.sweep),
    methods: flags.methods?.split(",").map((id) => id.trim()),
  });
}

function warnOfFailures(terminal: Terminal, progress: ProgressBar): (record: BatchRecord) => void {
  let lastMessage = "";
  return ({ status, message }) => {
    // The starts of a model that cannot be read all say the same.
    if (status !== "error" || message === lastMessage) return;
    lastMessage = message;
    progress.above(() => terminal.warn(printable(`tamis: ${message}`)));
  };
}

function conclude(tally: Tally, { json, out }: Flags, terminal: Terminal): void {
  const [done, solved, total] = [tally.done, tally.solved, tally.total].map(formatCount);
  const earlier = tally.earlier > 0 ? `, with ${formatCount(tally.earlier)} already in ${out}` : "";
  if (!json) terminal.print(`\n${printable(`Solved ${solved} of ${total} jobs${earlier}.`)}`);
  if (tally.done < tally.total && !terminal.isClosed) {
    const advice = out === undefined ? "" : " The same command goes on from there.";
    terminal.warn(`Stopped after ${done} of ${total} jobs.${advice}`);
  }
  if (tally.hasBadInput) terminal.exitCode = EXIT.badInput;
  else terminal.exitCode = tally.isSuccess ? EXIT.success : EXIT.unsolved;
}

async function batch(files: string[], flags: Flags, terminal: Terminal, stop: AbortController): Promise<void> {
  const settings = settingsFrom(flags, stop.signal);
  const instances = planInstances(files, settings);
  checkOutputs({ "--out": flags.out, "--report": flags.report }, files, "model");
  const report = flags.report ? new BatchReport() : undefined;
  const tally = new Tally(countJobs(instances, settings), instances.length);
  const progress = await startProgress(tally.total, terminal);
  const warnOfFailure = warnOfFailures(terminal, progress);
  const records: (BatchRecord | undefined)[] = [];
  try {
    await runBatch(instances, settings, {
      wantsFrames: report !== undefined,
      onNotice: (message) => progress.above(() => terminal.warn(message)),
      onDelivery(delivery) {
        const { record, position } = delivery;
        tally.add(delivery);
        report?.add(delivery);
        warnOfFailure(record);
        if (flags.json) progress.print(JSON.stringify(record));
        if (!flags.json || report) records[position] = record;
        progress.update(tally.done, tally.solved);
        if (terminal.isClosed && !flags.out && !report) stop.abort();
      },
    });
  } finally {
    progress.stop();
  }

  const groups = groupStarts(records, settings);
  if (!flags.json) terminal.print(summaryTable(groups).join("\n"));
  conclude(tally, flags, terminal);
  if (flags.report && report && groups.length > 0) {
    (await import("../report-file.js")).writeReport(flags.report, report.records(groups));
  }
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Solve many models, a sweep of parameters or many starts, on threads or through a queue.")
    .argument("<files...>", MODEL_FILE);
  addWorkersFlag(addModelFlags(command))
    .option("--sweep <name=values>", "Try each value of a parameter: 1,2,5 or FROM:TO:STEP. Repeatable.", collect)
    .option("--methods <id,id,...>", "Try each of these methods.")
    .option(QUEUE_FLAG, 'Send the jobs to the "tamis worker" processes that serve this Redis.')
    .option("--out <results.jsonl>", "Append each result to a file, and skip the jobs that are already there.")
    .option(
      "--hang-limit <seconds>",
      `${BATCH_OPTIONS.hangLimit.description} By default twice the time limit plus 10, or 600 without one.`,
      (text) => parseOptionText(BATCH_OPTIONS.hangLimit, text, "--hang-limit"),
    )
    .option("--report <out.html>", "Also write a page with the results, their plots, and performance profiles.")
    .option("--json", "Print each result as a line of JSON, with its file, as it arrives.");
  addSolverFlags(command, {}, ["printLevel"])
    .addHelpText("after", EXAMPLES)
    .action((files: string[], flags: Flags) => untilStopped((stop) => batch(files, flags, terminal, stop)));
}
