import { setMaxListeners } from "node:events";
import type { Command } from "commander";
import { maximizeAsync, minimizeAsync } from "../../modeling/functions/minimize.js";
import { readRange } from "../../modeling/functions/user-values.js";
import { SIMULATION_OPTIONS } from "../../modeling/simulation/options.js";
import type { Journal, SimulationValues } from "../../modeling/simulation/types.js";
import type { ProblemData } from "../../problem/problem.js";
import { isSuccess } from "../../problem/result.js";
import { describeProblem, resultSections } from "../../report/result-summary.js";
import { formatSections } from "../../report/section.js";
import { printable } from "../../report/table.js";
import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { numberOption, POSITIVE } from "../../support/option-schema.js";
import { runProgram } from "../external-program.js";
import { fileJournal } from "../journal-file.js";
import { collect } from "../model-flags.js";
import { addSolverFlags, type SolverFlags, solveOptionsFrom } from "../solver-flags.js";
import { EXIT, type Terminal } from "../terminal.js";
import { parseOptionText } from "../text-options.js";

interface Flags extends SolverFlags {
  readonly start: string;
  readonly lower?: string;
  readonly upper?: string;
  readonly constraint?: string[];
  readonly maximize?: boolean;
  readonly timeout: string;
  readonly concurrency: string;
  readonly journal?: string;
  readonly acceptChangedSource?: boolean;
  readonly json?: boolean;
}

interface Row {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
}

const TIMEOUT = numberOption(3600, POSITIVE, "A run that takes longer is killed, and counts as failed.");
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const EXAMPLES = `
The program reads the point as one line of numbers from standard input. On its last line it prints the objective,
and then a value for each --constraint. If it fails, prints anything else or takes too long, the point is rejected.

Example:
  tamis optimize --start 40,10 --lower 5,0 --upper 80,30 --maximize --constraint 'apex<=12' \\
    --journal throw.jsonl -- node examples/throw-simulator.mjs

Ctrl-C stops the solve and prints the best point so far. With --journal, the same command then goes on from there.`;

function numberIn(text: string, flag: string): number {
  const value = Number(text.trim().replace(/^([+-]?)inf$/i, "$1Infinity") || Number.NaN);
  if (Number.isNaN(value)) throw new TamisError(`${flag} must hold numbers, but holds ${describe(text)}.`);
  return value;
}

function boundIn(text: string | undefined, flag: string): number | number[] | undefined {
  const values = text?.split(",").map((word) => numberIn(word, flag));
  return values?.length === 1 ? values[0] : values;
}

/** NAME<=B, NAME>=A, NAME=A or A<=NAME<=B. */
function readRow(text: string, index: number): Row {
  const parts = text.split(/(<=|>=|==?)/);
  const least = parts.length === 5 && parts[1] === "<=" && parts[3] === "<=" ? parts.splice(0, 2)[0] : "-inf";
  if (parts.length !== 3) {
    throw new TamisError(
      `--constraint must be like 'NAME<=1', 'NAME>=0', 'NAME=1' or '0<=NAME<=1', but is ${describe(text)}.`,
    );
  }
  const [name, sign, bound] = [parts[0].trim(), parts[1], numberIn(parts[2], "The bound of a --constraint")];
  const lower = sign === "<=" ? numberIn(least, "The bound of a --constraint") : bound;
  return { name: name || `c[${index}]`, lower, upper: sign === ">=" ? Infinity : bound };
}

/** The command line stands for the source of the function. */
function journalOf({ journal: path, acceptChangedSource }: Flags, command: readonly string[]): Journal | undefined {
  if (path === undefined) return undefined;
  const { open, append } = fileJournal(path, { acceptChangedSource });
  return { open: (problem) => open({ ...problem, source: JSON.stringify(command) }), append };
}

async function optimize(command: string[], flags: Flags, isQuiet: boolean, terminal: Terminal): Promise<void> {
  if (command[0] === "") throw new TamisError("The name of the program is empty.");
  const start = flags.start.split(",").map((word) => numberIn(word, "--start"));
  const bounds = { lower: boundIn(flags.lower, "--lower"), upper: boundIn(flags.upper, "--upper") };
  const rows = (flags.constraint ?? []).map(readRow);
  const problem: ProblemData = {
    name: command.join(" "),
    maximize: flags.maximize,
    start: Float64Array.from(start),
    ...readRange(bounds, "options", start.length),
    constraintLower: Float64Array.from(rows, ({ lower }) => lower),
    constraintUpper: Float64Array.from(rows, ({ upper }) => upper),
    constraintName: (index) => rows[index].name,
  };
  const controller = new AbortController();
  const { signal } = controller;
  setMaxListeners(0, signal);
  const timeout = parseOptionText(TIMEOUT, flags.timeout, "--timeout") as number;
  const evaluate = (x: number[]): Promise<SimulationValues> =>
    runProgram({ command, constraints: rows.length, timeout, signal }, x).catch((error: Error) => {
      if (!signal.aborted && !(error instanceof TamisError))
        terminal.warn(printable(`Failed at ${x.join(" ")}: ${error.message}`));
      throw error;
    });
  const options = {
    ...solveOptionsFrom({ ...flags, ...(isQuiet && { printLevel: 0 }) }),
    ...bounds,
    constraints: rows,
    derivatives: "none" as const,
    concurrency: parseOptionText(SIMULATION_OPTIONS.concurrency, flags.concurrency, "--concurrency") as number,
    journal: journalOf(flags, command),
    print: flags.json ? terminal.warn : terminal.print,
    signal,
  };

  if (!flags.json) terminal.print(`${describeProblem(problem)}\n`);
  const stop = (): void => controller.abort();
  for (const name of STOP_SIGNALS) process.once(name, stop);
  try {
    const result = await (flags.maximize ? maximizeAsync : minimizeAsync)(evaluate, start, options);
    if (flags.json) terminal.print(JSON.stringify(result));
    else
      terminal.print((options.printLevel ? "\n" : "") + formatSections(resultSections(problem, result, Infinity), ""));
    terminal.exitCode = isSuccess(result.status) ? EXIT.success : EXIT.unsolved;
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Optimize the numbers that another program prints, without derivatives.")
    .usage("[options] -- <program> [arguments...]")
    .argument("<program...>", "The program and its arguments. It is started without a shell.")
    .requiredOption("--start <numbers>", "The first point, such as 1,2.5,0.")
    .option("--lower <numbers>", "The lower bounds, or one for all. -inf is none.")
    .option("--upper <numbers>", "The upper bounds, or one for all. inf is none.")
    .option(
      "--constraint <bound>",
      "Bounds the next value printed: 'NAME<=1', 'NAME>=0', 'NAME=1' or '0<=NAME<=1'.",
      collect,
    )
    .option("--maximize", "Look for the greatest objective.")
    .option("--timeout <seconds>", TIMEOUT.description, String(TIMEOUT.default))
    .option("--concurrency <count>", "The most runs at once.", "1")
    .option("--journal <file>", "Keep every run in this file, and repeat none that is in it.")
    .option("--accept-changed-source", "Use the journal although the program's command line has changed.")
    .option("--json", "Print the result as JSON. There is no log unless --print-level asks, then on standard error.");
  addSolverFlags(command, { printLevel: 1 }, ["derivatives", "hessian", "scaling", "relaxIntegers"])
    .addHelpText("after", EXAMPLES)
    .action((program: string[], flags: Flags) =>
      optimize(
        program,
        flags,
        flags.json === true && command.getOptionValueSource("printLevel") === "default",
        terminal,
      ),
    );
}
