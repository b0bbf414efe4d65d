import { Command, CommanderError } from "commander";
import { TamisError } from "../support/errors.js";
import { EXIT, exitCodeOf, type Terminal } from "./terminal.js";
import { version } from "./version.js";

/** What a file in commands/ exports: it gives the command its description, arguments, flags and action. */
interface CommandModule {
  define(command: Command, terminal: Terminal): void;
}

/** Only the command that is run gets loaded. */
const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  solve: () => import("./commands/solve.js"),
  optimize: () => import("./commands/optimize.js"),
  fit: () => import("./commands/fit.js"),
  check: () => import("./commands/check.js"),
  convert: () => import("./commands/convert.js"),
  methods: () => import("./commands/methods.js"),
  compare: () => import("./commands/compare.js"),
  batch: () => import("./commands/batch.js"),
  worker: () => import("./commands/worker.js"),
  playground: () => import("./commands/playground.js"),
};

const EPILOGUE = `
As an AMPL solver, for Pyomo, JuMP and AMPL:
  tamis STUB -AMPL [key=value]...     "tamis -=" lists the keys

Examples:
  tamis solve examples/tank.SIF
  tamis solve model.nl --time-limit 60 --json
  tamis help solve

Exit codes: 0 optimal or acceptable, 1 any other status, 2 bad input.`;

function isAmplCall(args: readonly string[]): boolean {
  return ["-=", "-s"].includes(args[0]) || args.includes("-AMPL") || args.some((arg) => arg.startsWith("wantsol="));
}

async function runCommand(args: readonly string[], terminal: Terminal): Promise<void> {
  const program = new Command("tamis")
    .description("Solves nonlinear optimization problems.")
    .version(`Tamis ${version()}`, "-v, --version")
    .addHelpText("after", EPILOGUE)
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({
      writeOut: (text) => terminal.print(text.trimEnd()),
      writeErr: (text) => terminal.warn(text.trimEnd()),
    })
    .exitOverride();
  for (const name of Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).define(program.command(name), terminal);
  }
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    terminal.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  }
}

/** Runs `tamis` with these arguments, and gives its exit code. */
export function runTamis(args: readonly string[], terminal: Terminal): Promise<number> {
  return exitCodeOf(terminal, async () => {
    // Callers probe with a short time limit.
    if (["-v", "--version"].includes(args[0])) return terminal.print(`Tamis ${version()}`);
    if (!isAmplCall(args)) {
      if (!/^[^-].*\.(nl|sif|m?js)$/i.test(args[0] ?? "")) return runCommand(args, terminal);
      throw new TamisError(`A command comes before the file, as in: tamis solve ${args[0]}`);
    }
    const { runAmplSolver } = await import("./ampl/solver.js");
    const { TAMIS_DIALECT } = await import("./ampl/tamis-dialect.js");
    return runAmplSolver(TAMIS_DIALECT, args, terminal);
  });
}
