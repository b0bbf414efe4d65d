import type { Command } from "commander";
import { compileModel } from "../../problem/compile-model.js";
import { isSuccess, type Result } from "../../problem/result.js";
import { describeProblem, resultSections } from "../../report/result-summary.js";
import { formatSections } from "../../report/section.js";
import { formatTiming } from "../../report/timing-table.js";
import type { SolveOptions } from "../../solver/options.js";
import type { Progress } from "../../solver/progress.js";
import { startTiming } from "../../support/timing.js";
import { writeAtomically } from "../files.js";
import { solveInterruptibly } from "../interruptible.js";
import { addModelFlags, loadModel, MODEL_FILE, type ModelFlags } from "../model-flags.js";
import { checkOutputs } from "../outputs.js";
import { readWarmStart } from "../saved-result.js";
import { addSolverFlags, type SolverFlags, solveOptionsFrom } from "../solver-flags.js";
import { EXIT, type Terminal } from "../terminal.js";

interface Flags extends ModelFlags, SolverFlags {
  readonly warmStart?: string;
  readonly save?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly all?: boolean;
  readonly timing?: boolean;
}

const USUAL_ROWS = 20;

const EXAMPLES = `
Examples:
  tamis solve examples/tank.SIF --param VOLUME=20
  tamis solve model.nl --method filter-sqp --time-limit 60 --save result.json
  tamis solve model.nl --warm-start result.json --tolerance 1e-9 --json

Ctrl-C stops the solve and prints the best point so far.`;

async function solve(file: string, flags: Flags, options: SolveOptions, terminal: Terminal): Promise<void> {
  checkOutputs({ "--save": flags.save, "--report": flags.report }, [file], "model");
  const startUp = performance.now() / 1000;
  const { model, readSeconds } = await loadModel(file, flags);
  const warmStart = flags.warmStart === undefined ? undefined : readWarmStart(flags.warmStart, model);
  if (!flags.json) terminal.print(`${describeProblem(model)}\n`);

  const stopTiming = flags.timing ? startTiming() : undefined;
  const reporting = flags.report ? await import("../report-file.js") : undefined;
  const recorder = reporting && new reporting.Recorder();
  const onIteration = (progress: Progress): boolean => {
    recorder?.add(progress);
    return !terminal.isClosed || flags.save !== undefined || flags.report !== undefined;
  };
  const result: Result = {
    ...solveInterruptibly(compileModel(model), {
      ...options,
      warmStart,
      print: flags.json ? terminal.warn : terminal.print,
      onIteration: flags.report || options.printLevel ? onIteration : undefined,
    }),
    readSeconds,
  };

  if (flags.json) terminal.print(JSON.stringify(result));
  else {
    const sections = resultSections(model, result, flags.all ? Infinity : USUAL_ROWS);
    terminal.print((options.printLevel ? "\n" : "") + formatSections(sections, "--all lists them"));
  }
  if (flags.save) writeAtomically(flags.save, `${JSON.stringify(result)}\n`);
  if (flags.report) reporting?.writeReport(flags.report, [{ file, model, result, frames: recorder?.finish() }]);
  if (stopTiming) terminal.warn(formatTiming({ "start-up": startUp, reading: readSeconds, ...stopTiming() }));
  terminal.exitCode = isSuccess(result.status) ? EXIT.success : EXIT.unsolved;
}

export function define(command: Command, terminal: Terminal): void {
  command.description("Solve a model.").argument("<file>", MODEL_FILE);
  addSolverFlags(addModelFlags(command), { printLevel: 1 })
    .option("--warm-start <result.json>", "Go on from a saved result.")
    .option("--save <result.json>", "Also write the result to a file, as JSON.")
    .option("--report <out.html>", "Also write a page with the result and plots of the progress.")
    .option("--json", "Print the result as JSON. There is no log unless --print-level asks, then on standard error.")
    .option("--all", `List every variable and active constraint, not just ${USUAL_ROWS}.`)
    .option("--timing", "Print where the time went, on standard error.")
    .addHelpText("after", EXAMPLES)
    .action((file: string, flags: Flags) => {
      const isSilent = flags.json && command.getOptionValueSource("printLevel") === "default";
      return solve(file, flags, solveOptionsFrom({ ...flags, ...(isSilent && { printLevel: 0 }) }), terminal);
    });
}
