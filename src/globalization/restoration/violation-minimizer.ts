import { multiplyTransposed } from "../../linalg/sparse-matrix.js";
import { allFinite, distance, isNegligible, normInfinity, scaled } from "../../linalg/vector.js";
import type { StoppingTest } from "../../problem/check/stopping-test.js";
import { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { penalizedHessian, quadraticReduction, violationReduction } from "../../subproblems/composite/local-model.js";
import { NormalStepSolver } from "../../subproblems/composite/normal-step.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import type { SolverContext } from "../../subproblems/qp/program-sequence.js";
import { pairOf, type Trial } from "../filter/filter.js";
import { type BoxModel, BoxNewton, type BoxStep } from "../trust-region/box-newton.js";
import { nextRadius, SMALLEST_RADIUS, SUFFICIENT_RATIO } from "../trust-region/radius.js";

/** A `MethodContext` is one. */
export interface RestorationContext extends SolverContext {
  readonly test: StoppingTest;
  curvature(): Curvature;
}

export interface RestorationIteration {
  readonly iterate: SlackPoint;
  readonly radius: number;
  readonly length: number;
  readonly trial: Trial;
}

export interface RestorationOutcome {
  /** `stalled` is feasible to the tolerance, and yet not restored. */
  readonly reason: "restored" | "infeasible" | "stalled";
  readonly iterate: SlackPoint;
}

/** A smaller share of the violation is not worth leaving a stationary point for. */
const LEAST_SADDLE_GAIN = 1e-6;

/**
 * A trust-region method on ½‖C‖² within the bounds. It takes Gauss-Newton steps, which crawl where C is large and
 * curved, and so Newton steps while that model predicts better, as in NL2SOL (Dennis, Gay and Welsch 1981).
 */
export class ViolationMinimizer {
  private readonly gaussNewton: NormalStepSolver;
  private readonly newton: BoxNewton;
  private readonly curvature: Curvature;

  constructor(private readonly context: RestorationContext) {
    this.gaussNewton = new NormalStepSolver(context);
    this.newton = new BoxNewton(context, 1);
    this.curvature = context.curvature();
  }

  /** `isRestored` is asked of each new iterate. All have a defined objective and derivatives, and the best slacks. */
  *restore(
    start: SlackPoint,
    startRadius: number,
    isRestored: (iterate: SlackPoint) => boolean,
  ): Generator<RestorationIteration, RestorationOutcome, undefined> {
    const { test } = this.context;
    let iterate = new SlackPoint(start.form, start.point);
    let radius = startRadius;
    let model: BoxModel | undefined;
    let prefersNewton = false;
    if (iterate.violation < start.violation) {
      yield { iterate, radius, length: distance(start.z, iterate.z), trial: pairOf(iterate) };
      if (isRestored(iterate)) return { reason: "restored", iterate };
    }

    for (;;) {
      const isStationary = test.isLocallyInfeasible(iterate.point, scaled(-1, iterate.residual));
      if (prefersNewton) model ??= this.newtonModel(iterate);
      const step = isStationary ? undefined : this.step(iterate, radius, prefersNewton ? model : undefined);
      const moved: SlackPoint | undefined = step ? withBestSlacks(iterate, step) : this.belowSaddle(iterate);
      if (!moved) return { reason: test.isFeasible(iterate.point) ? "stalled" : "infeasible", iterate };

      const ratio = step ? (iterate.violation - moved.violation) / step.predictedReduction : 1;
      const rejection = objection(moved, ratio);
      const length = step?.length ?? distance(iterate.z, moved.z);
      radius = nextRadius(radius, length, rejection ? 0 : ratio);
      if (step && !(ratio > 0.75) && this.curvature.isExact) {
        model ??= this.newtonModel(iterate);
        prefersNewton = isNewtonCloser(iterate, model, step.direction, iterate.violation - moved.violation);
      }
      if (!rejection) [iterate, model] = [moved, undefined];
      const trial = { violation: moved.violation, objective: moved.point.knownObjective ?? Number.NaN, rejection };
      yield { iterate, radius, length, trial };
      if (!rejection && isRestored(iterate)) return { reason: "restored", iterate };
    }
  }

  /** For a stationary point of the violation: a clearly lower point, if second derivatives show the way to one. */
  belowSaddle(iterate: SlackPoint): SlackPoint | undefined {
    if (!this.curvature.isExact || this.context.test.isFeasible(iterate.point)) return undefined;
    const model = this.newtonModel(iterate);
    for (this.newton.radius = 1; ; this.newton.radius /= 4) {
      const step = this.newton.propose(model);
      if (!step || step.predictedReduction <= LEAST_SADDLE_GAIN * iterate.violation) return undefined;
      const moved = withBestSlacks(iterate, step);
      const ratio = (iterate.violation - moved.violation) / step.predictedReduction;
      if (ratio >= 0.1 && !objection(moved, ratio)) return moved;
    }
  }

  private step(iterate: SlackPoint, radius: number, newtonModel?: BoxModel): BoxStep | undefined {
    this.newton.radius = radius;
    const newtonStep = newtonModel && this.newton.propose(newtonModel);
    if (newtonStep || radius < SMALLEST_RADIUS) return newtonStep;
    const direction = this.gaussNewton.solve(iterate, radius);
    const predictedReduction = violationReduction(iterate, direction);
    if (isNegligible(direction, iterate.z) || !(predictedReduction > 0)) return undefined;
    return { direction, length: normInfinity(direction), predictedReduction };
  }

  private newtonModel(iterate: SlackPoint): BoxModel {
    const { z, lower, upper, form, point, residual, jacobian, violation } = iterate;
    const hessian = penalizedHessian(iterate, this.curvature.at(point, scaled(-1, residual), 0), 1);
    const gradient = multiplyTransposed(jacobian, residual);
    return { z, lower, upper, variables: form.variables, value: violation, gradient, hessian };
  }
}

function withBestSlacks(iterate: SlackPoint, { direction }: BoxStep): SlackPoint {
  return new SlackPoint(iterate.form, iterate.moved(direction).point);
}

function objection({ residual, point }: SlackPoint, ratio: number): string | undefined {
  if (!allFinite(residual)) return "undefined";
  if (ratio < SUFFICIENT_RATIO) return "violation";
  return point.isDefined && point.isDifferentiable ? undefined : "undefined";
}

function isNewtonCloser(iterate: SlackPoint, model: BoxModel, direction: Float64Array, actual: number): boolean {
  const newtonError = Math.abs(quadraticReduction(model.gradient, model.hessian, direction) - actual);
  return newtonError < 0.5 * Math.abs(violationReduction(iterate, direction) - actual);
}
