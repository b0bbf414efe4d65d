import { spawn } from "node:child_process";
import type { SimulationValues } from "../modeling/simulation/types.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";

export interface ExternalProgram {
  /** The program and its arguments, passed on as they are. */
  readonly command: readonly string[];
  /** How many numbers it prints after the objective. */
  readonly constraints: number;
  /** In seconds. */
  readonly timeout: number;
  /** Kills every run that is under way. */
  readonly signal: AbortSignal;
}

/** How much of the end of each output stream is kept. */
const KEPT_CHARACTERS = 2 ** 20;
/** A timer cannot wait longer. */
const MOST_MILLISECONDS = 2 ** 31 - 1;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

function lastLine(text: string): string {
  const trimmed = text.trimEnd();
  return trimmed.slice(trimmed.lastIndexOf("\n") + 1).trim();
}

/** The numbers on the last line that is not blank, so that a program may log before it. Fortran's 1D3 is 1e3. */
export function readValues(output: string, constraints: number): SimulationValues {
  const line = lastLine(output);
  const words = line.split(/[\s,]+/).filter(Boolean);
  if (
    words.length !== constraints + 1 ||
    !words.every((word) => NUMBER.test(word) || /^[+-]?(nan|inf(inity)?)$/i.test(word))
  ) {
    const expected =
      constraints === 0 ? "the objective" : `${constraints + 1} numbers: the objective and each constraint`;
    throw new Error(`the last line printed must be ${expected}, but is ${describe(line)}`);
  }
  const [objective, ...values] = words.map((word) => Number(word.replace(/d/i, "e")));
  return { objective, constraints: values };
}

/** One run, without a shell, with x as a line on standard input. It rejects if the run fails or takes too long. */
export function runProgram(
  { command, constraints, timeout, signal }: ExternalProgram,
  x: number[],
): Promise<SimulationValues> {
  return new Promise<string>((resolve, reject) => {
    // In a process group of its own, so that what it starts in turn can be killed with it.
    const detached = process.platform !== "win32";
    const child = spawn(command[0], command.slice(1), { detached, windowsHide: true });
    const printed = { stdout: "", stderr: "" };
    const stop = (error?: Error): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
      if (error) reject(error);
    };
    const kill = (cause: string): void => {
      try {
        if (detached && child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
        else child.kill("SIGKILL");
      } catch {
        // It has ended by itself meanwhile.
      }
      for (const stream of child.stdio) stream?.destroy();
      stop(new Error(cause));
    };
    const abort = (): void => kill("it was stopped");
    const timer = setTimeout(() => kill(`it took more than ${timeout} s`), Math.min(1000 * timeout, MOST_MILLISECONDS));
    signal.addEventListener("abort", abort);

    child.on("error", ({ code }: NodeJS.ErrnoException) => {
      const cause =
        code === "ENOENT"
          ? "no such program. It is started without a shell"
          : code === "EACCES"
            ? "permission denied"
            : code;
      stop(new TamisError(`Cannot start ${JSON.stringify(command[0])}: ${cause}.`));
    });
    for (const name of ["stdout", "stderr"] as const) {
      child[name]?.setEncoding("utf8").on("data", (text: string) => {
        printed[name] = (printed[name] + text).slice(-KEPT_CHARACTERS);
      });
    }
    child.on("close", (code, killer) => {
      const said = lastLine(printed.stderr);
      const ending = killer ? `it was killed by ${killer}` : `it ended with exit code ${code}`;
      stop(code === 0 ? undefined : new Error(said ? `${ending}: ${said}` : ending));
      resolve(printed.stdout);
    });
    child.stdin?.on("error", () => {}).end(`${x.join(" ")}\n`); // A program need not read its input.
  }).then((output) => readValues(output, constraints));
}
