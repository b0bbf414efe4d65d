import type { Command } from "commander";
import { TABLE_OPTIONS, type TableSettings } from "../../formats/table/options.js";
import { readTable } from "../../formats/table/read-table.js";
import { fitTable, type TableFitOptions } from "../../modeling/fitting/fit-table.js";
import { STATISTICAL_OPTIONS } from "../../modeling/fitting/options.js";
import { isSuccess } from "../../problem/result.js";
import { fitSections } from "../../report/fit-summary.js";
import { formatSections } from "../../report/section.js";
import { printable } from "../../report/table.js";
import { runToEnd } from "../../solver/solve.js";
import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import type { OptionSchema } from "../../support/option-schema.js";
import { readTableBytes, STANDARD_INPUT, writeFitted } from "../fit-files.js";
import { collect, splitAssignment } from "../model-flags.js";
import { checkOutputs } from "../outputs.js";
import { addSolverFlags, type SolverFlags, solveOptionsFrom } from "../solver-flags.js";
import { EXIT, type Terminal } from "../terminal.js";
import { parseOptionText, separateWords } from "../text-options.js";

type ByName = "start" | "lower" | "upper";

interface Flags
  extends SolverFlags,
    Partial<TableSettings>,
    Partial<Record<ByName, string[]>>,
    Pick<TableFitOptions, "weights" | "sigma" | keyof typeof STATISTICAL_OPTIONS> {
  readonly model: string;
  readonly output?: string;
  readonly report?: string;
  readonly json?: boolean;
}

/** A fit has no constraints or integers, and its objective is never below 0. */
const IDLE_SOLVER_OPTIONS = ["feasibilityTolerance", "objectiveLimit", "relaxIntegers"];

const EXAMPLES = `
Examples:
  tamis fit examples/cooling.csv --model 'temperature = room + drop*exp(-minutes/tau)'
  tamis fit data.csv --model 'y = a*exp(b*x)' --start a=1,b=1 --lower a=0 --json
  tamis fit data.xlsx --model 'log("flow rate") = a - b*x1 + c*x2' --sigma error --output fitted.csv
  cat data.txt | tamis fit --model 'y = a + b*x' --loss huber

Each name in the formula that is not a column is a parameter. Put a name with spaces or signs in double quotes.`;

