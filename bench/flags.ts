import { type Command, InvalidArgumentError } from "commander";
import { collect, splitAssignment } from "../src/cli/model-flags.js";
import { processTerminal } from "../src/cli/terminal.js";
import { optionsFromText } from "../src/cli/text-options.js";
import type { SolveOptions } from "../src/solver/options.js";
import { type Case, SETS } from "./cases.js";
import { runTasks } from "./pool.js";
import type { RunRecord } from "./record.js";
import type { Task } from "./solve-case.js";

export interface RunFlags {
  readonly method?: string;
  readonly option?: string[];
  readonly timeLimit: number;
  readonly workers: number;
  readonly out?: string;
}

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It must be a positive number.");
  return Number(text);
}

export function whole(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number, at least 1.");
  return Number(text);
}

export function withSelection(command: Command): Command {
  return command
    .argument("[problems...]", `sets (${Object.keys(SETS).join(", ")}), folders, or files as in DTOC5.SIF:N=5000`, [
      "small",
    ])
    .option(
      "-c, --class <list>",
      "unconstrained, bound, linear, nonlinear, equations, constrained; nl: solve, integer, …",
    )
    .option("-n, --names <list>", "such as HS71,LUKVL*")
    .option("--min-size <count>", "of the larger of n and m", whole)
    .option("--max-size <count>", "of the larger of n and m", whole)
    .option("--every <k>", "take every k-th problem", whole);
}

export function withRunFlags(command: Command): Command {
  return command
    .option("-m, --method <id>", "the method")
    .option("-o, --option <key=value>", "an option of the solver or the method; repeatable", collect)
    .option("-t, --time-limit <seconds>", "for each problem", positive, 10)
    .option("-w, --workers <count>", "processes to run at once", whole, 1)
    .option("--out <file>", "where to save the results as JSON lines");
}

export function solveOptionsOf({ method, option = [], timeLimit }: RunFlags): SolveOptions {
  const pairs = option.map((text) => splitAssignment(text, "--option"));
  return optionsFromText(pairs, { method: method ?? "auto", timeLimit });
}

export function runCases(cases: readonly Case[], flags: RunFlags, extras: Partial<Task> = {}): Promise<RunRecord[]> {
  const options = solveOptionsOf(flags);
  const tasks = cases.map((entry) => ({ entry, options, ...extras }));
  const runs = extras.timing ? 2 * extras.timing.repeats : 1;
  return runTasks(tasks, { workers: flags.workers, patienceSeconds: runs * (2 * flags.timeLimit + 15) });
}

export function print(lines: readonly string[]): void {
  processTerminal().print(lines.join("\n"));
}
