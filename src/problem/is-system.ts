import { Degree } from "../expression/functions.js";
import { project } from "../linalg/vector.js";
import { Point } from "./point.js";
import type { Problem } from "./problem.js";

/** Whether the objective is constant, so that the constraints are all there is to the problem. */
export function isSystem(problem: Problem): boolean {
  const { functions, start, lower, upper } = problem;
  if (functions.objectiveDegree !== Degree.Linear) return false;
  return new Point(problem, project(start, lower, upper)).gradient.every((slope) => slope === 0);
}
