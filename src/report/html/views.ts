// What the playground and the reports draw. It is plain data, so that it can leave a worker or be stored in a page.

import type { Measures, Trial } from "../../globalization/filter/filter.js";
import type { ProblemData } from "../../problem/problem.js";
import type { Result, Status } from "../../problem/result.js";
import type { Series } from "../performance-profile.js";
import { resultSections, verdictSection } from "../result-summary.js";
import type { Section } from "../section.js";

export type Pair = readonly [x: number, y: number];

/** What is kept of an iteration. The fields are those of `Progress`. */
export interface Frame extends Measures {
  readonly iteration: number;
  readonly attempt: number;
  readonly method: string;
  readonly stationarity: number;
  /** The iterate, if the problem has two variables. */
  readonly point?: Pair;
  readonly trials: readonly Trial[];
  readonly filter: readonly Measures[];
  /** The bound on the violation, for a method that has a funnel. */
  readonly funnel?: number;
  /** The method is restoring feasibility, so its trials are in the measures of another problem. */
  readonly isRestoring?: boolean;
}

/** How a run ended. One that gave no result has only a status and a message. */
export interface Ending {
  readonly status: Status | "refused" | "error";
  readonly message: string;
  readonly objective?: number;
  readonly violation?: number;
  readonly iterations?: number;
  readonly evaluations?: number;
  readonly seconds?: number;
  readonly point?: Pair;
  readonly sections?: readonly Section[];
  readonly fit?: FitView;
}

/** One method on one problem. It has no ending while it runs. */
export interface RunView {
  readonly label: string;
  readonly frames: Frame[];
  /** A fit as it stands, until there is an ending. */
  fit?: FitView;
  ending?: Ending;
}

export interface Region {
  readonly x: Pair;
  readonly y: Pair;
}

/** A problem in two variables as shapes. Outlines are SVG paths in a square of side `LANDSCAPE_SIDE`, y downwards. */
export interface Landscape {
  readonly region: Region;
  readonly names: readonly [string, string];
  /** Nested outlines of the points that are at least as good as some level, the widest first. */
  readonly levels: readonly string[];
  /** The outlines of what bounds and inequalities exclude, and of where a function is undefined. */
  readonly excluded: readonly string[];
  /** The curves on which the equalities hold. */
  readonly curves: readonly string[];
  readonly labels: readonly { readonly text: string; readonly at: Pair }[];
}

export const LANDSCAPE_SIDE = 1000;

export interface FitView {
  readonly xLabel: string;
  readonly yLabel: string;
  readonly data: readonly Pair[];
  readonly curve: readonly Pair[];
  readonly residuals: readonly Pair[];
  /** How many rows there are. Of a long table, `data` is a sample. */
  readonly rowCount: number;
}

export interface ProblemView {
  readonly title: string;
  readonly runs: readonly RunView[];
  landscape?: Landscape;
}

export interface ReportView {
  readonly title: string;
  readonly problems: readonly ProblemView[];
  readonly profiles: readonly { readonly measure: string; readonly curves: readonly Series[] }[];
}

/** Without the problem, whose names and bounds the tables need, only the verdict is tabulated. */
export function endingOf(result: Result, problem: ProblemData | undefined, rowLimit: number): Ending {
  const { status, message, objective, violation, iterations, evaluations, seconds, x } = result;
  return {
    status,
    message,
    objective,
    violation,
    iterations,
    evaluations: Math.max(evaluations.objective, evaluations.constraints),
    seconds,
    point: x.length === 2 ? [x[0], x[1]] : undefined,
    sections: problem ? resultSections(problem, result, rowLimit) : [verdictSection(result)],
  };
}

/** At most `limit` items, evenly spread, with the first and the last. */
export function sample<Item>(items: readonly Item[], limit: number): readonly Item[] {
  if (items.length <= limit) return items;
  return Array.from({ length: limit }, (_, k) => items[Math.round((k * (items.length - 1)) / (limit - 1))]);
}

/** JSON has written NaN and the infinities as null, which neither views nor results otherwise hold. */
export function reviveNumbers(_key: string, value: unknown): unknown {
  return value === null ? Number.NaN : value;
}
