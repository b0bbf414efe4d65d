import type { Problem } from "../../problem/problem.js";
import { TamisError } from "../../support/errors.js";
import type { Curvature, CurvatureKind } from "./curvature.js";
import { ExactCurvature } from "./exact-curvature.js";

/** The source of curvature of this kind; "auto" is exact if the problem has second derivatives. */
export function createCurvature(problem: Problem, kind: CurvatureKind | "auto"): Curvature {
  const { hessian } = problem.functions;
  if (hessian && (kind === "auto" || kind === "exact")) return new ExactCurvature(hessian);
  throw new TamisError(`options.hessian is "${kind}", which this problem cannot provide.`);
}
