import { Degree } from "../expression/functions.js";
import { project } from "../linalg/vector.js";
import { Point } from "./point.js";
import type { Problem } from "./problem.js";

/** Whether the objective is constant, so that the constraints are all there is to the problem. */
export function isSystem(problem: Problem): boolean {
  const { start, lower, upper } = problem;
  return hasConstantObjective(new Point(problem, project(start, lower, upper)));
}

/** The same, for a caller with a point at hand, whose gradient may already be paid for. */
export function hasConstantObjective(point: Point): boolean {
  return point.problem.functions.objectiveDegree === Degree.Linear && point.gradient.every((slope) => slope === 0);
}
