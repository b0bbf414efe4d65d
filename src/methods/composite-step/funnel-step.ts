import { combine, dot, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import { type LocalModel, quadraticReduction, violationReduction } from "../../subproblems/composite/local-model.js";
import { NormalStepSolver } from "../../subproblems/composite/normal-step.js";
import {
  type TangentialStep,
  TangentialStepSolver,
  tangentSpace,
} from "../../subproblems/composite/tangential-step.js";
import type { SolverContext } from "../../subproblems/qp/program-sequence.js";
import type { FunnelOptions } from "./funnel-options.js";

/** What limits a step. `FunnelRules` keeps these. */
export interface FunnelLimits {
  /** Δᶜ. */
  readonly violationRadius: number;
  /** Δ = min(Δᶠ, Δᶜ), (2.19). */
  readonly radius: number;
  /** v_max. */
  readonly violationBound: number;
}

/** d = n + t, and what the models predict of it. Lengths are in the ∞-norm. */
export interface FunnelStep {
  readonly direction: Float64Array;
  /** 0 makes a μ-iteration. */
  readonly length: number;
  readonly normalLength: number;
  /** t ≠ 0 and (2.32) holds, so this is an f-iteration if the trial stays in the funnel. */
  readonly aimsAtObjective: boolean;
  /** δᶠ. */
  readonly objectiveReduction: number;
  /** δᶜ. */
  readonly violationReduction: number;
  /** δᶜ'ⁿ. */
  readonly normalReduction: number;
}

/** Sections 2.2 to 2.4 of Sampaio and Toint (2015): which steps to compute and to retain, from a model alone. */
export class FunnelStepper {
  /** π_f of the latest step that had room for a tangent step. */
  criticality?: number;
  private readonly normalSolver: NormalStepSolver;
  private readonly tangentialSolver: TangentialStepSolver;

  constructor(
    context: SolverContext,
    private readonly options: FunnelOptions,
    /** −μ, which has the sign of all our multipliers. Each step with room for a tangent step replaces it. */
    public multipliers: Float64Array,
  ) {
    this.normalSolver = new NormalStepSolver(context);
    this.tangentialSolver = new TangentialStepSolver(context);
  }

  /** The multipliers for the Hessian, (2.13). */
  get boundedMultipliers(): Float64Array {
    return scaled(Math.min(1, this.options.largestMultiplier / norm2(this.multipliers)), this.multipliers);
  }

  step(model: LocalModel, limits: FunnelLimits): FunnelStep {
    const { normalShare, objectiveShare, tangentFactor } = this.options;
    const normal = this.normalStep(model, limits);
    const normalLength = normInfinity(normal);
    const normalGain = quadraticReduction(model.gradient, model.hessian, normal); // (2.33)

    const hasRoom = normalLength <= normalShare * limits.radius; // (2.20)
    let tangent = hasRoom ? this.tangentStep(model, normal, limits.radius) : undefined;
    const pays = tangent !== undefined && tangent.reduction + normalGain >= objectiveShare * tangent.reduction; // (2.32)
    if (tangent && !pays && norm2(tangent.step) > tangentFactor * norm2(normal)) tangent = undefined; // (2.31)

    const direction = tangent ? combine(normal, 1, tangent.step) : normal;
    return {
      direction,
      length: normInfinity(direction),
      normalLength,
      aimsAtObjective: pays,
      objectiveReduction: normalGain + (tangent?.reduction ?? 0),
      violationReduction: violationReduction(model, direction),
      normalReduction: violationReduction(model, normal),
    };
  }

  private normalStep(model: LocalModel, { violationRadius, violationBound }: FunnelLimits): Float64Array {
    const { wallShare, normalFactor } = this.options;
    const size = norm2(model.residual);
    const isSignificant =
      size > 0.01 * Math.min(1, this.criticality ?? 0) || size ** 2 / 2 > wallShare * violationBound; // (2.27), (2.30)
    if (!isSignificant) return new Float64Array(model.z.length);
    return this.normalSolver.solve(model, Math.min(violationRadius, normalFactor * size)); // (2.7), (2.8)
  }

  /** Also renews the multipliers and π_f. Repair: the region is that of (2.19); (2.18) is a point when C = 0. */
  private tangentStep(model: LocalModel, normal: Float64Array, radius: number): TangentialStep | undefined {
    const solver = this.tangentialSolver;
    const space = tangentSpace(model, normal);
    this.multipliers = solver.leastSquaresMultipliers(space, this.options.boundMargin) ?? this.multipliers; // (2.26)
    const steepest = solver.steepestDirection(space); // (2.23)
    if (steepest) {
      this.criticality = Math.max(0, -dot(space.gradient, steepest)); // (2.24)
      if (this.criticality <= 0.01 * Math.min(1, dot(model.residual, model.residual))) return undefined; // (2.28)
    }
    const cauchy = steepest && solver.along(space, steepest, radius); // (2.22)
    const solved = solver.minimize(space, radius); // (2.21)
    const best = solved && solved.reduction >= 0.5 * (cauchy?.reduction ?? 0) ? solved : cauchy; // (2.25)
    return best && best.reduction > 0 ? best : undefined;
  }
}

/**
 * The model in the subspace S of Section 2.1, or undefined if that is the whole space. Only the first `variables`
 * entries of z can be held, never a slack. Departure: each is held where it is, since a move onto its bound could
 * leave the funnel.
 */
export function inActiveSubspace(model: LocalModel, variables: number, margin: number): LocalModel | undefined {
  const { z } = model;
  const [lower, upper] = [model.lower.slice(), model.upper.slice()];
  let isProper = false;
  for (let j = 0; j < variables; j++) {
    if (Math.min(z[j] - lower[j], upper[j] - z[j]) > margin) continue;
    lower[j] = upper[j] = z[j];
    isProper = true;
  }
  return isProper ? { ...model, lower, upper } : undefined;
}
