import { ConvexCurvature } from "../../subproblems/curvature/convex-curvature.js";
import type { Curvature, CurvatureKind } from "../../subproblems/curvature/curvature.js";
import type { MethodContext } from "../method.js";

/** Past this many variables the papers' dense BFGS matrix gives way to a limited-memory one. */
const LARGEST_TEXTBOOK_BFGS = 1000;

/** The papers' usual B: Powell's damped BFGS from the identity. */
export function paperBfgs({ problem }: MethodContext): CurvatureKind {
  return problem.start.length <= LARGEST_TEXTBOOK_BFGS ? "textbook-bfgs" : "limited-memory";
}

/** The user's choice of B or else the method's, kept positive definite. A `preference` for exact yields to BFGS. */
export function convexCurvature(context: MethodContext, preference?: "exact", stiffens = false): () => Curvature {
  const kind = preference && context.problem.functions.hessian ? preference : paperBfgs(context);
  return () => new ConvexCurvature(context.curvature(kind), context.checkpoint, stiffens);
}
