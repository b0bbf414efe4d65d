import type { Command } from "commander";
import { findMethod, METHODS } from "../../methods/registry.js";
import { compileModel } from "../../problem/compile-model.js";
import { isSuccess, type Result } from "../../problem/result.js";
import { formatNumber, formatTable, printable } from "../../report/table.js";
import { Refusal } from "../../support/errors.js";
import { solveInterruptibly } from "../interruptible.js";
import { addModelFlags, loadModel, MODEL_FILE, type ModelFlags } from "../model-flags.js";
import { checkOutputs } from "../outputs.js";
import { Recorder, type ReportRecord, writeReport } from "../report-file.js";
import { addSolverFlags, type SolverFlags, solveOptionsFrom } from "../solver-flags.js";
import { EXIT, type Terminal } from "../terminal.js";

interface Flags extends ModelFlags, SolverFlags {
  readonly methods?: string;
  readonly report?: string;
  readonly json?: boolean;
}

type Run = Result & { readonly file: string; readonly requested: string };

const EXAMPLES = `
Examples:
  tamis compare examples/tank.SIF
  tamis compare a.nl b.nl --methods filter-sqp,interior-point --time-limit 60

The time limit is for each run. Ctrl-C prints the table so far.
The exit code is 0 if some method solved each file.`;

function chosenMethods({ methods }: Flags): string[] {
  if (methods === undefined) return ["auto", ...METHODS.map(({ id }) => id)];
  return methods.split(",").map((id) => (id.trim() === "auto" ? "auto" : findMethod(id.trim()).id));
}

/** With `--report`, each run is also added to `records`. */
async function runAll(
  files: readonly string[],
  flags: Flags,
  terminal: Terminal,
  records: ReportRecord[],
): Promise<Run[]> {
  const plans = chosenMethods(flags).map((method) => solveOptionsFrom({ ...flags, ...{ method } }));
  // Every file is read first, so that a bad one does not cost the runs before it.
  const models = [];
  for (const file of files) models.push({ file, ...(await loadModel(file, flags)) });

  const runs: Run[] = [];
  for (const { file, model, readSeconds } of models) {
    for (const options of plans) {
      try {
        const requested = options.method as string;
        const recorder = flags.report ? new Recorder() : undefined;
        // Compiled anew, so that no method inherits another's work.
        const result = solveInterruptibly(compileModel(model), { ...options, onIteration: recorder?.add });
        runs.push({ file, requested, ...result, readSeconds });
        if (recorder) records.push({ file, requested, model, result, frames: recorder.finish() });
        if (result.attempts.at(-1)?.status === "aborted") return runs;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (flags.methods !== undefined) terminal.warn(printable(`${file}: ${error.message}`));
      }
    }
  }
  return runs;
}

function table(runs: readonly Run[]): string {
  const heading = ["File", "method", "status", "objective", "violation", "iterations", "evaluations", "seconds"];
  const rows = runs.map((run, k) => [
    run.file === runs[k - 1]?.file ? "" : run.file,
    run.requested,
    run.status,
    formatNumber(run.objective),
    formatNumber(run.violation, 2),
    String(run.iterations),
    String(Math.max(run.evaluations.objective, run.evaluations.constraints)),
    run.seconds.toFixed(3),
  ]);
  return formatTable([heading, ...rows], "lll").join("\n");
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Run every method that accepts a model, and print one table.")
    .argument("<files...>", MODEL_FILE)
    .option("--methods <id,id,...>", "Run only these.");
  addSolverFlags(addModelFlags(command), { timeLimit: 10 }, ["method", "printLevel"])
    .option("--report <out.html>", "Also write a page with each run's plots, and performance profiles.")
    .option("--json", "Print an array of results, each with its file and the method requested.")
    .addHelpText("after", EXAMPLES)
    .action(async (files: string[], flags: Flags) => {
      checkOutputs({ "--report": flags.report }, files, "model");
      const records: ReportRecord[] = [];
      const runs = await runAll(files, flags, terminal, records);
      terminal.print(flags.json ? JSON.stringify(runs) : table(runs));
      if (flags.report) writeReport(flags.report, records);
      const solved = new Set(runs.filter(({ status }) => isSuccess(status)).map(({ file }) => file));
      terminal.exitCode = files.every((file) => solved.has(file)) ? EXIT.success : EXIT.unsolved;
    });
}
