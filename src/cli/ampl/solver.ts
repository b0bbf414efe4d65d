import { existsSync } from "node:fs";
import { boundSuffixes } from "../../formats/sol/bound-suffixes.js";
import { writeSol } from "../../formats/sol/write-sol.js";
import { compileModel } from "../../problem/compile-model.js";
import { isSuccess } from "../../problem/result.js";
import { formatTable } from "../../report/table.js";
import { describe } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import { COUNT, numberOption } from "../../support/option-schema.js";
import { requireWritable, writeAtomically } from "../files.js";
import { solveInterruptibly } from "../interruptible.js";
import { readNlFile } from "../model-file.js";
import { EXIT, type Terminal } from "../terminal.js";
import { describeOptions, takeOptions } from "../text-options.js";
import type { Dialect } from "./dialect.js";
import { gatherSettings } from "./settings.js";

const PROTOCOL_OPTIONS = {
  wantsol: numberOption(0, { ...COUNT, atMost: 15 }, "If odd, writes the .sol file even without -AMPL."),
};

function usage({ executable, name }: Dialect): string {
  return `Usage: ${executable} [-s] STUB [-AMPL] [key=value]...

Solves STUB.nl, and with -AMPL or -s writes STUB.sol.
Options come from the variable ${name}_options, then the arguments, then the file ${name}.opt.

  -v, --version   print the version
  -=              list the options

Example:
  ${executable} model -AMPL print_level=0`;
}

function listKeys(dialect: Dialect): string {
  const file = ["option_file_name", `${dialect.name}.opt`, 'A file of "key value" lines, which override the others.'];
  const rows = [["key", "default", "meaning"], ...dialect.keys(), file, ...describeOptions(PROTOCOL_OPTIONS)];
  return formatTable(rows, "lll").join("\n");
}

/** Acts as AMPL, Pyomo and JuMP expect a solver to (Gay, "Hooking Your Solver to AMPL", 1997). */
export async function runAmplSolver(dialect: Dialect, args: readonly string[], terminal: Terminal): Promise<void> {
  if (["-v", "--version"].includes(args[0])) return terminal.print(dialect.versionLine());
  if (["-=", "--print-options"].includes(args[0])) return terminal.print(listKeys(dialect));
  if (["-?", "-h", "--help"].includes(args[0])) return terminal.print(usage(dialect));
  const [given, ...assignments] = args.filter((arg) => arg !== "-AMPL" && arg !== "-s");
  if (given === undefined) throw new TamisError(`No model was named.\n${usage(dialect)}`);
  if (given.startsWith("-")) throw new TamisError(`Unknown flag ${describe(given)}.\n${usage(dialect)}`);

  if (/\.(sif|m?js)$/i.test(given) && !existsSync(`${given}.nl`)) {
    throw new TamisError(`${given}: an AMPL solver reads a .nl file. "tamis convert" writes one.`);
  }

  const settings = gatherSettings(dialect.name, assignments, terminal.environment);
  const { wantsol } = takeOptions(PROTOCOL_OPTIONS, settings);
  const stub = given.replace(/\.nl$/i, "");
  const solPath = wantsol % 2 === 1 || args.includes("-AMPL") || args.includes("-s") ? `${stub}.sol` : undefined;
  const model = await readNlFile(stub !== given && existsSync(given) ? given : `${stub}.nl`);
  if (solPath) requireWritable(solPath);

  const { options, conclude } = dialect.begin(settings, model, terminal);
  // A cold start ignores the file's multipliers.
  const result = solveInterruptibly(compileModel({ ...model, startMultipliers: undefined }), options);
  const message = conclude(result);
  if (!solPath) {
    terminal.exitCode = isSuccess(result.status) ? EXIT.success : EXIT.unsolved;
    return;
  }
  // The exit code stays 0 whatever the status, or callers would not read the file.
  const { x, multipliers, status } = result;
  const suffixes = boundSuffixes(model, multipliers.bounds);
  writeAtomically(
    solPath,
    writeSol(model.header, { message, code: dialect.codes[status], x, duals: multipliers.constraints, suffixes }),
  );
}
