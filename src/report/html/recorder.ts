import { pairOf } from "../../globalization/filter/filter.js";
import type { Progress } from "../../solver/progress.js";
import { type Frame, sample } from "./views.js";

/** Past twice this many iterations, the frames kept lie one part in so many apart. */
const DENSITY = 250;
const MOST_TRIALS = 20;
const MOST_ENTRIES = 50;

/** Keeps the iterations of a solve for its plots: all of the first 500, then ever fewer, and always the last. */
export class Recorder {
  private readonly kept: Frame[] = [];
  private skipped?: Frame;
  private count = 0;
  private nextKept = 0;
  private hasTwoVariables?: boolean;

  /** Serves as a solve's `onIteration`. */
  readonly add = (progress: Progress): void => {
    const frame = this.frameOf(progress);
    const isKept = this.count++ >= this.nextKept;
    this.skipped = isKept ? undefined : frame;
    if (!isKept) return;
    this.kept.push(frame);
    this.nextKept += Math.max(1, Math.floor(this.count / DENSITY));
  };

  /** Hands over the frames kept since the last call. */
  take(): Frame[] {
    return this.kept.splice(0);
  }

  /** Like `take`, once the solve has ended. */
  finish(): Frame[] {
    return this.skipped ? [...this.take(), this.skipped] : this.take();
  }

  private frameOf(progress: Progress): Frame {
    const { iteration, attempt, method, objective, violation, stationarity, details, trials, filter } = progress;
    this.hasTwoVariables ??= progress.x.length === 2; // Each reading of x copies it.
    return {
      iteration,
      attempt,
      method,
      objective,
      violation,
      stationarity,
      point: this.hasTwoVariables ? (progress.x as [number, number]) : undefined,
      trials: sample(trials, MOST_TRIALS).map((trial) => ({ ...pairOf(trial), rejection: trial.rejection })),
      filter: sample(filter, MOST_ENTRIES).map(pairOf),
      funnel: typeof details.funnel === "number" ? details.funnel : undefined,
      isRestoring: progress.isRestoring || undefined,
    };
  }
}
