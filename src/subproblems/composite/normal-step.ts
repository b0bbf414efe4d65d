import { multiply, multiplyTransposed } from "../../linalg/sparse-matrix.js";
import { diagonalMatrix, identityMatrix } from "../../linalg/symmetric-matrix.js";
import { dot, filled, normInfinity, project, scaled } from "../../linalg/vector.js";
import { SlackForm } from "../../problem/reformulation/slack-form.js";
import { ProgramSequence, type SolverContext } from "../qp/program-sequence.js";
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

    const exact = isWithinReach(model, box) ? this.shortestSolution(model, box, radius) : undefined;
    if (exact) return exact;
    const change = multiply(model.jacobian, direction);
    const cauchy = cauchyStep(direction, dot(slope, direction), dot(change, change), box);
    const damping = (DAMPING * normInfinity(direction)) / (gradientStep * radius);
    const step = this.leastSquares(model, box, damping);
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
        hessian: identityMatrix(z.length),
        gradient: new Float64Array(z.length),
        matrix: jacobian,
        rowLower: target,
        rowUpper: target,
      },
      (_, value) => Math.abs(value) === radius,
    )?.x;
  }

  /** min ½‖r‖² + ½·damping·‖n‖² subject to J·n − r = −C, which does not square the condition of J as JᵀJ would. */
  private leastSquares({ z, residual, jacobian }: Linearization, box: Box, damping: number): Float64Array | undefined {
    const free = filled(residual.length, Infinity);
    const form = new SlackForm({ ...box, constraintLower: scaled(-1, free), constraintUpper: free }, jacobian);
    const target = scaled(-1, residual);
    // The faces of the region stay in the guess: the next step mostly presses against the same ones.
    const solution = this.inconsistent.solve({
      hessian: diagonalMatrix(filled(form.lower.length, 1).fill(damping, 0, z.length)),
      gradient: new Float64Array(form.lower.length),
      matrix: form.jacobian(jacobian),
      rowLower: target,
      rowUpper: target,
      lower: form.lower,
      upper: form.upper,
    });
    return solution?.x.slice(0, z.length);
  }
}

/** Whether the box lets each row of J·n = −C be met on its own. If not, no QP is needed to tell. */
function isWithinReach({ residual, jacobian }: Linearization, { lower, upper }: Box): boolean {
  const { rowStart, columnIndex, values } = jacobian;
  return residual.every((value, i) => {
    let reach = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      reach += Math.abs(values[k] * (values[k] * value > 0 ? lower : upper)[columnIndex[k]]);
    }
    return Math.abs(value) <= reach + 1e-9;
  });
}
