import type { Functions } from "../expression/functions.js";
import type { ExpressionGraph, NodeId } from "../expression/graph.js";
import type { Cone } from "../linalg/cone.js";

/** Rates of change of the optimal objective with each bound, so that ∇f = Jᵀ·constraints + bounds. */
export interface Multipliers {
  readonly constraints: Float64Array;
  readonly bounds: Float64Array;
}

/** Where the variables and constraints must lie. A missing bound is ±Infinity; equal bounds make an equality. */
export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;
}

/** Everything about a problem except its functions. */
export interface ProblemData extends Bounds {
  readonly name?: string;
  readonly maximize?: boolean;
  /** May lie outside the bounds. */
  readonly start: Float64Array;
  readonly startMultipliers?: Partial<Multipliers>;
  /** Names are asked for one at a time, so that a large model need not hold a string for each. */
  readonly variableName?: (index: number) => string;
  readonly constraintName?: (index: number) => string;
  /** The variables declared integer. Solving refuses them unless told to relax them. */
  readonly integers?: Int32Array;
  /** Groups of constraints whose values must lie in a second-order cone. Such a constraint has no bounds. */
  readonly cones?: readonly Cone[];
  /** The objective has been checked to be a convex quadratic. */
  readonly isConvex?: boolean;
}

/** Optimize f(x) subject to lower ≤ x ≤ upper and constraintLower ≤ c(x) ≤ constraintUpper. */
export interface Problem extends ProblemData {
  readonly functions: Functions;
  /** The size of the terms that cancel in each entry of the objective's gradient, for the final check. */
  readonly gradientTerms?: (x: Float64Array) => Float64Array;
}

/** A problem whose functions are expressions: what readers and builders produce. `compileModel` makes it a `Problem`. */
export interface AlgebraicModel extends ProblemData {
  readonly graph: ExpressionGraph;
  readonly objective: NodeId;
  readonly constraints: Int32Array;
  /** The values of the graph's parameters. Changing an entry between solves needs no new compilation. */
  readonly parameters?: Float64Array;
}

export function nameOfVariable(problem: ProblemData, index: number): string {
  return problem.variableName?.(index) ?? `x[${index}]`;
}

export function nameOfConstraint(problem: ProblemData, index: number): string {
  return problem.constraintName?.(index) ?? `c[${index}]`;
}

/** Whether some variable or constraint has no value between its bounds. */
export function hasCrossedBounds({ lower, upper, constraintLower, constraintUpper }: Bounds): boolean {
  const isCrossed = (low: Float64Array, high: Float64Array): boolean => {
    for (let i = 0; i < low.length; i++) if (low[i] > high[i]) return true;
    return false;
  };
  return isCrossed(lower, upper) || isCrossed(constraintLower, constraintUpper);
}
