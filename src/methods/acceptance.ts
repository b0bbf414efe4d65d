import type { Problem } from "../problem/problem.js";
import type { Feature, Method } from "./method.js";

function featuresOf({ lower, upper, constraintLower, constraintUpper }: Problem): Feature[] {
  const features: Feature[] = [];
  if (lower.some(Number.isFinite) || upper.some(Number.isFinite)) features.push("bounds");
  if (constraintLower.some((bound, i) => bound === constraintUpper[i])) features.push("equalities");
  if (constraintLower.some((bound, i) => bound !== constraintUpper[i])) features.push("inequalities");
  return features.length > 0 ? features : ["unconstrained"];
}

/** Why the method does not take this problem, if it does not. */
export function refusalOf(method: Method, problem: Problem): string | undefined {
  const foreign = featuresOf(problem).filter((feature) => !method.accepts.includes(feature));
  if (foreign.length === 0) return method.refusal?.(problem);
  return foreign[0] === "unconstrained" ? "needs constraints" : `does not take problems with ${foreign.join(" or ")}`;
}
