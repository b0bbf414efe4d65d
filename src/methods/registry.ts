import type { Problem } from "../problem/problem.js";
import { Refusal, TamisError } from "../support/errors.js";
import { suggest } from "../support/spelling.js";
import { refusalOf } from "./acceptance.js";
import { AUGMENTED_LAGRANGIAN_METHODS } from "./augmented-lagrangian/family.js";
import { COMPOSITE_STEP_METHODS } from "./composite-step/family.js";
import { CONIC_METHODS } from "./conic/family.js";
import { DERIVATIVE_FREE_METHODS } from "./derivative-free/family.js";
import { GAUSS_NEWTON_METHODS } from "./gauss-newton/family.js";
import { INTERIOR_METHODS } from "./interior/family.js";
import { LEAST_SQUARES_METHODS } from "./least-squares/family.js";
import { LINE_SEARCH_SQP_METHODS } from "./line-search-sqp/family.js";
import type { Method } from "./method.js";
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

/** The error for a problem that a method does not take. It names the methods that do. */
export function refusalError(method: Method, problem: Problem): Refusal {
  const fitting = METHODS.filter((other) => refusalOf(other, problem) === undefined).map((other) => other.id);
  return new Refusal(
    `The method ${method.id} ${refusalOf(method, problem)}. Methods that fit: ${["auto", ...fitting].join(", ")}.`,
  );
}
