import { diagonalShifter } from "../../linalg/diagonal-shift.js";
import { stackRows } from "../../linalg/sparse-blocks.js";
import { zeroMatrix } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { norm2, normInfinity, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { KktSystem } from "../kkt/kkt-system.js";
import type { Curvature } from "./curvature.js";

/** An exact Hessian whose least eigenvalue is below this is shifted. */
const LEAST_EIGENVALUE = 1e-8;
/** A shifted matrix has no eigenvalue below this. */
const MARGIN = 1e-4;
/** The shift is at most this factor above the least that would do. */
const SHIFT_ACCURACY = 1.5;
const LARGEST_SHIFT = 1e100;
/** The values of ρ to try, as multiples of the Hessian's largest entry. */
const STIFFNESSES = [1, 10, 100, 1000];
/** A constraint or bound counts as active within this distance. */
const ACTIVE_DISTANCE = 1e-3;

/**
 * Another source's matrices, each plus the multiple of the identity that it needs to be positive definite.
 *
 * Such a shift spoils Newton's rate at a solution whose Hessian is indefinite only across the active constraints. So
 * if it `stiffens`, it first tries ρ·Σ aaᵀ over their unit normals a, which leaves the steps along them as they were.
 */
export class ConvexCurvature implements Curvature {
  readonly isExact: boolean;
  private system?: KktSystem;
  private shifter?: ReturnType<typeof diagonalShifter>;

  constructor(
    private readonly source: Curvature,
    private readonly checkpoint: () => void,
    private readonly stiffens = false,
  ) {
    this.isExact = source.isExact;
  }

  at(point: Point, multipliers: Float64Array, objectiveWeight?: number): SymmetricMatrix {
    const hessian = this.source.at(point, multipliers, objectiveWeight);
    this.shifter ??= diagonalShifter(hessian);
    const { shifter } = this;
    const normals = this.stiffens && this.isExact ? activeNormals(point, multipliers) : undefined;
    const outer = normals ? stackRows(hessian.outer, point.jacobian) : hessian.outer;
    const modified = (stiffness: number, shift = 0): SymmetricMatrix => {
      if (!normals) return shifter(hessian, shift);
      const outerWeights = Float64Array.from([...hessian.outerWeights, ...scaled(stiffness, normals.rows)]);
      const diagonal = normals.bounds.map((weight) => stiffness * weight + shift);
      return shifter({ lower: hessian.lower, outer, outerWeights }, diagonal);
    };

    const floor = this.isExact ? -LEAST_EIGENVALUE : 0;
    if (this.isDefinite(modified(0), floor)) return modified(0);
    const size = Math.max(MARGIN, normInfinity(hessian.lower.values));
    const stiffness = normals && STIFFNESSES.find((factor) => this.isDefinite(modified(factor * size), floor));
    if (stiffness) return modified(2 * stiffness * size);
    return modified(size, this.leastShift(modified(size)) + MARGIN);
  }

  /** Brackets the most negative eigenvalue, and then bisects its logarithm. */
  private leastShift(hessian: SymmetricMatrix): number {
    let [low, high] = [LEAST_EIGENVALUE, LEAST_EIGENVALUE];
    while (high < LARGEST_SHIFT && !this.isDefinite(hessian, high)) [low, high] = [high, 1e4 * high];
    while (high > SHIFT_ACCURACY * low) {
      const middle = Math.sqrt(low * high);
      if (this.isDefinite(hessian, middle)) high = middle;
      else low = middle;
    }
    return high;
  }

  private isDefinite(hessian: SymmetricMatrix, shift: number): boolean {
    const jacobian = zeroMatrix(0, hessian.lower.rows);
    this.system ??= new KktSystem(jacobian, hessian, { checkpoint: this.checkpoint });
    return this.system.factor({ hessian, jacobian }, { primal: shift, dual: 0 }).positive === this.system.variables;
  }
}

/** For each bound and row, 1/‖gradient‖² if it is near and its multiplier presses on it, and otherwise 0. */
function activeNormals(point: Point, multipliers: Float64Array): { bounds: Float64Array; rows: Float64Array } {
  const { problem, x, constraints, jacobian } = point;
  const weight = (value: number, lower: number, upper: number, multiplier: number, length: number): number => {
    const distance = Math.abs(value - (multiplier > 0 ? lower : upper)) / length;
    const isPressed = lower === upper || Math.abs(multiplier) * length > distance;
    return isPressed && distance < ACTIVE_DISTANCE ? length ** -2 : 0;
  };
  const { rowStart, values } = jacobian;
  const slopes = point.lagrangianGradient(multipliers);
  return {
    bounds: x.map((value, j) => weight(value, problem.lower[j], problem.upper[j], slopes[j], 1)),
    rows: constraints.map((value, i) => {
      const length = norm2(values.subarray(rowStart[i], rowStart[i + 1]));
      return weight(value, problem.constraintLower[i], problem.constraintUpper[i], multipliers[i], length);
    }),
  };
}
