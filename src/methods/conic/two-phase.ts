import { axisOf, coneMargin, radius } from "../../linalg/cone.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, equal, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import { type ConeProgram, pathPoint, State, workingSet } from "./cone-program.js";
import type { ConicOptions } from "./conic-options.js";
import { FaceNewton } from "./face-newton.js";
import { searchPath } from "./projected-path.js";

/** A step of either phase. `z` is always feasible: during Newton's phase it stays at the last gradient step. */
export interface PhaseStep {
  readonly phase: "gradient" | "newton" | "salvage" | "ray";
  readonly z: Float64Array;
  readonly length: number;
}

/** What the two phases minimize, and when they may stop. */
export interface Goal {
  /** ∇q at a feasible point. */
  gradientAt(z: Float64Array): Float64Array;
  isMet(z: Float64Array): boolean;
}

type Phase<Return> = Generator<PhaseStep, Return, undefined>;

/** Algorithm 3 of Goldberg and Leyffer (2014). */
export class TwoPhase {
  readonly newton: FaceNewton;

  constructor(
    private readonly program: ConeProgram,
    private readonly options: ConicOptions,
    private readonly checkpoint: () => void,
  ) {
    this.newton = new FaceNewton(program, checkpoint);
  }

  /** Ends when the goal is met, or neither phase can move. */
  *minimize(start: Float64Array, goal: Goal, patience: number): Phase<void> {
    const { program, options } = this;
    const { stepTolerance, workingWidth } = options;
    const hasNewton = options.switchTolerance > stepTolerance;
    let { switchTolerance } = options;
    for (let z = start, waited = 1, idle = 0; idle < 3; waited++) {
      const before = z;
      const descent = goal.gradientAt(z);
      z = this.search(z, descent, scaled(-1, descent), true);
      const length = norm2(combine(z, -1, before));
      yield { phase: "gradient", z, length };

      // Departure: a step is also short where the first breakpoint is near, or G is large.
      const isShort = length < stepTolerance * Math.max(1, normInfinity(z));
      if ((isShort && goal.isMet(z)) || (!hasNewton && length === 0)) return;
      const states = workingSet(program, z, workingWidth);
      const isSettled = length <= switchTolerance && equal(states, workingSet(program, before, workingWidth));
      // Departure: steps can crawl without ever being short, so patience ends the wait too.
      if (!hasNewton || !(isSettled || isShort || waited >= patience)) continue;

      const saved = z;
      const gradient = goal.gradientAt(z);
      const { end, hasFailed, firstStep } = yield* this.newtonPhase(z, gradient, states);
      const projected = pathPoint(program, end);
      const rounding = 1e-15 * dot(gradient.map(Math.abs), z.map(Math.abs));
      if (this.change(z, gradient, projected) <= rounding) z = projected;
      else if (options.salvage && firstStep) z = yield* this.salvage(z, firstStep, goal);
      if (hasFailed) switchTolerance /= 2;
      waited = 0;
      idle = isShort && !(this.change(saved, gradient, z) < -rounding) ? idle + 1 : 0;
    }
  }

  /** Lines 8 to 17: full steps on (14) for one working set. */
  private *newtonPhase(
    start: Float64Array,
    startGradient: Float64Array,
    states: Float64Array,
  ): Phase<{ end: Float64Array; hasFailed: boolean; firstStep?: Float64Array }> {
    const { program, options } = this;
    const { cones, lower, upper } = program;
    const isFace = cones.map((cone) => states[axisOf(cone)] === State.Face);
    const violationOf = (w: Float64Array): number =>
      cones.reduce((sum, cone, index) => sum + (isFace[index] ? Math.abs(coneMargin(w, cone)) : 0), 0);
    const multipliers = this.firstMultipliers(startGradient);
    let [z, gradient] = [start, startGradient];
    let firstStep: Float64Array | undefined;

    for (let count = 0; count < options.newtonLimit; count++) {
      const step = this.newton.step(z, gradient, states, multipliers);
      if (!step) break;
      firstStep ??= step;
      yield { phase: "newton", z: start, length: norm2(step) };
      const product = multiplySymmetric(program.hessian, step);
      const [change, previousViolation] = [dot(gradient, step) + dot(step, product) / 2, violationOf(z)];
      [z, gradient] = [combine(z, 1, step), combine(gradient, 1, product)];

      const violation = violationOf(z);
      const hasLeft =
        z.some((value, j) => Math.max(lower[j] - value, value - upper[j]) > options.coneTolerance) ||
        cones.some((cone, index) => !isFace[index] && coneMargin(z, cone) < -options.coneTolerance);
      if (hasLeft) break;
      const residual = gradient.map((slope, j) => (states[j] === State.Held ? 0 : slope));
      for (const [index, cone] of cones.entries()) {
        const length = radius(z, cone);
        if (isFace[index])
          for (const j of cone) residual[j] -= multipliers[index] * (j === axisOf(cone) ? 1 : -z[j] / length);
      }
      const isSolved = norm2(residual) < options.stepTolerance && violation <= options.coneTolerance;
      // Departure: at the solution, rounding decides (16), so the tests for an end come first.
      if (isSolved || norm2(step) < options.stepTolerance * norm2(z)) return { end: z, hasFailed: false, firstStep };
      const weight = 1 / (2 * Math.max(normInfinity(multipliers), 1e-8)); // μ
      if (count > 0 && !(weight * change + violation < previousViolation)) break; // (16)
    }
    return { end: z, hasFailed: true, firstStep };
  }

  /**
   * Departure: the paper discards a Newton phase that does not lower q, and gradient steps alone crawl when G is
   * singular or ill-conditioned. This searches along the step, and again for as long as the working set grows.
   */
  private *salvage(start: Float64Array, firstStep: Float64Array, goal: Goal): Phase<Float64Array> {
    const { program, options } = this;
    let z = start;
    let step: Float64Array | undefined = firstStep;
    for (let count = 1; step; count++) {
      const before = z;
      z = this.search(z, goal.gradientAt(z), step, false);
      yield { phase: "salvage", z, length: norm2(combine(z, -1, before)) };
      const [earlier, states] = [before, z].map((w) => workingSet(program, w, options.workingWidth));
      if (count >= options.newtonLimit || equal(earlier, states)) break;
      const gradient = goal.gradientAt(z);
      step = this.newton.step(z, gradient, states, this.firstMultipliers(gradient));
    }
    return z;
  }

  private firstMultipliers(gradient: Float64Array): Float64Array {
    return Float64Array.from(this.program.cones, (cone) => gradient[axisOf(cone)]);
  }

  private search(z: Float64Array, gradient: Float64Array, direction: Float64Array, isSteepest: boolean): Float64Array {
    const { program, checkpoint } = this;
    const rules = { contraction: this.options.contraction, isSteepest, checkpoint };
    const t = searchPath({ program, z, direction, gradient }, rules);
    return t > 0 ? pathPoint(program, z, t, direction) : z;
  }

  /** q(to) − q(from). */
  private change(from: Float64Array, gradient: Float64Array, to: Float64Array): number {
    const step = combine(to, -1, from);
    return dot(gradient, step) + dot(step, multiplySymmetric(this.program.hessian, step)) / 2;
  }
}
