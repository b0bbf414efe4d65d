import type { Problem } from "../../problem/problem.js";
import { TamisError } from "../../support/errors.js";
import type { Curvature, CurvatureKind } from "./curvature.js";
import { DenseApproximation } from "./dense-approximation.js";
import { ExactCurvature } from "./exact-curvature.js";
import { LimitedMemoryApproximation } from "./limited-memory-approximation.js";
import { nonlinearVariables, QuasiNewtonCurvature } from "./quasi-newton-curvature.js";
import { DAMPED_BFGS, type SecantUpdate, SR1 } from "./secant-updates.js";

/** Past this many nonlinear variables, "auto" prefers limited memory to factoring a dense matrix. */
const LARGEST_AUTOMATIC_DENSE = 300;
/** The pairs that a limited-memory matrix keeps. */
const MEMORY = 8;

/** The source of curvature of this kind; "auto" is exact if the problem has second derivatives, and otherwise BFGS. */
export function createCurvature(problem: Problem, kind: CurvatureKind | "auto"): Curvature {
  const { hessian } = problem.functions;
  if (hessian && (kind === "auto" || kind === "exact")) return new ExactCurvature(hessian);
  if (kind === "exact") {
    throw new TamisError('options.hessian is "exact", but this problem has no second derivatives. Use "auto".');
  }
  if (kind === "textbook-bfgs") return textbookCurvature(problem);
  const size = problem.start.length;
  const variables = nonlinearVariables(problem);
  const update = kind === "sr1" || kind === "limited-memory-sr1" ? SR1 : DAMPED_BFGS;
  const isDense = kind === "auto" ? variables.length <= LARGEST_AUTOMATIC_DENSE : kind === "bfgs" || kind === "sr1";
  return new QuasiNewtonCurvature(
    isDense
      ? new DenseApproximation(size, variables, update, true)
      : new LimitedMemoryApproximation(size, variables, update, MEMORY),
  );
}

/** The matrix that papers specify: dense, over every variable, from B₀ = I without rescaling. */
export function textbookCurvature({ start }: Problem, update: SecantUpdate = DAMPED_BFGS): Curvature {
  const variables = Int32Array.from(start, (_, j) => j);
  return new QuasiNewtonCurvature(new DenseApproximation(start.length, variables, update, false));
}
