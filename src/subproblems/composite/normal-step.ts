import { multiply, multiplyTransposed } from "../../linalg/sparse-matrix.js";
import { dot, filled, normInfinity, project, scaled } from "../../linalg/vector.js";
import { SlackForm } from "../../problem/reformulation/slack-form.js";
import { diagonalHessian, ProgramSequence, type SolverContext } from "../qp/program-sequence.js";
import { type Box, cauchyStep, type Linearization, stepBox, violationReduction } from "./local-model.js";

/** The weight of ‖n‖², as a share of slope ÷ radius. It keeps variables of no use away from the region's corners. */
const DAMPING = 1e-6;

/** The most that the linear model of ½‖C‖² falls within the bounds and a unit box: 0 at a stationary point. */
export function violationCriticality(model: Linearization): number {
  const { lower, upper } = stepBox(model, 1);
  const slope = multiplyTransposed(model.jacobian, model.residual);
  return slope.reduce((sum, entry, j) => sum - entry * (entry > 0 ? lower[j] : upper[j]), 0);
}

/** Steps towards feasibility: min ½‖C + J·n‖² within the bounds and ‖n‖∞ ≤ radius. */
export class NormalStepSolver {
  private readonly consistent: ProgramSequence;
  private readonly inconsistent: ProgramSequence;

  constructor(context: SolverContext) {
    this.consistent = new ProgramSequence(context);
    this.inconsistent = new ProgramSequence(context);
  }

  /** Never worse than the Cauchy step along the projection of −`gradientStep`·JᵀC. The radius must be finite. */
  solve(model: Linearization, radius: number, gradientStep = 1): Float64Array {
    const box = stepBox(model, radius);
    const slope = multiplyTransposed(model.jacobian, model.residual);
    const bounds = stepBox(model, Infinity);
    const direction = project(scaled(-gradientStep, slope), bounds.lower, bounds.upper);
    if (normInfinity(direction) === 0) return direction; // The problem is convex, so 0 is a solution.

    const exact = this.shortestSolution(model, box, radius);
    if (exact) return exact;
    const change = multiply(model.jacobian, direction);
    const cauchy = cauchyStep(direction, dot(slope, direction), dot(change, change), box);
    const damping = (DAMPING * normInfinity(direction)) / (gradientStep * radius);
    const step = this.leastSquares(model, box, radius, damping);
    return step && violationReduction(model, step) >= violationReduction(model, cauchy) ? step : cauchy;
  }

  /** The shortest n with J·n = −C, if the box holds one. */
  private shortestSolution(
    { z, residual, jacobian }: Linearization,
    box: Box,
    radius: number,
  ): Float64Array | undefined {
    const target = scaled(-1, residual);
    return this.consistent.solve(
      {
        ...box,
        hessian: diagonalHessian(filled(z.length, 1)),
        gradient: new Float64Array(z.length),
        matrix: jacobian,
        rowLower: target,
        rowUpper: target,
      },
      (_, value) => Math.abs(value) === radius,
    )?.x;
  }

  /** min ½‖r‖² + ½·damping·‖n‖² subject to J·n − r = −C, which does not square the condition of J as JᵀJ would. */
  private leastSquares(
    { z, residual, jacobian }: Linearization,
    box: Box,
    radius: number,
    damping: number,
  ): Float64Array | undefined {
    const free = filled(residual.length, Infinity);
    const form = new SlackForm({ ...box, constraintLower: scaled(-1, free), constraintUpper: free }, jacobian);
    const target = scaled(-1, residual);
    const solution = this.inconsistent.solve(
      {
        hessian: diagonalHessian(filled(form.lower.length, 1).fill(damping, 0, z.length)),
        gradient: new Float64Array(form.lower.length),
        matrix: form.jacobian(jacobian),
        rowLower: target,
        rowUpper: target,
        lower: form.lower,
        upper: form.upper,
      },
      (_, value) => Math.abs(value) === radius,
    );
    return solution?.x.slice(0, z.length);
  }
}
