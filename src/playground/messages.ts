// What passes between the page and its workers.
import type { Span } from "../modeling/formulas/formula-error.js";
import type { Box } from "../report/html/plot-region.js";
import type { Ending, FitView, Frame, Landscape, Region } from "../report/html/views.js";
import type { Section } from "../report/section.js";
import type { Task } from "./task.js";

export interface MethodChoice {
  readonly id: string;
  readonly summary: string;
  readonly isSuitable: boolean;
}

/** What is known of a task once it has been read. */
export interface Inspection {
  readonly title: string;
  /** What was assumed or skipped in reading it. */
  readonly notes: readonly string[];
  readonly methods: readonly MethodChoice[];
  /** Present if there are contours to draw. */
  readonly box?: Box;
}

/** What is wrong, and where in the editor's text if that is known. */
export interface Mistake {
  readonly message: string;
  readonly span?: Span;
}

/** What a solve has done since it last said. */
export interface Update {
  readonly frames: Frame[];
  /** The variables at the latest iterate, which are all that is left of a solve that is stopped. */
  readonly iterate?: Section;
  readonly fit?: FitView;
}

/** For each kind of job, what it needs beside the task, and what it gives. */
export interface Jobs {
  inspect: { given: undefined; answer: Inspection };
  /** A formula to begin with, for a table that was just opened. */
  suggest: { given: undefined; answer: string };
  solve: { given: string; answer: Ending };
  survey: { given: Region; answer: Landscape };
}

export type Job<Name extends keyof Jobs = keyof Jobs> = {
  [Each in Name]: { readonly name: Each; readonly task: Task; readonly given: Jobs[Each]["given"] };
}[Name];

/** Any number of updates, and then an answer or a mistake. */
export type Reply = { readonly update: Update } | { readonly answer: unknown } | { readonly mistake: Mistake };
