import { normInfinity } from "../../linalg/vector.js";
import type { ScaledProgram } from "./scaled-program.js";

/** What is minimized besides the weighted violations: the program's objective, nothing, or ½‖x‖². */
export type Goal = "objective" | "violation" | "length";

/** A point, the constraints held there, and the piecewise-quadratic function being minimized. */
export class Iterate {
  readonly x: Float64Array;
  /** Per constraint: −1 held at its lower bound, +1 at its upper bound, 0 not held. */
  readonly held: Int8Array;
  /** Per constraint: −1 paying for being below its lower bound, +1 above its upper bound, 0 not paying. */
  readonly side: Int8Array;
  /** The cost of a unit of violation under the present goal. */
  readonly weight: Float64Array;
  /** aₖᵀx. */
  readonly activity: Float64Array;
  /** The distance from a bound that rounding could explain. */
  readonly tolerance: Float64Array;
  /** The gradient of the goal and of the violations being paid for. */
  readonly gradient: Float64Array;
  /** The sum of the magnitudes of each gradient entry's terms, to which its rounding error is proportional. */
  readonly gradientMagnitude: Float64Array;
  readonly multipliers: Float64Array;
  goal: Goal = "objective";
  /** Makes a constraint inviolable from the moment it is met. */
  ratchet = false;
  /** The largest ‖x‖∞ on the way here, whose rounding errors x still carries. */
  reach = 0;
  /** Widens the tests on gradients and multipliers, once rounding is seen to defeat them. */
  leniency = 1;

  constructor(readonly program: ScaledProgram) {
    const { variables, constraints } = program;
    this.x = new Float64Array(variables);
    this.held = new Int8Array(constraints);
    this.side = new Int8Array(constraints);
    this.weight = new Float64Array(constraints);
    this.activity = new Float64Array(constraints);
    this.tolerance = new Float64Array(constraints);
    this.gradient = new Float64Array(variables);
    this.gradientMagnitude = new Float64Array(variables);
    this.multipliers = new Float64Array(constraints);
  }

  /** Whether the goal has the program's Hessian. */
  get isCurved(): boolean {
    return this.goal === "objective" && this.program.hessian !== undefined;
  }

  /** The bound at which a constraint is held. */
  target(constraint: number): number {
    return this.held[constraint] < 0 ? this.program.lower[constraint] : this.program.upper[constraint];
  }

  /** Moves by step·direction, puts held variables exactly on their bounds, and measures the constraints. */
  move(step: number, direction: Float64Array): void {
    const { x, held } = this;
    for (let j = 0; j < x.length; j++) x[j] = held[j] === 0 ? x[j] + step * direction[j] : this.target(j);
    this.measureConstraints();
  }

