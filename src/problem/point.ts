import { projectOntoCones } from "../linalg/cone.js";
import { addScaledRow, type SparseMatrix, withValues } from "../linalg/sparse-matrix.js";
import { allFinite, combine, norm1, normInfinity, project } from "../linalg/vector.js";
import type { Problem } from "./problem.js";

/** A point of a problem. Each quantity is evaluated when first read and then kept, so none may be changed. */
export class Point {
  /** The objective if it has been evaluated. */
  knownObjective?: number;
  private knownConstraints?: Float64Array;
  private knownExcess?: Float64Array;
  private knownGradient?: Float64Array;
  private knownJacobian?: SparseMatrix;

  constructor(
    readonly problem: Problem,
    readonly x: Float64Array,
  ) {}

  /** x + length·direction, kept within the bounds against rounding. */
  moved(direction: Float64Array, length = 1): Point {
    const x = combine(this.x, length, direction);
    return new Point(this.problem, project(x, this.problem.lower, this.problem.upper, x));
  }

  get objective(): number {
    this.knownObjective ??= this.problem.functions.objective(this.x);
    return this.knownObjective;
  }

  get constraints(): Float64Array {
    if (!this.knownConstraints) {
      const values = new Float64Array(this.problem.constraintLower.length);
      this.problem.functions.constraints(this.x, values);
      this.knownConstraints = values;
    }
    return this.knownConstraints;
  }

  get gradient(): Float64Array {
    if (!this.knownGradient) {
      const gradient = new Float64Array(this.x.length);
      this.problem.functions.gradient(this.x, gradient);
      this.knownGradient = gradient;
    }
    return this.knownGradient;
  }

  get jacobian(): SparseMatrix {
    if (!this.knownJacobian) {
      const jacobian = withValues(this.problem.functions.jacobianPattern);
      this.problem.functions.jacobian(this.x, jacobian.values);
      this.knownJacobian = jacobian;
    }
    return this.knownJacobian;
  }

  /** How far each constraint is outside its bounds: positive above, negative below, 0 within. Likewise for cones. */
  get excess(): Float64Array {
    if (!this.knownExcess) {
      const { constraintLower, constraintUpper, cones } = this.problem;
      const nearest = projectOntoCones(project(this.constraints, constraintLower, constraintUpper), cones);
      this.knownExcess = combine(this.constraints, -1, nearest, nearest);
    }
    return this.knownExcess;
  }

  /** The ℓ1 norm of `excess`. */
  get violation(): number {
    return norm1(this.excess);
  }

  get largestViolation(): number {
    return normInfinity(this.excess);
  }

  get isDefined(): boolean {
    return allFinite(this.constraints) && Number.isFinite(this.objective);
  }

  get isDifferentiable(): boolean {
    return allFinite(this.jacobian.values) && allFinite(this.gradient);
  }

  /** ∇f − Jᵀy. */
  lagrangianGradient(multipliers: Float64Array, objectiveWeight = 1): Float64Array {
    const result = new Float64Array(this.x.length);
    if (objectiveWeight !== 0) combine(result, objectiveWeight, this.gradient, result);
    for (let i = 0; i < multipliers.length; i++) {
      if (multipliers[i] !== 0) addScaledRow(result, -multipliers[i], this.jacobian, i);
    }
    return result;
  }
}
