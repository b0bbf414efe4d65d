import { compileModel } from "../problem/compile-model.js";
import type { AlgebraicModel } from "../problem/problem.js";
import { Recorder } from "../report/html/recorder.js";
import { Driver } from "../solver/driver.js";
import { startingPoints } from "../solver/multistart.js";
import { SOLVE_OPTIONS } from "../solver/options.js";
import { finiteVector } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { resolveOptions } from "../support/option-schema.js";
import { failureFrom, type Job, type TracedOutcome } from "./job.js";
import { unpackModel } from "./model-data.js";

interface Reading {
  readonly identity: string;
  readonly model: AlgebraicModel;
  readonly readSeconds: number;
}

/** A place in the sequence of a multistart's points, which can only be walked forwards. */
interface Cursor {
  readonly identity: string;
  readonly points: Generator<Float64Array>;
  next: number;
}

/** Solves one job after another. What it remembers saves time and has no effect on any answer. */
export class JobSolver {
  private reading?: Reading;
  private cursor?: Cursor;

  /** `onProgress` is called once the model is read, and after each iteration. */
  solve(job: Job, bytes: Uint8Array, onProgress: () => void): TracedOutcome {
    try {
      const { model, readSeconds } = this.read(job, bytes);
      onProgress();
      const isGiven = job.start === 0;
      const from = isGiven ? model : { ...model, start: this.point(job, model), startMultipliers: undefined };
      const recorder = job.isTraced ? new Recorder() : undefined;
      const warmStart = isGiven ? job.options.warmStart : undefined;
      const options = { ...job.options, starts: 1, warmStart, onIteration: recorder?.add };
      // Compiled anew, since a compilation changes with use.
      const steps = new Driver(compileModel(from), options).run();
      for (;;) {
        const next = steps.next();
        onProgress();
        if (!next.done) continue;
        return { ...next.value, readSeconds, maximize: model.maximize || undefined, frames: recorder?.finish() };
      }
    } catch (error) {
      return failureFrom(error, job.file);
    }
  }

  private read({ file, model: digest, parameters }: Job, bytes: Uint8Array): Reading {
    const identity = JSON.stringify([file, digest, parameters]);
    if (this.reading?.identity === identity) return this.reading;
    this.reading = this.cursor = undefined;
    const startTime = performance.now();
    const model = unpackModel(bytes, file, parameters);
    this.reading = { identity, model, readSeconds: (performance.now() - startTime) / 1000 };
    return this.reading;
  }

  /** The point that a solve with all these starts would have used. */
  private point({ options, start: index }: Job, model: AlgebraicModel): Float64Array {
    const { starts, seed, warmStart } = resolveOptions(SOLVE_OPTIONS, options, "options");
    if (!(index < starts)) throw new TamisError(`There is no start ${index} among ${starts}.`);
    const identity = JSON.stringify([starts, seed, warmStart?.x]);
    if (this.cursor?.identity !== identity || this.cursor.next > index) {
      const start = warmStart ? finiteVector(warmStart.x, "options.warmStart.x", model.start.length) : model.start;
      this.cursor = { identity, points: startingPoints({ ...model, start }, starts, seed), next: 0 };
    }
    while (this.cursor.next++ < index) this.cursor.points.next();
    return this.cursor.points.next().value;
  }
}
