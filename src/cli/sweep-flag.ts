import { MOST_JOBS } from "../batch/plan.js";
import { pastLimit } from "../formats/limits.js";
import { describe } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { splitAssignment } from "./model-flags.js";

/** A number, or FROM:TO or FROM:TO:STEP with both ends included. */
function expand(item: string, name: string): number[] {
  const numbers = item.split(":").map((text) => (text.trim() === "" ? Number.NaN : Number(text)));
  if (numbers.length > 3 || !numbers.every(Number.isFinite)) {
    throw new TamisError(`--sweep ${name} takes numbers, or ranges FROM:TO:STEP, but was given ${describe(item)}.`);
  }
  const [from, to, step = 1] = numbers;
  if (to === undefined) return numbers;
  // The slack keeps the last value of 0:0.3:0.1, where the quotient is 2.9999999999999996.
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (step === 0 || count < 1)
    throw new TamisError(`--sweep ${name}: steps of ${step} do not lead from ${from} to ${to}.`);
  if (count > MOST_JOBS) throw new TamisError(`--sweep ${name}: ${pastLimit("the range has", MOST_JOBS, "values")}.`);
  // Rounded to 15 digits of the larger end, so that the values are the decimals that were meant.
  const decimals = 14 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to))));
  const tidy = (value: number): number => (decimals >= 0 && decimals <= 100 ? Number(value.toFixed(decimals)) : value);
  return Array.from({ length: count }, (_, k) => tidy(from + k * step) + 0);
}

/** The values of each `--sweep NAME=1,2,10:50:10`. */
export function parseSweep(assignments: readonly string[] = []): Record<string, number[]> {
  const sweep = new Map<string, number[]>();
  for (const assignment of assignments) {
    const [name, list] = splitAssignment(assignment, "--sweep");
    if (sweep.has(name)) throw new TamisError(`--sweep ${name} is given twice. List its values with commas.`);
    const values: number[] = [];
    for (const item of list.split(",")) {
      for (const value of expand(item, name)) values.push(value);
      if (values.length > MOST_JOBS)
        throw new TamisError(`--sweep ${name}: ${pastLimit("it has", MOST_JOBS, "values")}.`);
    }
    sweep.set(name, values);
  }
  return Object.fromEntries(sweep);
}
