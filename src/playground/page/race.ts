import { type Box, chooseRegion, showsLandmarks } from "../../report/html/plot-region.js";
import type { Ending, Landscape, ProblemView, RunView } from "../../report/html/views.js";
import type { Section } from "../../report/section.js";
import type { Inspection } from "../messages.js";
import type { Task } from "../task.js";
import type { WorkerPool } from "./worker-pool.js";

const MOST_LANES = 4;
/** A race that ends sooner is shown only once, complete, so that the pictures do not flicker as one types. */
const PATIENCE_MILLISECONDS = 300;

export interface RaceSetting {
  readonly pool: WorkerPool;
  readonly task: Task;
  readonly inspection: Inspection;
  readonly signal: AbortSignal;
  /** The contours on show, if they are of this model. They stay while the answers lie within them. */
  readonly landscape?: Landscape;
  /** Called whenever there is more to show. */
  onChange(view: ProblemView): void;
}

/** The task's methods, solving side by side. */
export class Race {
  readonly view: ProblemView;
  private isShown = false;

  constructor(private readonly setting: RaceSetting) {
    const { task, inspection, landscape } = setting;
    this.view = { title: inspection.title, runs: task.methods.map((label) => ({ label, frames: [] })), landscape };
  }

  /** When this ends, every run has an ending, even if the signal stopped the race. */
  async run(): Promise<void> {
    const waiting = [...this.view.runs];
    const lane = async (): Promise<void> => {
      for (let run = waiting.shift(); run; run = waiting.shift()) await this.solve(run);
    };
    let earlySurvey: Promise<void> | undefined;
    const timer = setTimeout(() => {
      this.show();
      if (!this.view.landscape) earlySurvey = this.survey();
    }, PATIENCE_MILLISECONDS);
    await Promise.all(Array.from({ length: Math.min(MOST_LANES, navigator.hardwareConcurrency || 1) }, lane));
    clearTimeout(timer);
    await earlySurvey;
    const { landscape, runs } = this.view;
    const { box } = this.setting.inspection;
    const isKept =
      landscape && landscape === this.setting.landscape && showsLandmarks(landscape.region, box as Box, runs);
    if (!isKept) await this.survey();
    this.show();
  }

  private async solve(run: RunView): Promise<void> {
    const { pool, task, signal } = this.setting;
    let iterate: Section | undefined;
    try {
      run.ending = await pool.run({ name: "solve", task, given: run.label }, signal, (update) => {
        run.frames.push(...update.frames);
        run.fit = update.fit ?? run.fit;
        iterate = update.iterate ?? iterate;
        if (this.isShown) this.show();
      });
    } catch (error) {
      run.ending = signal.aborted ? stopped(iterate) : { status: "error", message: (error as Error).message };
    }
    if (this.isShown) this.show();
  }

  private async survey(): Promise<void> {
    const { pool, task, signal, inspection } = this.setting;
    if (!inspection.box) return;
    const given = chooseRegion(inspection.box, this.view.runs);
    // The answers matter more than their backdrop, so a survey that fails or is stopped costs only the contours.
    const landscape = await pool.run({ name: "survey", task, given }, signal).catch(() => undefined);
    this.view.landscape = landscape ?? this.view.landscape;
    if (this.isShown) this.show();
  }

  private show(): void {
    this.isShown = true;
    this.setting.onChange(this.view);
  }
}

function stopped(iterate: Section | undefined): Ending {
  if (!iterate) return { status: "aborted", message: "Stopped before the first iteration." };
  const message = "Stopped. This is the latest iterate, and it has not been checked.";
  return { status: "aborted", message, sections: [iterate, { rows: [["Status", message]], alignment: "ll" }] };
}
