import type { Method } from "../../methods/method.js";
import type { Problem } from "../../problem/problem.js";
import type { Ending, FitView } from "../../report/html/views.js";
import type { SolveOptions } from "../../solver/options.js";

/** A task that has been read. Models and fits both become one. */
export interface Subject {
  readonly title: string;
  readonly notes: readonly string[];
  /** The problem, if it has contours to draw. */
  readonly surface?: Problem;
  variableName(index: number): string;
  suits(method: Method): boolean;
  /** For a fit, its pictures with these values of the parameters. */
  fitAt?(parameters: readonly number[]): FitView;
  solve(options: SolveOptions): Ending;
}

/** The most rows in a table of the solution. */
export const MOST_ROWS = 200;