function readByName(flags: Flags, kind: ByName): Record<string, number> {
  const values = new Map<string, number>();
  const pairs = (flags[kind] ?? []).flatMap((list) => list.split(",")).filter((pair) => pair.trim() !== "");
  for (const pair of pairs) {
    const [key, text] = splitAssignment(pair, `--${kind}`);
    const name = key.replace(/^"(.*)"$/, "$1");
    const value = text === "" ? Number.NaN : Number(text.replace("−", "-"));
    if (!Number.isFinite(value)) throw new TamisError(`--${kind} ${name} must be a number, but is ${describe(text)}.`);
    if (values.has(name)) throw new TamisError(`--${kind} gives ${name} twice.`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}

function fitOptionsFrom(flags: Flags): TableFitOptions {
  const { weights, sigma, loss = "squares", lossScale, absoluteWeights, confidence, restart } = flags;
  if (loss === "squares" && lossScale !== undefined)
    throw new TamisError("--loss-scale needs a robust --loss, such as huber.");
  if (loss !== "squares" && absoluteWeights)
    throw new TamisError(`--absolute-weights cannot be used with --loss ${loss}.`);
  const [start, lower, upper] = (["start", "lower", "upper"] as const).map((kind) => readByName(flags, kind));
  return {
    ...solveOptionsFrom(flags),
    start,
    lower,
    upper,
    weights,
    sigma,
    loss,
    lossScale,
    absoluteWeights,
    confidence,
    restart,
  };
}

async function fit(path: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { model, output, report, json, delimiter, decimal, headerLine, missing, sheet } = flags;
  const options = fitOptionsFrom(flags);
  checkOutputs({ "--output": output, "--report": report }, [path === STANDARD_INPUT ? 0 : path], "data");
  const reporting = report === undefined ? undefined : await import("../report-file.js");
  const recorder = reporting && new reporting.Recorder();

  const fileName = path === STANDARD_INPUT ? "standard input" : path;
  const bytes = await readTableBytes(path);
  const startTime = performance.now();
  const table = await readTable(bytes, { fileName, delimiter, decimal, headerLine, missing, sheet });
  const print = json ? terminal.warn : terminal.print;
  const found = runToEnd(fitTable(table, model, { ...options, fileName, print, onIteration: recorder?.add }));
  const { formula, columns, lines, missingLines, notes } = found;
  const result = { ...found.result, readSeconds: (performance.now() - startTime) / 1000 - found.result.seconds };

  const sections = fitSections(found);
  if (json) {
    for (const sentence of [...notes, ...result.warnings]) terminal.warn(`tamis: ${printable(sentence)}`);
    terminal.print(JSON.stringify({ ...result, rows: { used: lines.length, missing: missingLines.length }, notes }));
  } else terminal.print(formatSections(sections, ""));
  if (output !== undefined) writeFitted(output, found);
  if (reporting && report !== undefined) {
    const ending = { sections, fit: reporting.fitView(model, formula, columns, result.x) };
    reporting.writeReport(report, [{ file: fileName, variant: model, result, frames: recorder?.finish(), ending }]);
  }
  terminal.exitCode = isSuccess(result.status) ? EXIT.success : EXIT.unsolved;
}

/** A flag for each of these options, whose value the help calls as given here. */
function addFlags(command: Command, schema: OptionSchema, valueNames: Readonly<Record<string, string>>): void {
  for (const [name, valueName] of Object.entries(valueNames)) {
    const { description, expected, default: usual } = schema[name];
    const flag = `--${separateWords(name, "-")}`;
    const choices = expected.startsWith("one of") ? ` It is ${expected}.` : "";
    command.option(
      `${flag} <${valueName}>`,
      description + choices,
      (text) => parseOptionText(schema[name], text, flag),
      usual,
    );
  }
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Fit a formula to a table of data.")
    .argument("[data]", 'a CSV, text or .xlsx file, or "-" for standard input', STANDARD_INPUT)
    .requiredOption("--model <formula>", "The formula, such as 'y = a*exp(b*x)'.")
    .option("--start <a=1,b=2>", "Start values. Those left out are searched for.", collect)
    .option("--lower <a=0,b=0>", "Lower bounds on parameters.", collect)
    .option("--upper <a=9,b=9>", "Upper bounds. Equal bounds fix a parameter.", collect)
    .option("--weights <column>", "The column that each squared residual is multiplied by.")
    .option("--sigma <column>", "The column of standard deviations σ, for weights of 1/σ².")
    .option("--absolute-weights", STATISTICAL_OPTIONS.absoluteWeights.description);
  addFlags(command, STATISTICAL_OPTIONS, { loss: "name", lossScale: "number", confidence: "level" });
  command
    .option("--no-restart", "Keep to the given start even if it leads to a poor fit.")
    .option("--output <out.csv>", "Write the fitted values and residuals.")
    .option("--report <out.html>", "Write a page with the parameters and plots of the fit.")
    .option("--json", "Print the result as JSON. Notes and warnings also go to standard error.")
    .optionsGroup("Reading the table:");
  addFlags(command, TABLE_OPTIONS, {
    delimiter: "name",
    decimal: "mark",
    headerLine: "line",
    missing: "text",
    sheet: "name",
  });
  addSolverFlags(command.optionsGroup("The solver:"), {}, IDLE_SOLVER_OPTIONS)
    .addHelpText("after", EXAMPLES)
    .action((path: string, flags: Flags) => fit(path, flags, terminal));
}
