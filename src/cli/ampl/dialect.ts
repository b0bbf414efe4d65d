import type { NlModel } from "../../formats/nl/read-nl.js";
import type { Result, Status } from "../../problem/result.js";
import type { SolveOptions, WarmStart } from "../../solver/options.js";
import type { Terminal } from "../terminal.js";
import type { AmplSettings } from "./settings.js";

/** One solve, as a dialect sets it up. */
export interface Run {
  readonly options: SolveOptions;
  /** Ends the log, and gives the .sol file's message. */
  conclude(result: Result): string;
}

/** What differs between the two executables when they act as AMPL solvers. */
export interface Dialect {
  readonly executable: string;
  /** Settings come from the variable NAME_options and the file NAME.opt. */
  readonly name: string;
  versionLine(): string;
  /** A row per key, for `-=`. */
  keys(): string[][];
  /** AMPL's `solve_result_num`. */
  readonly codes: Readonly<Record<Status, number>>;
  begin(settings: AmplSettings, model: NlModel, terminal: Terminal): Run;
}

export const RESULT_CODES: Readonly<Record<Status, number>> = {
  optimal: 0,
  acceptable: 100,
  infeasible: 200,
  unbounded: 300,
  "iteration-limit": 400,
  "time-limit": 401,
  aborted: 403,
  "evaluation-limit": 404,
  stalled: 500,
  "evaluation-error": 550,
};

export function warmStartOf({ start, startMultipliers }: NlModel): WarmStart {
  return { x: start, multipliers: startMultipliers };
}

/** The magnitudes that the `scaling_factor` suffix implies. Where it is absent or 0, a factor of 1 is meant. */
export function scalesOf({
  suffixes,
  start,
  constraints,
}: NlModel): Pick<SolveOptions, "variableScale" | "constraintScale"> {
  const magnitudes = (target: string, length: number): Float64Array | undefined => {
    const suffix = suffixes.find((candidate) => candidate.name === "scaling_factor" && candidate.target === target);
    if (!suffix) return undefined;
    const scale = new Float64Array(length).fill(1);
    for (const [k, index] of suffix.indices.entries()) scale[index] = 1 / Math.abs(suffix.values[k] || 1);
    return scale;
  };
  return {
    variableScale: magnitudes("variable", start.length),
    constraintScale: magnitudes("constraint", constraints.length),
  };
}
