import { isSystem } from "../../problem/is-system.js";
import type { Problem } from "../../problem/problem.js";

/** A root says nothing of an objective, so a method for systems does not take a problem that has one. */
export function refusalOfObjective(problem: Problem): string | undefined {
  return isSystem(problem) ? undefined : "solves a system of constraints, and takes no objective";
}
