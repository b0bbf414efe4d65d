import { diagonalOf } from "../../linalg/symmetric-matrix.js";
import { combine, dot, extended, filled, normInfinity, project, scaled } from "../../linalg/vector.js";
import { isFeasibleToRounding } from "../../problem/check/final-check.js";
import { measureInfeasibility } from "../../problem/check/infeasibility.js";
import { isEndlessDescent } from "../../problem/check/ray.js";
import { Point } from "../../problem/point.js";
import type { Iteration, MethodContext, MethodRun, Outcome } from "../method.js";
import { pathPoint } from "./cone-program.js";
import type { ConicOptions } from "./conic-options.js";
import { StandardForm } from "./standard-form.js";
import { steepestRay } from "./steepest-ray.js";
import { type Goal, type PhaseStep, TwoPhase } from "./two-phase.js";

/** The penalty makes a subproblem ill-conditioned, so Newton's phase is worth trying this soon. */
const PENALIZED_PATIENCE = 3;
/** It also magnifies the error of holding a block that is merely near its apex. */
const PENALIZED_WIDTH = 1e-13;
/** An iterate this many times the size of the start raises the question whether the problem is unbounded. */
const RUNAWAY = 100;
/** The most by which the penalty may grow. */
const PENALTY_RANGE = 1e8;

/**
 * The augmented Lagrangian that the paper leaves for future work: Algorithm 3 minimizes q − yᵀr + ½ρ‖r‖², where
 * r = Az − b, and then y ← y − ρr. Without equalities that is one run on q itself.
 */
export class MultiplierLoop {
  private readonly form: StandardForm;
  private readonly phases: TwoPhase;
  private z: Float64Array;
  /** The last z that was evaluated. */
  private known: { z?: Float64Array; point: Point };
  private y: Float64Array;
  private penalty: number;
  private hasSoughtRay = false;
  /** Once a ray is known, only feasibility is in question, and the objective's linear part is dropped. */
  private ray?: { direction: Float64Array; slopes: Float64Array };

  constructor(
    private readonly context: MethodContext,
    private readonly options: ConicOptions,
  ) {
    const point = context.start();
    const form = new StandardForm(context.problem, point);
    const given = context.problem.startMultipliers?.constraints;
    [this.form, this.z, this.known] = [form, form.start, { point }];
    const workingWidth = Math.min(options.workingWidth, form.rows.length > 0 ? PENALIZED_WIDTH : 1);
    this.phases = new TwoPhase(form.program, { ...options, workingWidth }, context.checkpoint);
    this.y = filled(form.lengths.length, 0);
    if (given) for (const i of form.rows) this.y[i] = given[i] * form.lengths[i];
    const distance = Math.max(1, normInfinity(form.start), normInfinity(form.residuals(form.start, point)));
    const curvature = Math.max(normInfinity(diagonalOf(form.program.hessian)), normInfinity(point.gradient) / distance);
    this.penalty = options.penalty * (curvature || 1);
  }

  *run(): MethodRun {
    const { form, context } = this;
    const { test } = context;
    const largestPenalty = PENALTY_RANGE * this.penalty;
    yield this.record();
    for (let [previous, idle] = [Infinity, 0]; ; ) {
      form.penalties.fill(this.penalty);
      if (yield* this.minimizeSubproblem()) continue;
      const { z } = this;
      const point = this.pointAt(z);
      const residuals = form.residuals(z, point);
      const violation = normInfinity(residuals);
      const { multipliers } = this.dualsAt(z);
      const isSlow = !(violation < previous / 4);
      if (this.ray && test.isFeasible(point)) return this.alongRay(point, this.ray.direction);
      const isConverged = test.assess(point, multipliers).isConverged;
      const isExact = violation <= this.options.stepTolerance * Math.min(1, normInfinity(z));
      if (isConverged && (isExact || !(violation < previous / 2))) return { reason: "converged", point, multipliers };

      const weights = form.duals(point, scaled(-1, residuals), 0).multipliers;
      // The usual test looks only a step of 1 ahead. A tiny slope may lead to a feasible point far away, so unless
      // the slopes are rounding, the penalty must first have had its full chance.
      const isProven = this.penalty >= largestPenalty || measureInfeasibility(point, weights) <= 1e-13;
      if (isProven && violation > 0.9 * previous && test.isLocallyInfeasible(point, weights)) {
        return { reason: "infeasible", point, multipliers: weights };
      }
      const isRounding = violation <= 1e-12 * normInfinity(z) && test.isFeasible(point);
      const mayGrow = this.penalty < largestPenalty && !isRounding;
      if (form.rows.length === 0 || (isSlow && !mayGrow && ++idle > 10))
        return { reason: "stalled", point, multipliers };
      this.y = combine(this.y, -this.penalty, residuals);
      // Once the violation is rounding, the penalty only magnifies it in y.
      if (isRounding) this.penalty /= 10;
      else if (isSlow && mayGrow) this.penalty *= 5;
      previous = violation;
    }
  }

