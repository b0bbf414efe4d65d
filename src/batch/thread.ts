// What each thread of the pool runs.
import type { Job } from "./job.js";
import { JobSolver } from "./job-solver.js";

export interface Task {
  readonly job: Job;
  readonly model: Uint8Array;
  /** Shared with the pool, which sees the job's progress in it: 0 until the job begins, then counting. */
  readonly pulse: Int32Array;
}

const solver = new JobSolver();

/** Answers in JSON, so that an outcome is the same from a thread, a queue or a file. */
export default function solveTask({ job, model, pulse }: Task): string {
  const beat = (): void => void Atomics.add(pulse, 0, 1);
  beat();
  return JSON.stringify(solver.solve(job, model, beat));
}
