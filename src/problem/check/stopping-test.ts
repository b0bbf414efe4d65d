import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { Point } from "../point.js";
import { INFEASIBILITY_TOLERANCE, measureInfeasibility } from "./infeasibility.js";
import { measureOptimality, measureViolation, type Optimality, type Units } from "./optimality.js";

export interface Tolerances {
  readonly tolerance: number;
  readonly feasibilityTolerance: number;
}

export interface Assessment extends Optimality {
  /** The larger of stationarity and complementarity. */
  readonly error: number;
  /** The final check would call this point optimal. */
  readonly isOptimal: boolean;
  /** Optimal, and the violation that remains is worth next to nothing in the objective. A method should stop. */
  readonly isConverged: boolean;
}

/** The final check's tests as seen from a scaled problem, so that a method stops neither too soon nor too late. */
export class StoppingTest {
  constructor(
    readonly tolerances: Tolerances,
    readonly units: Units,
  ) {}

  isFeasible(point: Point): boolean {
    return measureViolation(point, this.units) <= this.tolerances.feasibilityTolerance;
  }

  /** Whether the point is a stationary point of the violation; see `measureInfeasibility` for the weights. */
  isLocallyInfeasible(point: Point, weights: Float64Array): boolean {
    return !this.isFeasible(point) && measureInfeasibility(point, weights) <= INFEASIBILITY_TOLERANCE / 100;
  }

  /** Pass the Lagrangian's exact `hessian` if it is at hand: badly scaled problems may not pass without it. */
  assess(point: Point, multipliers: Float64Array, hessian?: SymmetricMatrix): Assessment {
    const { tolerance, feasibilityTolerance } = this.tolerances;
    const optimality = measureOptimality(point, multipliers, this.units, hessian);
    const error = Math.max(optimality.stationarity, optimality.complementarity);
    const isOptimal = error <= tolerance && optimality.violation <= feasibilityTolerance;
    let worth = 0;
    for (let i = 0; isOptimal && i < multipliers.length; i++) worth += multipliers[i] * point.excess[i];
    const objectiveSize = Math.max(this.units.objective, Math.abs(point.objective));
    return { ...optimality, error, isOptimal, isConverged: isOptimal && Math.abs(worth) <= tolerance * objectiveSize };
  }
}
