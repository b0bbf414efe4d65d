import type { NlHeader } from "../nl/header.js";

/** A real suffix on the variables, such as a bound's multiplier. */
export interface SolSuffix {
  readonly name: string;
  readonly entries: readonly (readonly [variable: number, value: number])[];
}

export interface Solution {
  readonly message: string;
  /** AMPL's `solve_result_num`. */
  readonly code: number;
  readonly x: readonly number[];
  /** d(objective)/d(bound) for each constraint, which is AMPL's sign. */
  readonly duals: readonly number[];
  readonly suffixes?: readonly SolSuffix[];
}

const REAL_VARIABLE_SUFFIX = 4;

/** A text .sol file, which answers binary .nl files too (Gay, "Hooking Your Solver to AMPL", 1997). */
export function writeSol(header: Pick<NlHeader, "options" | "boundTolerance">, solution: Solution): string {
  const { message, code, x, duals, suffixes = [] } = solution;
  const { options, boundTolerance } = header;
  const hasTolerance = boundTolerance !== undefined;
  const sizes = [duals.length, duals.length, x.length, x.length];
  const optionItem = ["Options", options.length + (hasTolerance ? 2 : 0), ...options, ...sizes];
  const blocks: (readonly (string | number)[])[] = [
    // An empty line ends the message, so one inside it is written as a space.
    message.split(/\r\n?|\n/).map((line) => line || " "),
    [""],
    options.length > 0 ? optionItem : [],
    hasTolerance ? [boundTolerance] : [],
    duals,
    x,
    [`objno 0 ${code}`],
    ...suffixes.flatMap(({ name, entries }) => [
      [`suffix ${REAL_VARIABLE_SUFFIX} ${entries.length} ${name.length + 1} 0 0`, name],
      entries.map((entry) => entry.join(" ")),
    ]),
  ];
  return blocks.map((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : "")).join("");
}
