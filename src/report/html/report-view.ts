import { compileModel } from "../../problem/compile-model.js";
import type { AlgebraicModel } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { performanceProfile } from "../performance-profile.js";
import { describeProblem } from "../result-summary.js";
import { surveyLandscape } from "./landscape.js";
import { chooseRegion } from "./plot-region.js";
import { type Ending, endingOf, type Frame, type ProblemView, type ReportView, reviveNumbers } from "./views.js";

/** One solve in a report. Those with the same file and variant are shown as a race on one problem. */
export interface ReportRecord {
  readonly file: string;
  /** What sets it apart from other solves of the file, such as "N=100" or "start 7". */
  readonly variant?: string;
  /** The method asked for. Several of them on several problems make performance profiles. */
  readonly requested?: string;
  /** The result, which may have been stored as JSON, or else why there is none. */
  readonly result: Result | { readonly error: string };
  /** For the tables of variables and constraints, and the contours. */
  readonly model?: AlgebraicModel;
  /** From a `Recorder`, for the plots of the progress. */
  readonly frames?: Frame[];
  /** What replaces the usual tables and pictures, as those of a fit do. */
  readonly ending?: Partial<Ending>;
}

/** These keep a report of many solves to a size that a browser opens at once. The first problems get the pictures. */
const MOST_FRAMES = 30_000;
const MOST_LANDSCAPES = 20;
const MOST_TABLE_ROWS = 1000;
const FEWEST_TABLE_ROWS = 20;

export function reportView(records: readonly ReportRecord[]): ReportView {
  const groups = new Map<string, ReportRecord[]>();
  for (const record of records) {
    const name = record.variant ? `${record.file} (${record.variant})` : record.file;
    if (!groups.get(name)?.push(record)) groups.set(name, [record]);
  }
  const rowLimit = Math.max(FEWEST_TABLE_ROWS, Math.floor(MOST_TABLE_ROWS / records.length));
  let [frameCount, landscapeCount] = [0, 0];
  const problems = [...groups].map(([name, group]): ProblemView => {
    const hasRoom = frameCount < MOST_FRAMES;
    const runs = group.map((record) => ({
      label: record.requested ?? ("method" in record.result ? record.result.method : "auto"),
      frames: (hasRoom && record.frames) || [],
      ending: endingOfRecord(record, rowLimit),
    }));
    for (const { frames } of runs) frameCount += frames.length;
    const [{ model }] = group;
    const isDrawn = model?.start.length === 2 && landscapeCount++ < MOST_LANDSCAPES;
    return {
      title: model ? describeProblem({ ...model, name }) : name,
      runs,
      landscape: isDrawn ? surveyLandscape(compileModel(model), chooseRegion(model, runs)) : undefined,
    };
  });
  const methods = [...new Set(records.flatMap(({ requested }) => requested ?? []))];
  return {
    title: problems.length === 1 ? problems[0].title : `${problems.length} problems`,
    problems,
    profiles: methods.length > 1 && problems.length > 1 ? profiles(problems, methods) : [],
  };
}

function endingOfRecord({ result, model, ending }: ReportRecord, rowLimit: number): Ending {
  if (!("method" in result)) return { status: "error", message: result.error };
  return { ...endingOf(JSON.parse(JSON.stringify(result), reviveNumbers), model, rowLimit), ...ending };
}

/** A problem counts as solved when the status is optimal. One that a method does not take counts against it. */
function profiles(problems: readonly ProblemView[], methods: readonly string[]): ReportView["profiles"] {
  const leastCosts = { evaluations: 1, seconds: 1e-6 };
  return (["evaluations", "seconds"] as const).map((measure) => {
    const cost = ({ runs }: ProblemView, method: string): number => {
      const ending = runs.find(({ label }) => label === method)?.ending;
      return ending?.status === "optimal" ? Math.max(leastCosts[measure], ending[measure] as number) : Infinity;
    };
    const solvers = methods.map((name) => ({ name, costs: problems.map((problem) => cost(problem, name)) }));
    return { measure, curves: performanceProfile(solvers) };
  });
}
