import type { Trial } from "../../globalization/filter/filter.js";
import { multiplyTransposed, rowDot } from "../../linalg/sparse-matrix.js";
import { allFinite, clamp, combine, equal, norm2, project } from "../../linalg/vector.js";
import { type BoundedStep, boundedStep } from "../../subproblems/least-squares/bounded-step.js";
import { squaresReduction } from "../../subproblems/least-squares/reductions.js";
import { booleanOption, COUNT, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { ResidualIterate, type ResidualProblem, type Sample, sampleAt } from "./residual-iterate.js";

export const DESCENT_OPTIONS = {
  damping: numberOption(1e-3, POSITIVE, "The first λ, as a share of the diagonal of JᵀJ."),
  correctionLimit: numberOption(2, COUNT, "The most second-order corrections of one step."),
  bendLimit: numberOption(0.5, POSITIVE, "The longest correction, as a share of its step."),
  secant: booleanOption(true, "Estimate the curvature that large residuals add."),
};

const LEAST_DAMPING = 1e-32;
/** Polishing ends after so many steps in a row that fail to shrink the predicted reduction. */
const MOST_IDLE_STEPS = 2;

/** A point that was tried, and its reduction of the objective. */
interface Candidate {
  readonly sample: Sample;
  readonly actual: number;
  /** Why it will not do, whatever its objective. */
  readonly fault?: string;
}

/** The Levenberg-Marquardt iteration on residuals within bounds. docs/methods/levenberg-marquardt.md describes it. */
export class DampedDescent {
  readonly iterate: ResidualIterate;
  /** λ. */
  damping: number;
  /** Those of the last step. */
  trials: Trial[] = [];
  corrections = 0;
  /** Whether the objective is too flat to judge steps any more. */
  isPolishing = false;
  /** The best point. While polishing, it is the one with the least reduction left. */
  answer: Sample;
  private leastPredicted = Infinity;
  private idleSteps = 0;
  /** At a singular root, steps would go on halving x until it underflows. */
  private readonly negligible: number;

  constructor(
    private readonly problem: ResidualProblem,
    start: Float64Array,
    private readonly options: OptionValues<typeof DESCENT_OPTIONS>,
  ) {
    this.answer = sampleAt(problem, start);
    this.iterate = new ResidualIterate(problem, this.answer, options.secant);
    this.damping = options.damping;
    this.negligible = Number.EPSILON ** 4 * Math.min(1, this.answer.objective);
  }

  /** Whether the residuals are down to rounding, so that no other point can be better. */
  get isExact(): boolean {
    const { objective, residuals } = this.answer;
    return objective <= Math.max(this.negligible, residuals.length * (100 * this.iterate.residualNoise) ** 2);
  }

  /** Takes one step. False if there is none worth taking. */
  advance(): boolean {
    const { iterate, problem } = this;
    const { sample, scales, noise } = iterate;
    this.trials = [];
    if (!(sample.objective > this.negligible && sample.objective < Infinity) || !allFinite(iterate.gradient))
      return false;
    const gradient = iterate.gradient.map((slope, j) => slope / scales[j]);
    const [lower, upper] = [problem.lower, problem.upper].map((bounds) =>
      bounds.map((bound, j) => (bound - sample.x[j]) * scales[j]),
    );
    const size = norm2(sample.x.map((value, j) => value * scales[j])) + norm2(sample.residuals);

    for (let growth = 2, hasProbed = false; this.damping < 1e300; ) {
      const proposal = boundedStep(iterate.dampedModel, this.damping, gradient, lower, upper);
      const { step, predicted } = proposal;
      const isFlat = predicted <= noise;
      if (isFlat && !hasProbed) {
        // Damping may hide a long, shallow slope, so the step is tried without it.
        hasProbed = true;
        if (this.damping > LEAST_DAMPING) {
          [this.damping, growth] = [LEAST_DAMPING, 100];
          continue;
        }
      }
      // Where the Jacobian is singular, a flat step can be long, and would only wander.
      if (!isFlat || norm2(step) <= 1e-4 * size) {
        const move = step.map((entry, j) => entry / scales[j]);
        const x = move.map((entry, j) => {
          if (step[j] === lower[j] || step[j] === upper[j])
            return (step[j] === lower[j] ? problem.lower : problem.upper)[j];
          return clamp(sample.x[j] + entry, problem.lower[j], problem.upper[j]);
        });
        if (isFlat && (this.isPolished(predicted) || equal(x, sample.x))) return false;
        const { sample: next, actual, fault } = isFlat ? this.tryPoint(x) : this.tryCorrected(x, proposal);
        const isEnough = isFlat ? actual >= -noise : actual > Math.max(1e-4 * predicted, noise / 2);
        let rejection = fault ?? (isEnough ? undefined : "too little reduction");
        if (!rejection && !iterate.moveTo(next, actual)) rejection = "undefined derivatives";
        this.trials.push({ objective: next.objective, violation: 0, rejection });
        if (!rejection) return this.accept(next, isFlat, actual / predicted);
        if (isFlat && this.idleSteps >= MOST_IDLE_STEPS) return false;
      }
      // Damping that is far below the curvature along the step would not shorten it.
      const curvature = predicted / norm2(step) ** 2;
      this.damping = Math.max(growth * this.damping, (growth * curvature) / 20 || 0);
      growth *= 2;
    }
    return false;
  }

  private accept(next: Sample, isFlat: boolean, ratio: number): true {
    this.isPolishing = isFlat;
    this.answer = isFlat ? this.answer : next;
    if (isFlat) return true;
    [this.leastPredicted, this.idleSteps] = [Infinity, 0];
    // Nielsen's rule (1999), but faster where the model was nearly exact.
    const factor = Math.abs(ratio - 1) < 0.02 ? 0.1 : Math.max(1 / 3, 1 - (2 * ratio - 1) ** 3);
    this.damping = Math.max(LEAST_DAMPING, factor * this.damping);
    return true;
  }

  /** Records the reduction that is left at the iterate, and says whether polishing has nothing more to gain. */
  private isPolished(predicted: number): boolean {
    const { sample, residualNoise } = this.iterate;
    this.idleSteps = predicted < 0.8 * this.leastPredicted ? 0 : this.idleSteps + 1;
    if (predicted < this.leastPredicted) [this.leastPredicted, this.answer] = [predicted, sample];
    return this.idleSteps >= MOST_IDLE_STEPS || predicted <= residualNoise ** 2 / 2;
  }

  private tryPoint(x: Float64Array): Candidate {
    const sample = sampleAt(this.problem, x);
    const actual = squaresReduction(this.iterate.sample.residuals, sample.residuals);
    return { sample, actual, fault: Number.isFinite(sample.objective) ? undefined : "undefined" };
  }

  /**
   * Tries a step, and bends it to follow the residuals' curvature if the model was poor. This is the geodesic
   * acceleration of Transtrum and Sethna (2012), with the second derivative taken from the trial point itself.
   */
  private tryCorrected(x: Float64Array, { step, predicted, held }: BoundedStep): Candidate {
    const { iterate, problem, options } = this;
    const { sample, jacobian, scales } = iterate;
    const move = combine(x, -1, sample.x);
    let best = this.tryPoint(x);
    for (let round = 0; round < options.correctionLimit && !best.fault; round++) {
      if (Math.abs(best.actual / predicted - 1) < 0.02 || predicted < 100 * iterate.noise) break;
      const error = combine(best.sample.residuals, -1, sample.residuals);
      for (let i = 0; i < error.length; i++) error[i] -= rowDot(jacobian, i, move);
      const slopes = multiplyTransposed(jacobian, error).map((slope, j) =>
        Number.isNaN(held[j]) ? slope / scales[j] : 0,
      );
      const correction = iterate.dampedModel.respond(slopes);
      // A step that bends so much has often carried a variable to where it no longer has any effect.
      if (!(norm2(correction) <= options.bendLimit * norm2(step)))
        return round > 0 ? best : { ...best, fault: "too curved" };
      if (best.actual > 0.9 * predicted || norm2(correction) < 1e-3 * norm2(step)) break;
      this.corrections++;
      const target = best.sample.x.map((value, j) => value + correction[j] / scales[j]);
      const corrected = this.tryPoint(project(target, problem.lower, problem.upper));
      if (!(corrected.actual > best.actual)) break;
      best = corrected;
    }
    return best;
  }
}
