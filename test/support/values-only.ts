import { smallProblem, watched } from "./small-problems.js";

/** A watched problem in which any request for a forbidden derivative throws. `which` is "objective" or "all". */
export function forbidding(description, which) {
  const { problem, calls } = watched(smallProblem(description));
  const refuse = () => {
    throw new Error("A forbidden derivative was asked for.");
  };
  const changes = {
    gradient: refuse,
    residuals: refuse,
    hessian: { allocate: refuse, evaluate: refuse, multiply: refuse },
  };
  for (const [name, value] of Object.entries({
    ...changes,
    ...(which === "all" && { jacobian: refuse, linearPart: refuse }),
  })) {
    Object.defineProperty(problem.functions, name, { value });
  }
  return { problem, calls, count: (kind) => calls.filter((call) => call.kind === kind).length };
}

/** It has a fixed variable and twin linear rows for presolve, and a steep objective for scaling. x* = (1.5, 0.5, 2). */
export const PRESOLVED = {
  start: { x: 0, y: 0, z: 2 },
  bounds: { z: [2, 2] },
  minimize: "1000*((x - z)**2 + (y - 1)**2)",
  subjectTo: ["x + y <= 2", "2*x + 2*y <= 5"],
};