  /** Returns whether a ray was found, in which case the search begins again. */
  private *minimizeSubproblem(): MethodRun<boolean> {
    const { form, options } = this;
    const hasRows = form.rows.length > 0;
    const goal: Goal = {
      gradientAt: (z) => this.dualsAt(z).gradient,
      isMet: (z) =>
        hasRows
          ? this.isStationary(z)
          : this.context.test.assess(this.pointAt(z), this.dualsAt(z).multipliers).isConverged,
    };
    const patience = Math.min(options.patience, hasRows ? PENALIZED_PATIENCE : Infinity);
    const anchor = Math.max(1, normInfinity(form.start));
    for (const step of this.phases.minimize(this.z, goal, patience)) {
      this.z = step.z;
      yield this.record(step);
      if (this.hasSoughtRay || normInfinity(step.z) < RUNAWAY * anchor) continue;
      if (yield* this.findRay()) return true;
    }
    return false;
  }

  /** Whether the subproblem is solved well enough for the error in y to be mostly that of the violation. */
  private isStationary(z: Float64Array): boolean {
    const { gradient } = this.dualsAt(z);
    const point = this.pointAt(z);
    const { penalty } = this;
    const error = penalty * normInfinity(combine(pathPoint(this.form.program, z, -1 / penalty, gradient), -1, z));
    const floor = 1e-3 * this.context.test.tolerances.tolerance * normInfinity(point.gradient);
    return error <= Math.max(floor, 1e-7 * penalty * normInfinity(this.form.residuals(z, point)));
  }

  private *findRay(): MethodRun<boolean> {
    const { form, context } = this;
    const { problem } = context;
    const origin = new Point(problem, project(scaled(0, problem.start), problem.lower, problem.upper));
    const slopes = extended(origin.gradient, this.z.length);
    this.hasSoughtRay = true;
    for (const { step, candidate } of steepestRay(form.program, slopes, this.options, context.checkpoint)) {
      yield this.record({ ...step, phase: "ray" });
      const direction = candidate?.subarray(0, problem.start.length);
      if (!direction || !isEndlessDescent(origin, direction)) continue;
      [this.ray, this.z] = [{ direction, slopes }, form.start];
      this.y.fill(0);
      return true;
    }
    return false;
  }

  /** The farthest point along the ray at which rounding spoils neither the constraints nor the objective. */
  private alongRay(start: Point, direction: Float64Array): Outcome {
    const slope = dot(start.gradient, direction);
    let point = start;
    for (let length = 1e24 / Math.min(1, -slope); length >= 1 && point === start; length /= 1e3) {
      const far = start.moved(direction, length);
      const isTrue = Math.abs((far.objective - start.objective) / (length * slope) - 1) < 0.1;
      if (isTrue && isFeasibleToRounding(far, this.context.test.tolerances)) point = far;
    }
    return { reason: "unbounded", point, ray: scaled(Math.max(1, normInfinity(point.x)), direction) };
  }

  private pointAt(z: Float64Array): Point {
    const { problem } = this.context;
    if (z !== this.known.z) this.known = { z, point: new Point(problem, z.subarray(0, problem.start.length)) };
    return this.known.point;
  }

  private dualsAt(z: Float64Array): ReturnType<StandardForm["duals"]> {
    const point = this.pointAt(z);
    const duals = this.form.duals(point, combine(this.y, -this.penalty, this.form.residuals(z, point)), 1);
    if (this.ray) for (const [j, slope] of this.ray.slopes.entries()) duals.gradient[j] -= slope;
    return duals;
  }

  private record(step?: PhaseStep): Iteration {
    const { statistics } = this.context;
    const point = this.pointAt(this.z);
    void point.objective; // The driver ranks only points whose objective is known.
    if (step) statistics[`${step.phase}Steps`] = (statistics[`${step.phase}Steps`] ?? 0) + 1;
    statistics.factorizations = this.phases.newton.factorizations;
    const penalty = this.form.rows.length > 0 ? this.penalty : undefined;
    return {
      point,
      multipliers: this.dualsAt(this.z).multipliers,
      details: { phase: step?.phase, step: step?.length, penalty },
    };
  }
}
