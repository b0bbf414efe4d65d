import { Script } from "node:vm";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { Driver } from "../solver/driver.js";
import type { SolveOptions } from "../solver/options.js";
import { runToEnd } from "../solver/solve.js";

const WORK = "tamis.interruptible";

/** Runs synchronous work that Ctrl-C breaks off wherever it is, in which case there is no value. */
function untilInterrupt<Value>(work: () => Value): Value | undefined {
  // Node can break off only what runs inside a script, and a script sees only globals.
  const globals = globalThis as Record<symbol, unknown>;
  globals[Symbol.for(WORK)] = work;
  try {
    const script = new Script(`globalThis[Symbol.for("${WORK}")]()`);
    return script.runInThisContext({ breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return undefined;
    throw error;
  } finally {
    delete globals[Symbol.for(WORK)];
  }
}

/** Solves. Ctrl-C ends the solve at once, even inside a factorization, with the best point so far. */
export function solveInterruptibly(problem: Problem, options: SolveOptions): Result {
  const driver = new Driver(problem, options);
  const result = untilInterrupt(() => runToEnd(driver.run()));
  if (result) return result;
  if (driver.attempts.length > 0) return driver.abort();
  // No method had begun, so a solve that is aborted from the outset gives the start point and its figures.
  return runToEnd(new Driver(problem, { ...options, signal: AbortSignal.abort() }).run());
}