  measureConstraints(): void {
    const { x, activity, tolerance } = this;
    const { rows, rowStart, columnIndex, values } = this.program.matrix;
    const n = x.length;
    let reach = this.reach;
    for (let j = 0; j < n; j++) reach = Math.max(reach, Math.abs(x[j]));
    this.reach = reach;
    const floor = 1e-15 * reach;
    for (let j = 0; j < n; j++) {
      activity[j] = x[j];
      tolerance[j] = FEASIBILITY_NOISE * Math.abs(x[j]) + floor;
    }
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      let magnitude = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const term = values[k] * x[columnIndex[k]];
        sum += term;
        magnitude += Math.abs(term);
      }
      activity[n + i] = sum;
      tolerance[n + i] = FEASIBILITY_NOISE * magnitude + floor;
    }
  }

  /** How far a constraint lies outside its bounds; negative inside them. */
  violation(constraint: number): number {
    const activity = this.activity[constraint];
    return Math.max(this.program.lower[constraint] - activity, activity - this.program.upper[constraint]);
  }

  /** −1 below the lower bound and +1 above the upper one, by more than `slack` tolerances; otherwise 0. */
  position(constraint: number, slack = 1): number {
    if (!(this.violation(constraint) > slack * this.tolerance[constraint])) return 0;
    return this.activity[constraint] < this.program.lower[constraint] ? -1 : 1;
  }

  /** The summed violation of the constraints that must hold and are not held, ignoring `slack` tolerances. */
  infeasibility(slack = 1): number {
    const { held, tolerance } = this;
    const { penalty } = this.program;
    let sum = 0;
    for (let k = 0; k < held.length; k++) {
      if (held[k] !== 0 || penalty[k] < Infinity) continue;
      const violation = this.violation(k);
      if (!(violation <= slack * tolerance[k])) sum += violation;
    }
    return sum;
  }

  /** Whether every constraint that counts lies on the side of its bounds that the goal assumes, to a margin. */
  isConsistent(slack = 100, floor = 0): boolean {
    const { held, side, weight, tolerance, activity } = this;
    const { lower, upper } = this.program;
    for (let k = 0; k < held.length; k++) {
      if (held[k] !== 0 || weight[k] === 0) continue;
      const margin = slack * tolerance[k] + floor;
      const below = lower[k] - activity[k];
      const above = activity[k] - upper[k];
      if (!((side[k] === 0 ? Math.max(below, above) : side[k] < 0 ? -below : -above) <= margin)) return false;
    }
    return true;
  }

  /** Lets the tolerances shrink with x after a detour. */
  forgetDetour(): void {
    const length = normInfinity(this.x);
    if (!(this.reach > 100 * length && length > 0)) return;
    this.reach = Math.max(length, 1e-8 * this.reach);
    this.measureConstraints();
  }

  /** Sets out to minimize the program's own objective and penalties. */
  aimAtObjective(): void {
    const { held, side, weight } = this;
    const { penalty } = this.program;
    this.goal = "objective";
    this.ratchet = false;
    for (let k = 0; k < held.length; k++) {
      weight[k] = penalty[k];
      side[k] = held[k] === 0 && penalty[k] < Infinity ? this.position(k) : 0;
    }
  }

  measureGradient(): void {
    const { x, side, weight, gradient, gradientMagnitude: magnitude } = this;
    const n = x.length;
    const linear = this.goal === "objective" ? this.program.gradient : x;
    const factor = this.goal === "violation" ? 0 : 1;
    for (let j = 0; j < n; j++) {
      gradient[j] = factor * linear[j] + (side[j] === 0 ? 0 : side[j] * weight[j]);
      magnitude[j] = Math.abs(gradient[j]);
    }
    if (this.goal === "objective") this.addHessianProduct();
    const { rows, rowStart, columnIndex, values } = this.program.matrix;
    for (let i = 0; i < rows; i++) {
      if (side[n + i] === 0) continue;
      const cost = side[n + i] * weight[n + i];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        gradient[columnIndex[k]] += cost * values[k];
        magnitude[columnIndex[k]] += Math.abs(cost * values[k]);
      }
    }
  }

  private addHessianProduct(): void {
    const { x, gradient, gradientMagnitude: magnitude } = this;
    if (!this.program.hessian) return;
    const { lower, outer, outerWeights } = this.program.hessian;
    const { rowStart, columnIndex, values } = lower;
    for (let i = 0; i < x.length; i++) {
      let sum = 0;
      let size = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const j = columnIndex[k];
        sum += values[k] * x[j];
        size += Math.abs(values[k] * x[j]);
        if (j === i) break;
        gradient[j] += values[k] * x[i];
        magnitude[j] += Math.abs(values[k] * x[i]);
      }
      gradient[i] += sum;
      magnitude[i] += size;
    }
    for (let row = 0; row < outer.rows; row++) {
      let sum = 0;
      let size = 0;
      for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) {
        sum += outer.values[k] * x[outer.columnIndex[k]];
        size += Math.abs(outer.values[k] * x[outer.columnIndex[k]]);
      }
      for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) {
        gradient[outer.columnIndex[k]] += outerWeights[row] * sum * outer.values[k];
        magnitude[outer.columnIndex[k]] += size * Math.abs(outerWeights[row] * outer.values[k]);
      }
    }
  }

  /** The slope along a computed direction that rounding, in the gradient or in the direction, could explain. */
  slopeNoise(direction: Float64Array): number {
    const { gradientMagnitude: magnitude } = this;
    let sum = 0;
    let largest = 0;
    let length = 0;
    for (let j = 0; j < magnitude.length; j++) {
      if (direction[j] === 0) continue;
      sum += magnitude[j] * Math.abs(direction[j]);
      largest = Math.max(largest, magnitude[j]);
      length = Math.max(length, Math.abs(direction[j]));
    }
    return this.leniency * (1e-13 * sum + 1e-14 * largest * length);
  }
}

const FEASIBILITY_NOISE = 1e-13;
