import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { Driver, type Steps } from "./driver.js";
import type { SolveOptions } from "./options.js";

/** How long `solveAsync` works before it lets other tasks run. */
const SLICE_MILLISECONDS = 10;

export function runToEnd<Return>(steps: Steps<Return>): Return {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}

/** `arrivals` gives something to wait for if the last step has ordered values. */
export async function runInSlices<Return>(
  steps: Steps<Return>,
  arrivals?: () => Promise<void> | undefined,
): Promise<Return> {
  for (let sliceEnd = performance.now() + SLICE_MILLISECONDS; ; ) {
    const next = steps.next();
    if (next.done) return next.value;
    const ordered = arrivals?.();
    if (ordered) await ordered;
    if (performance.now() < sliceEnd) continue;
    await new Promise((resume) => setTimeout(resume, 0));
    sliceEnd = performance.now() + SLICE_MILLISECONDS;
  }
}

export function solveProblem(problem: Problem, options?: SolveOptions): Result {
  return runToEnd(new Driver(problem, options).run());
}

export async function solveProblemAsync(problem: Problem, options?: SolveOptions): Promise<Result> {
  return runInSlices(new Driver(problem, options).run());
}
