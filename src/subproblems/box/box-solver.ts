import { forcingTerm, masked, type Operator, restrictedOperator } from "../../linalg/krylov/operator.js";
import { truncatedCg } from "../../linalg/krylov/truncated-cg.js";
import { clamp, combine, dot, normInfinity, scaled } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import { probeCurvature } from "../regularized/lanczos-solver.js";
import type { ModelHessian } from "../regularized/model-hessian.js";
import type { ModelSolvers } from "../regularized/model-solvers.js";
import { negativeCurvatureOf, newtonStep, randomDirection, solveSecular } from "../regularized/secular-equation.js";
import type { ShiftedMatrix } from "../regularized/shifted-matrix.js";
import { type ModelStep, TrustRegion } from "../regularized/step-control.js";
import { BoxModel } from "./box-model.js";

/** The most faces of the box that one step factors. */
const MOST_FACES = 50;
/** A nonconvex face takes several factorizations, and more of them were not found to save iterations. */
const MOST_NONCONVEX_FACES = 4;
/** In exact arithmetic n steps of CG would do. */
const CG_STEPS_PER_VARIABLE = 5;

/** x − P[x − g], as g clipped to the room that x has, which does not cancel when x is large. */
export function projectedGradient({ x, gradient, problem: { lower, upper } }: Point): Float64Array {
  const result = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) result[j] = clamp(gradient[j], x[j] - upper[j], x[j] - lower[j]);
  return result;
}

/**
 * Steps of one model within the bounds and ‖s‖∞ ≤ radius: the generalized Cauchy point, and then a descent on the face
 * of the box that it lies on, by conjugate gradients or by factorizations.
 */
export class BoxSolver {
  private readonly multiply: Operator;
  private readonly system?: ShiftedMatrix;
  /** The bounds, as bounds on the step. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** Those of searches too, which can outnumber those of CG where many bounds are met. */
  private products = 0;
  private probe?: { readonly direction?: Float64Array };

  constructor(
    private readonly solvers: ModelSolvers,
    private readonly hessian: ModelHessian,
    private readonly point: Point,
  ) {
    this.system = solvers.factorable(hessian);
    const multiply = this.system ? hessian.multiply : solvers.products(hessian);
    this.multiply = (vector, out) => {
      this.products++;
      multiply(vector, out);
    };
    this.lower = combine(point.problem.lower, -1, point.x);
    this.upper = combine(point.problem.upper, -1, point.x);
  }

  /** The step may be as long as `convexRadius`, which may be infinite, unless negative curvature turns up. */
  solve(radius: number, convexRadius: number): ModelStep {
    const isFreeToGo = convexRadius > radius && !this.probe?.direction;
    const free = isFreeToGo ? this.solveWithin(convexRadius, true) : undefined;
    if (free?.isConvex) return free;
    const restricted = this.solveWithin(radius, false);
    return free ? { ...restricted, isConvex: false } : restricted;
  }

  /** Among the variables that are on no bound. Later steps make use of what it finds. */
  hasNegativeCurvature(): boolean {
    if (!this.probe) {
      const { system, multiply, hessian, point } = this;
      const isFree = new BoxModel(multiply, point.gradient, this.lower, this.upper).freeVariables();
      const direction = system
        ? negativeCurvatureOf(system.load(hessian.matrix(), isFree))
        : probeCurvature(restrictedOperator(multiply, isFree), masked(randomDirection(isFree.length), isFree))?.vector;
      this.probe = { direction: direction && masked(direction, isFree) };
    }
    return this.probe.direction !== undefined;
  }

  /** x + s, exactly on each bound that the step reaches. */
  destination(step: Float64Array): Point {
    const { x, problem } = this.point;
    const moved = new Float64Array(x.length);
    for (let j = 0; j < x.length; j++) {
      if (step[j] <= this.lower[j]) moved[j] = problem.lower[j];
      else if (step[j] >= this.upper[j]) moved[j] = problem.upper[j];
      else moved[j] = clamp(x[j] + step[j], problem.lower[j], problem.upper[j]);
    }
    return new Point(problem, moved);
  }

