import type { Measures } from "../../globalization/filter/filter.js";
import { gather, indicesWhere, scatter } from "../../linalg/indices.js";
import { forcingTerm, type Operator } from "../../linalg/krylov/operator.js";
import { truncatedCg } from "../../linalg/krylov/truncated-cg.js";
import { selectRows } from "../../linalg/sparse-blocks.js";
import { multiplyTransposed, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { addScaled, combine, dot, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import { linearizedReduction } from "../../subproblems/least-squares/reductions.js";
import type { BallSolver } from "../../subproblems/regularized/ball-solver.js";
import { LazyHessian } from "../../subproblems/regularized/model-hessian.js";
import { ModelSolvers, type SolverKind } from "../../subproblems/regularized/model-solvers.js";
import { SquaresHessian } from "../../subproblems/regularized/squares-hessian.js";
import { positiveRoot, TrustRegion } from "../../subproblems/regularized/step-control.js";
import type { MethodContext } from "../method.js";

/** Singular values of J_E below this share of its largest entry count as zero. */
const RANK_TOLERANCE = 1e-10;
/** In exact arithmetic n steps of CG would do. */
const CG_STEPS_PER_VARIABLE = 5;

/** A system's rows split into equalities and inequalities, and what the models at all its iterates share. */
export class SystemParts {
  readonly equalities: Int32Array;
  readonly inequalities: Int32Array;
  readonly solvers: ModelSolvers;
  private system?: KktSystem;

  /** Without `curvature`, the models are Gauss-Newton ones. */
  constructor(
    private readonly context: MethodContext,
    kind: SolverKind,
    readonly curvature?: Curvature,
  ) {
    const { problem, checkpoint, statistics } = context;
    const { constraintLower: lower, constraintUpper: upper } = problem;
    this.equalities = indicesWhere(lower.length, (i) => lower[i] === upper[i]);
    this.inequalities = indicesWhere(lower.length, (i) => lower[i] !== upper[i]);
    this.solvers = new ModelSolvers(kind, problem.start.length, checkpoint, statistics);
  }

  /** θ = ‖c_E‖₁ and Φ = ½‖W·c_I‖², (3). */
  measure({ excess }: Point): Measures {
    let [violation, objective] = [0, 0];
    for (const i of this.equalities) violation += Math.abs(excess[i]);
    for (const i of this.inequalities) objective += excess[i] ** 2 / 2;
    return { violation, objective };
  }

  /** [δI, J_Eᵀ; J_E, −δI], which is regular whatever the shape and rank of J_E. It replaces the last one. */
  factor(jacobian: SparseMatrix, shift: number): KktSystem {
    this.system ??= new KktSystem(jacobian, undefined, { checkpoint: this.context.checkpoint });
    this.system.factor({ jacobian }, { primal: shift, dual: shift });
    return this.system;
  }
}

/** The composite steps from one iterate. It is valid until the next model is made. */
export class SystemModel {
  /** c_E and J_E. */
  readonly residual: Float64Array;
  readonly jacobian: SparseMatrix;
  /** ∇Φ, (5). */
  readonly gradient: Float64Array;
  private readonly system?: KktSystem;
  private readonly shift: number;
  private shortest?: Float64Array;
  private normalSolver?: BallSolver;
  private hessian?: Operator;

  constructor(
    private readonly parts: SystemParts,
    readonly point: Point,
  ) {
    const { excess, jacobian } = point;
    this.residual = gather(excess, parts.equalities);
    this.jacobian = selectRows(jacobian, parts.equalities);
    this.gradient = multiplyTransposed(jacobian, scatter(scaled(0, this.residual), parts.equalities, excess.slice()));
    this.shift = RANK_TOLERANCE * normInfinity(this.jacobian.values) || 1;
    if (this.residual.length > 0) this.system = parts.factor(this.jacobian, this.shift);
  }

  /** The weights on the rows under which their slopes cancel as far as they can: λ on c_E, and −W·c_I. */
  get multipliers(): Float64Array {
    const weights = scaled(-1, this.point.excess);
    return scatter(this.solve(this.gradient).subarray(this.gradient.length), this.parts.equalities, weights);
  }

  /** The part of a vector that lies in the null space of J_E. */
  project(vector: Float64Array): Float64Array {
    return scaled(this.shift, this.solve(vector).subarray(0, vector.length));
  }

  /** The shortest s that minimizes ‖residual + J_E·s‖. */
  shortestStep(residual: Float64Array): Float64Array {
    const size = this.gradient.length;
    return this.solve(new Float64Array(size), scaled(-1, residual)).slice(0, size);
  }

  /** (6) to (8). */
  normalStep(radius: number): Float64Array {
    const { jacobian, residual } = this;
    this.shortest ??= this.shortestStep(residual);
    if (norm2(this.shortest) <= radius) return this.shortest;
    this.normalSolver ??= this.parts.solvers.ball(new SquaresHessian(jacobian), multiplyTransposed(jacobian, residual));
    return this.normalSolver.solve(new TrustRegion(radius), () => 1e-4).step;
  }

  /** `from` plus the step of (11) and (12) from there, by projected conjugate gradients. */
  withTangentialStep(from: Float64Array, radius: number): Float64Array {
    if (this.parts.inequalities.length === 0) return from;
    const whole = combine(this.gradient, 1, this.times(from));
    const gradient = this.project(whole);
    const toBoundary = (step: Float64Array, direction: Float64Array): number =>
      positiveRoot(dot(direction, direction), 2 * dot(step, direction), Math.max(0, radius ** 2 - dot(step, step)));
    const size = normInfinity(gradient);
    const { step, exit } = truncatedCg((vector, out) => out.set(this.project(this.times(vector))), gradient, {
      // The second term is what the projection leaves of a gradient that is normal to the equalities.
      tolerance: Math.max(forcingTerm(size) * size, RANK_TOLERANCE * normInfinity(whole)),
      mayGoOn: (iterations) => iterations < CG_STEPS_PER_VARIABLE * from.length,
      room: toBoundary,
    });
    if (exit) addScaled(step, toBoundary(step, exit.direction), exit.direction);
    return combine(from, 1, step, step);
  }

  /** pred = −q(s), (9). */
  reduction(step: Float64Array): number {
    return -dot(this.gradient, step) - dot(step, this.times(step)) / 2;
  }

  /** The fall of ½‖c_E‖² that the linearization promises. */
  residualReduction(step: Float64Array): number {
    return linearizedReduction(this.residual, this.jacobian, step);
  }

  /** H·vector, (10). */
  private times(vector: Float64Array): Float64Array {
    const { parts, point } = this;
    if (!this.hessian) {
      const violated = parts.inequalities.filter((i) => point.excess[i] !== 0);
      const second = parts.curvature && new LazyHessian(parts.curvature, point, this.multipliers, 0);
      this.hessian = parts.solvers.products(new SquaresHessian(selectRows(point.jacobian, violated), second));
    }
    const product = new Float64Array(vector.length);
    this.hessian(vector, product);
    return product;
  }

  private solve(top: Float64Array, bottom?: Float64Array): Float64Array {
    const vector = new Float64Array(top.length + this.residual.length);
    vector.set(top);
    if (bottom) vector.set(bottom, top.length);
    this.system?.solve(vector);
    return vector;
  }
}
