import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { Point } from "../../problem/point.js";

/** Where a method's second derivatives come from. */
export interface Curvature {
  readonly isExact: boolean;
  /**
   * The Hessian of σ·f − yᵀc, or an approximation, which learns from the step since the point of the previous call.
   * The matrix keeps its pattern, and the next call overwrites it.
   */
  at(point: Point, multipliers: Float64Array, objectiveWeight?: number): SymmetricMatrix;
}

export const CURVATURE_KINDS = [
  "exact",
  "bfgs",
  "textbook-bfgs",
  "sr1",
  "limited-memory",
  "limited-memory-sr1",
] as const;
export type CurvatureKind = (typeof CURVATURE_KINDS)[number];