  private solveWithin(radius: number, needsConvexity: boolean): ModelStep {
    const { gradient } = this.point;
    this.products = 0;
    const [lower, upper] = [this.lower.slice(), this.upper.slice()];
    for (let j = 0; j < lower.length; j++) {
      lower[j] = Math.max(lower[j], -radius);
      upper[j] = Math.min(upper[j], radius);
    }
    const model = new BoxModel(this.multiply, gradient, lower, upper);
    let isConvex = !model.search(scaled(-1, gradient)).isNonconvex;
    const known = this.probe?.direction;
    if (known) {
      model.search(scaled(dot(model.residual, known) > 0 ? -1 : 1, known));
      isConvex = false;
    }
    if (isConvex || !needsConvexity) {
      const isFaceConvex = this.system
        ? this.descendByFactors(this.system, model, radius, needsConvexity)
        : this.descendByProducts(model, needsConvexity);
      isConvex &&= isFaceConvex;
    }
    return { step: model.step, length: normInfinity(model.step), reduction: model.reduction, shift: 0, isConvex };
  }

  /** CG on the free variables, restarted whenever one meets a bound. Returns whether all curvature was positive. */
  private descendByProducts(model: BoxModel, needsConvexity: boolean): boolean {
    const criticality = normInfinity(projectedGradient(this.point));
    const tolerance = forcingTerm(criticality) * criticality;
    const limit = CG_STEPS_PER_VARIABLE * model.step.length;
    let isConvex = true;
    for (let spent = 0; spent < limit && this.solvers.mayGoOn(this.products); ) {
      const isFree = model.freeVariables();
      const { step, iterations, exit } = truncatedCg(
        restrictedOperator(this.multiply, isFree),
        masked(model.residual, isFree),
        {
          tolerance,
          mayGoOn: (steps) => spent + steps < limit && this.solvers.mayGoOn(this.products),
          room: (offset, direction) => model.room(offset, direction),
        },
      );
      spent += iterations;
      if (iterations > (exit ? 1 : 0)) model.advance(step);
      if (!exit) break;
      isConvex &&= exit.curvature > 0;
      if (!isConvex && needsConvexity) break;
      if (model.search(exit.direction).isNonconvex) isConvex = false;
    }
    return isConvex;
  }

  /** Newton steps on successive faces, with a gradient search to leave each face that has been exhausted. */
  private descendByFactors(system: ShiftedMatrix, model: BoxModel, radius: number, needsConvexity: boolean): boolean {
    const tolerance = 1e-8 * normInfinity(projectedGradient(this.point));
    let isConvex = true;
    for (let face = 0, curved = 0, guess = 0; face < MOST_FACES; face++) {
      const before = model.reduction;
      const isFree = model.freeVariables();
      const count = isFree.reduce((sum, flag) => sum + flag, 0);
      if (count > 0) {
        system.load(this.hessian.matrix(), isFree);
        const gradient = masked(model.residual, isFree);
        const newton = newtonStep(system, gradient);
        isConvex &&= newton !== undefined;
        if (!isConvex && needsConvexity) break;
        let direction = newton;
        if (!direction) {
          const found = solveSecular(system, gradient, new TrustRegion(radius * Math.sqrt(count)), {
            accuracy: 0.1,
            guess,
          });
          guess = found.shift;
          direction = masked(found.step, isFree);
        }
        const { wasBent } = model.search(direction, 1);
        if (!isConvex && model.reduction - before <= 0.01 * model.reduction) break;
        if (!newton && ++curved >= MOST_NONCONVEX_FACES) break;
        if (wasBent) continue;
        if (!newton) break;
      }
      if (model.largestPull() <= tolerance) break;
      if (model.search(scaled(-1, model.residual)).isNonconvex) isConvex = false;
      if (!(model.reduction > before)) break;
    }
    return isConvex;
  }
}
