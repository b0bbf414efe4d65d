import type { KktMatrix } from "./kkt-matrix.js";

/** A direction p along which the held constraints do not change, with the goal's derivatives along it. */
export class Direction {
  readonly vector: Float64Array;
  slope = 0;
  curvature = 0;

  constructor(variables: number) {
    this.vector = new Float64Array(variables);
  }

  reverse(): void {
    for (let j = 0; j < this.vector.length; j++) this.vector[j] = -this.vector[j];
    this.slope = -this.slope;
  }
}

/**
 * Factors that describe the null space of an iterate's held constraints, which are kept linearly independent. The null
 * space is split into a convex part, on which the factored Hessian is positive definite, and the rest. That split is
 * the inertia control: a direction joins the convex part only once its curvature is known to be positive.
 */
export interface Subspace {
  /** Factors afresh for the iterate's held constraints and goal. Constraints that depend on others are let go. */
  factor(): void;
  /** Adapts the factors to a change of the iterate's goal. */
  changeGoal(): void;
  /** Holds a constraint at this side. False, with nothing changed, if it depends on those already held. */
  hold(constraint: number, side: number): boolean;
  release(constraint: number): void;
  /** A short step that changes each held constraint by its entry of `residual`. */
  correction(residual: Float64Array, step: Float64Array): void;
  /** The step to the minimum over the convex part. False if there is no step to take. */
  newtonDirection(direction: Direction): boolean;
  /**
   * From the minimum over the convex part, a downhill direction that leaves it: `newton` if the convex part could be
   * enlarged and this is the step to the new minimum, `none` at a stationary point.
   */
  descentDirection(direction: Direction): "newton" | "ray" | "none";
  /** A direction of negative curvature. False if the Hessian is positive semidefinite on the null space. */
  negativeCurvature(direction: Direction): boolean;
  /** Writes the held rows' multipliers at a stationary point into the iterate. */
  rowMultipliers(): void;
  /** Whether the whole null space is known to have positive curvature. */
  readonly strictlyConvex: boolean;
  /** Sparse factors lend their matrix. `factor` must be called before they are used again. */
  readonly kkt?: KktMatrix;
}
