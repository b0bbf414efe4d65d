import type { ProblemData } from "../../problem/problem.js";
import type { SolSuffix } from "./write-sol.js";

/**
 * The bounds' multipliers as the two suffixes that Pyomo and JuMP read, the upper one first as in Ipopt's files.
 * Every finite bound has an entry, so that a caller can look any of them up.
 */
export function boundSuffixes(
  { lower, upper, maximize }: Pick<ProblemData, "lower" | "upper" | "maximize">,
  multipliers: readonly number[],
): SolSuffix[] {
  const suffix = (name: string, bounds: Float64Array, sign: number): SolSuffix => {
    const entries: [number, number][] = [];
    for (const [j, multiplier] of multipliers.entries()) {
      if (Number.isFinite(bounds[j])) entries.push([j, sign * multiplier > 0 ? multiplier : 0]);
    }
    return { name, entries };
  };
  const sense = maximize ? -1 : 1;
  return [suffix("ipopt_zU_out", upper, -sense), suffix("ipopt_zL_out", lower, sense)];
}
