import type { Verdict } from "../problem/check/final-check.js";
import type { Tolerances } from "../problem/check/stopping-test.js";

/** Whether `candidate` is the better answer to give: the stronger claim first, then the better point. */
export function isBetterVerdict(candidate: Verdict, incumbent: Verdict, { feasibilityTolerance }: Tolerances): boolean {
  const rank = ({ status, violation, point }: Verdict): number => {
    if (status === "unbounded") return 0;
    if (status === "optimal") return 1;
    if (status === "acceptable") return 2;
    if (violation <= feasibilityTolerance && Number.isFinite(point.objective)) return 3;
    return Number.isFinite(violation) ? 4 : 5;
  };
  const difference = rank(candidate) - rank(incumbent);
  if (difference !== 0) return difference < 0;
  if (rank(candidate) < 4) return candidate.point.objective < incumbent.point.objective;
  // Methods minimize different norms of the violation, so a confirmed minimum only yields to a far smaller one.
  const handicap = ({ status, violation }: Verdict): number => (status === "infeasible" ? violation / 100 : violation);
  return handicap(candidate) < handicap(incumbent);
}
