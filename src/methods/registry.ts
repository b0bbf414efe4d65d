import type { Problem } from "../problem/problem.js";
import { Refusal, TamisError } from "../support/errors.js";
import { suggest } from "../support/spelling.js";
import { AUGMENTED_LAGRANGIAN_METHODS } from "./augmented-lagrangian/family.js";
import { COMPOSITE_STEP_METHODS } from "./composite-step/family.js";
import { CONIC_METHODS } from "./conic/family.js";
import { DERIVATIVE_FREE_METHODS } from "./derivative-free/family.js";
import { GAUSS_NEWTON_METHODS } from "./gauss-newton/family.js";
import { INTERIOR_METHODS } from "./interior/family.js";
import { LEAST_SQUARES_METHODS } from "./least-squares/family.js";
import { LINE_SEARCH_SQP_METHODS } from "./line-search-sqp/family.js";
import type { Feature, Method } from "./method.js";
import { NO_FILTER_SQP_METHODS } from "./no-filter-sqp/family.js";
import { SYSTEM_METHODS } from "./systems/family.js";
import { TRUST_REGION_SQP_METHODS } from "./trust-region-sqp/family.js";
import { UNCONSTRAINED_METHODS } from "./unconstrained/family.js";

export const METHODS: Method[] = [
  ...TRUST_REGION_SQP_METHODS,
  ...INTERIOR_METHODS,
  ...LINE_SEARCH_SQP_METHODS,
  ...NO_FILTER_SQP_METHODS,
  ...COMPOSITE_STEP_METHODS,
  ...AUGMENTED_LAGRANGIAN_METHODS,
  ...UNCONSTRAINED_METHODS,
  ...GAUSS_NEWTON_METHODS,
  ...LEAST_SQUARES_METHODS,
  ...SYSTEM_METHODS,
  ...CONIC_METHODS,
  ...DERIVATIVE_FREE_METHODS,
];

export function findMethod(id: string): Method {
  const method = METHODS.find((candidate) => candidate.id === id);
  if (method) return method;
  throw new TamisError(`Unknown method "${id}". ${suggest(id, ["auto", ...METHODS.map((known) => known.id)])}`);
}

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

export function requireAccepted(method: Method, problem: Problem): void {
  const refusal = refusalOf(method, problem);
  if (refusal === undefined) return;
  const fitting = METHODS.filter((other) => refusalOf(other, problem) === undefined).map((other) => other.id);
  throw new Refusal(`The method ${method.id} ${refusal}. Methods that fit: ${["auto", ...fitting].join(", ")}.`);
}
