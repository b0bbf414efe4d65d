import { diagonalMatrix, multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, filled, scaled } from "../../linalg/vector.js";
import type { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { ProgramSequence, type SolverContext } from "../qp/program-sequence.js";
import type { QuadraticProgram } from "../qp/quadratic-program.js";
import {
  type Box,
  cauchyStep,
  type Linearization,
  type LocalModel,
  quadraticReduction,
  stepBox,
} from "./local-model.js";

/** The problem that is left after a normal step n: moves t from z + n with J·t = 0. */
export interface TangentSpace<Model extends Linearization = LocalModel> {
  readonly model: Model;
  readonly normal: Float64Array;
  /** g + H·n. */
  readonly gradient: Float64Array;
}

export interface TangentialStep {
  readonly step: Float64Array;
  /** Of the quadratic model, from z + n. */
  readonly reduction: number;
  /** The QP's, if it was solved. */
  readonly multipliers?: Float64Array;
}

export function tangentSpace(model: LocalModel, normal: Float64Array): TangentSpace {
  return { model, normal, gradient: combine(model.gradient, 1, multiplySymmetric(model.hessian, normal)) };
}

/** Steps towards optimality that keep what the normal step has gained, and the measures that go with them. */
export class TangentialStepSolver {
  private readonly quadratic: ProgramSequence;
  private readonly linear: ProgramSequence;
  private readonly projection: ProgramSequence;

  constructor(context: SolverContext) {
    this.quadratic = new ProgramSequence(context);
    this.linear = new ProgramSequence(context);
    this.projection = new ProgramSequence(context);
  }

  /** A local minimum of the quadratic model with ‖n + t‖∞ ≤ radius, or undefined if the QP solver fails. */
  minimize(space: TangentSpace, radius: number): TangentialStep | undefined {
    const { model, normal } = space;
    const solution = this.quadratic.solve(
      { ...linearProgram(space, stepBox(model, radius, normal)), hessian: model.hessian },
      (j, value) => Math.abs(normal[j] + value) >= (1 - 1e-12) * radius,
    );
    return solution && { step: solution.x, reduction: -solution.objective, multipliers: solution.rowMultipliers };
  }

  /** The least of the quadratic model along a direction of the space, with ‖n + t‖∞ ≤ radius. */
  along({ model, normal, gradient }: TangentSpace, direction: Float64Array, radius: number): TangentialStep {
    const curvature = dot(direction, multiplySymmetric(model.hessian, direction));
    const step = cauchyStep(direction, dot(gradient, direction), curvature, stepBox(model, radius, normal));
    return { step, reduction: quadraticReduction(gradient, model.hessian, step) };
  }

  /** The direction of steepest descent within the bounds and a unit box. */
  steepestDirection(space: TangentSpace): Float64Array | undefined {
    const { lower, upper } = stepBox(space.model, Infinity, space.normal);
    const box = { lower: lower.map((room) => Math.max(room, -1)), upper: upper.map((room) => Math.min(room, 1)) };
    return this.linear.solve(linearProgram(space, box))?.x;
  }

  /** The projection of −length·gradient on the moves that stay within the bounds. */
  projectedGradient(space: TangentSpace, length: number): Float64Array | undefined {
    const box = stepBox(space.model, Infinity, space.normal);
    return this.projection.solve(projectionProgram({ ...space, gradient: scaled(length, space.gradient) }, box))?.x;
  }

  /**
   * The y of min ‖gradient − Jᵀy − w‖, where w has the signs that the bounds within `margin` of z or z + n allow.
   * That problem is the dual of projecting the gradient on the cone of those bounds.
   */
  leastSquaresMultipliers(space: TangentSpace<Linearization>, margin: number): Float64Array | undefined {
    const { lower, upper } = stepBox(space.model, Infinity);
    const { normal } = space;
    const cone = {
      lower: lower.map((room, j) => (Math.min(0, normal[j]) - room <= margin ? 0 : -Infinity)),
      upper: upper.map((room, j) => (room - Math.max(0, normal[j]) <= margin ? 0 : Infinity)),
    };
    return this.projection.solve(projectionProgram(space, cone))?.rowMultipliers;
  }

  /** The least-squares multipliers at a point itself; zero if they cannot be found. */
  multipliersAt(point: SlackPoint): Float64Array {
    const space = { model: point, normal: new Float64Array(point.z.length), gradient: point.gradient };
    return this.leastSquaresMultipliers(space, 0) ?? new Float64Array(point.residual.length);
  }
}

function linearProgram({ model, gradient }: TangentSpace<Linearization>, box: Box): QuadraticProgram {
  const zero = new Float64Array(model.residual.length);
  return { ...box, gradient, matrix: model.jacobian, rowLower: zero, rowUpper: zero };
}

function projectionProgram(space: TangentSpace<Linearization>, box: Box): QuadraticProgram {
  return { ...linearProgram(space, box), hessian: diagonalMatrix(filled(space.gradient.length, 1)) };
}
