import { zeroMatrix } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { dot, isNegligible, normInfinity, project, scaled } from "../../linalg/vector.js";
import { type Box, cauchyStep, quadraticReduction, stepBox } from "../../subproblems/composite/local-model.js";
import { ProgramSequence, type SolverContext } from "../../subproblems/qp/program-sequence.js";
import { nextRadius, SMALLEST_RADIUS, SUFFICIENT_RATIO } from "./radius.js";
import { reductionRatio } from "./reduction-ratio.js";

/** A function's value and derivatives at z, which lies in the box. */
export interface BoxModel extends Box {
  readonly z: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
  readonly hessian: SymmetricMatrix;
  /** The entries of z after this many are slacks. The model is exact and convex in those, so no radius holds them. */
  readonly variables: number;
}

export interface BoxStep {
  readonly direction: Float64Array;
  /** Of the part that the radius holds, or the radius if only slacks move. */
  readonly length: number;
  readonly predictedReduction: number;
}

/**
 * Trust-region Newton within bounds, a trial at a time, so that the caller may stop or change the function between any
 * two. An accepted step gains a fixed share of the Cauchy decrease.
 */
export class BoxNewton {
  private readonly programs: ProgramSequence;

  constructor(
    context: SolverContext,
    public radius: number,
  ) {
    this.programs = new ProgramSequence(context);
  }

  /** Undefined if no step can lower the model. */
  propose(model: BoxModel): BoxStep | undefined {
    const { z, gradient, hessian, variables } = model;
    const { radius } = this;
    const [box, bounds] = [stepBox(model, radius), stepBox(model, Infinity)];
    box.lower.set(bounds.lower.subarray(variables), variables);
    box.upper.set(bounds.upper.subarray(variables), variables);
    const steepest = project(scaled(-1, gradient), box.lower, box.upper);
    const cauchy = cauchyStep(
      steepest,
      dot(gradient, steepest),
      dot(steepest, multiplySymmetric(hessian, steepest)),
      box,
    );
    const none = new Float64Array(0);
    const solution = this.programs.solve(
      { ...box, gradient, hessian, matrix: zeroMatrix(0, z.length), rowLower: none, rowUpper: none },
      (_, value) => Math.abs(value) === radius,
    );
    const isEnough = solution && -solution.objective >= 0.5 * quadraticReduction(gradient, hessian, cauchy);
    const direction = isEnough ? solution.x : cauchy;
    const predictedReduction = quadraticReduction(gradient, hessian, direction);
    if (!(predictedReduction > 0) || isNegligible(direction, z) || radius < SMALLEST_RADIUS) return undefined;
    return { direction, length: normInfinity(direction.subarray(0, variables)) || radius, predictedReduction };
  }

  /** Updates the radius from the value at the trial, and says why the step is rejected if it is. */
  judge(
    { value }: BoxModel,
    { length, predictedReduction }: BoxStep,
    trialValue: number,
    isDifferentiable: () => boolean,
  ): string | undefined {
    const ratio = reductionRatio(value, trialValue, predictedReduction);
    let rejection: string | undefined;
    if (Number.isFinite(trialValue) && ratio < SUFFICIENT_RATIO) rejection = "reduction";
    else if (!(Number.isFinite(trialValue) && isDifferentiable())) rejection = "undefined";
    this.radius = nextRadius(this.radius, length, rejection ? 0 : ratio);
    return rejection;
  }
}
