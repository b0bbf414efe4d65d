import { type Envelope, Filter, type Measures, type Trial } from "../../globalization/filter/filter.js";
import { identityMatrix } from "../../linalg/symmetric-matrix.js";
import { allFinite, scaled } from "../../linalg/vector.js";
import { INFEASIBILITY_TOLERANCE, measureInfeasibility } from "../../problem/check/infeasibility.js";
import type { Assessment } from "../../problem/check/stopping-test.js";
import type { Point } from "../../problem/point.js";
import { rowBoundsAt } from "../../subproblems/sqp/linearization.js";
import { type Step, type StepModel, StepSolver } from "../../subproblems/sqp/step-solver.js";
import {
  ANY_PROBLEM,
  type Iteration,
  type Method,
  type MethodContext,
  type MethodRun,
  type Outcome,
} from "../method.js";
import { projectInexactly } from "./inexact-projection.js";
import { RESTORATION_DFO_OPTIONS, type RestorationDfoOptions, restorationEnvelope } from "./restoration-dfo-options.js";
import { type Evaluated, Sampler, sizeRefusal } from "./sampler.js";
import { Surrogate } from "./surrogate.js";

export const inexactRestorationDfo: Method<typeof RESTORATION_DFO_OPTIONS> = {
  id: "inexact-restoration-dfo",
  summary: "Inexact restoration with a filter, for an objective without derivatives and constraints with them (FIRD)",
  reference: "Ferreira, Karas, Sachine and Sobral, Optimization 66 (2017) 271–292",
  accepts: ANY_PROBLEM,
  refusal: sizeRefusal,
  scaling: "none",
  valuesOnly: "objective",
  options: RESTORATION_DFO_OPTIONS,
  *run(context, options) {
    const sampler = new Sampler(context, "objective");
    return yield* new RestorationSearch(context, options, sampler, yield* sampler.start()).run();
  },
};

/** A sample set serves for a sampling radius δ if it lies within this multiple of δ. */
const REACH = 10;
/** And if its Lagrange polynomials stay below this within δ. */
const POISEDNESS = 1000;
const AMPLE_RATIO = 0.7;

/** Algorithm 1. Norms are ∞-norms, as in Section 4. */
class RestorationSearch {
  private readonly surrogate: Surrogate;
  private readonly filter = new Filter();
  private readonly envelope: Envelope;
  private readonly solvers: Record<"restoration" | "tangent" | "projection", StepSolver>;
  /** ε. */
  private readonly accuracy: number;
  /** Δ and δ. */
  private radius: number;
  private samplingRadius: number;
  private lastStep = Infinity;
  private assessment?: Assessment;

  constructor(
    private readonly context: MethodContext,
    private readonly options: RestorationDfoOptions,
    private readonly sampler: Sampler,
    /** x_k, and then z_k. */
    private iterate: Evaluated,
  ) {
    const solver = (): StepSolver => new StepSolver(context.checkpoint, context.statistics);
    this.solvers = { restoration: solver(), tangent: solver(), projection: solver() };
    this.surrogate = new Surrogate(sampler, "frobenius", iterate, "always");
    this.envelope = restorationEnvelope(options.filter, options.margin);
    this.accuracy = options.accuracyFactor * context.test.tolerances.tolerance;
    this.radius = this.samplingRadius = options.radius;
  }

  *run(): MethodRun {
    yield this.record();
    for (;;) {
      const entry = this.measures(this.iterate.point); // Step 1
      const outcome = (yield* this.restore(entry)) ?? (yield* this.improve(entry));
      if (outcome) return outcome;
      if (this.iterate.values[0] >= entry.objective) this.filter.add(entry); // Step 4
    }
  }

  /** f and h, with a violation that needs no restoration counted as 0. */
  private measures(point: Point): Measures {
    const isRestored = point.largestViolation <= this.options.restoredViolation && this.context.test.isFeasible(point);
    return { objective: point.objective, violation: isRestored ? 0 : point.largestViolation };
  }

  /** The feasibility phase. f is evaluated only at a point that has met the target. */
  private *restore(entry: Measures): MethodRun<Outcome | undefined> {
    if (entry.violation === 0) return undefined;
    const { test } = this.context;
    const { restoredViolation, margin } = this.options;
    let { point } = this.iterate;
    for (let share = Math.min(1 - margin, this.lastStep); ; share /= 10) {
      const target = Math.max(share * entry.violation, Math.min(restoredViolation, entry.violation / 2)); // (5)
      const found = projectInexactly(point, target, this.solvers.restoration, test);
      const hasMoved = found.point !== point;
      const [restored] = yield* this.sampler.evaluate([found.point]);
      point = restored.point;
      if (hasMoved && this.filter.accepts(this.measures(point), this.envelope, entry)) {
        this.moveTo(restored);
        yield { ...this.record("restore"), isRestoring: true };
        return undefined;
      }
      if (found.isRestored && share > 1e-20) continue;
      // Rounding can keep a large constraint from the paper's tolerance.
      if (test.isFeasible(this.iterate.point) && !hasMoved) return undefined;
      const multipliers = scaled(-1, point.excess);
      const isInfeasible =
        !test.isFeasible(point) && measureInfeasibility(point, multipliers) <= INFEASIBILITY_TOLERANCE;
      if (isInfeasible) return { point, multipliers, reason: "infeasible" };
      return { ...this.record(), reason: "stalled", note: "Restoration found no point that the filter accepts." };
    }
  }

  /** The optimality phase. */
  private *improve(entry: Measures): MethodRun<Outcome | undefined> {
    const { surrogate, accuracy, options, iterate: z } = this;
    const { test } = this.context;
    const finest = surrogate.finestRadius;
    this.radius = Math.max(this.radius, REACH * accuracy);
    this.samplingRadius = Math.min(this.radius, Math.max(REACH * accuracy, this.lastStep));
    if (surrogate.isSound) this.admit(z, z);
    if (!surrogate.isSound) yield* surrogate.rebuild(this.samplingRadius, 2, undefined, z);

    for (;;) {
      if (!surrogate.isSound) return { ...this.record(), reason: "stalled", note: "No model could be built." };
      const point = surrogate.point();
      const step = this.solvers.tangent.solve({
        ...tangentSet(point),
        hessian: surrogate.hessian(),
        radius: this.radius,
      }); // (8)
      const projected = this.solvers.projection.solve({
        ...tangentSet(point),
        hessian: identityMatrix(z.x.length),
      });
      this.assessment = test.assess(point, projected.rowMultipliers);
      const error = this.assessment.error + surrogate.roundingError;
      const isUsable = step.status === "optimal" && step.predictedReduction > 0;
      const measure =
        options.criticalityTest === "step" ? 2 * step.length : options.projectionFactor * projected.length;
      const isRestored =
        this.measures(z.point).violation === 0 || (z.values[0] === entry.objective && test.isFeasible(point));

      if (this.samplingRadius <= accuracy && isRestored && error <= accuracy) {
        if (surrogate.checkedRadius <= accuracy) return { ...this.record(), reason: "converged" };
        yield* surrogate.rebuild(Math.max(this.samplingRadius, accuracy / 2), 2);
        yield this.record("check");
        continue;
      }
      // Repair: the paper's loop has no exit at an infeasible z that is stationary on L(z).
      if (
        this.samplingRadius <= accuracy &&
        !isRestored &&
        (error <= accuracy || this.samplingRadius < accuracy / 100)
      ) {
        this.lastStep = accuracy;
        return undefined;
      }
      if (this.samplingRadius < 1e-3 * finest) {
        if (!isRestored) return undefined;
        return { ...this.record(), ...this.surrogate.standstill(error, this.accuracy) };
      }

      let trial: Trial | undefined;
      if (isUsable && this.samplingRadius <= measure) {
        trial = yield* this.attempt(step, entry);
        if (!trial.rejection) {
          yield { ...this.record("accept", step), trials: [trial] };
          return undefined;
        }
        this.radius = Math.min(this.radius, step.length) / 2;
      } else if (step.status !== "optimal") this.radius /= 2;
      this.samplingRadius = Math.min(this.samplingRadius / 2, this.radius);
      // Halvings that would find the same model and the same verdict are made at once.
      while (!trial && this.samplingRadius > Math.max(measure, accuracy)) this.samplingRadius /= 2;
      const reach = Math.max(this.samplingRadius, finest);
      const { set } = surrogate;
      if (!surrogate.isSound || set.spread > REACH * reach || set.poisedness(reach) > POISEDNESS)
        yield* surrogate.rebuild(reach, 2);
      yield { ...this.record(trial ? "reject" : "sample", step), trials: trial && [trial] };
    }
  }

  /** Evaluates z + d, and moves there if the filter and the ratio test allow. */
  private *attempt({ direction, length, predictedReduction, reachesRadius }: Step, entry: Measures): MethodRun<Trial> {
    const { iterate: z } = this;
    const [trial] = yield* this.sampler.evaluate([z.point.moved(direction)]);
    const measures = this.measures(trial.point);
    const ratio = (z.values[0] - measures.objective) / predictedReduction; // (6), (7)
    let rejection: string | undefined;
    if (!trial.point.isDefined) rejection = "undefined";
    else if (!this.filter.accepts(measures, this.envelope, entry)) rejection = "filter";
    else if (!(ratio > this.options.acceptedRatio)) rejection = "objective";
    else if (!trial.point.isDifferentiable) rejection = "undefined";
    if (allFinite(trial.values)) this.admit(trial, rejection ? z : trial);
    if (!rejection) {
      this.moveTo(trial);
      this.lastStep = length;
      if (reachesRadius && ratio >= AMPLE_RATIO) this.radius *= 2;
    }
    return { ...measures, rejection };
  }

  private moveTo(sample: Evaluated): void {
    this.iterate = sample;
    this.assessment = undefined;
  }

  /** Puts a sample into the set, which holds 2n + 3, or all that a quadratic needs if that is fewer; 5 if n = 2. */
  private admit(sample: Evaluated, centre: Evaluated): void {
    const { set } = this.surrogate;
    const size = sample.x.length;
    const isFull = set.samples.length >= 2 * size + (size > 2 ? 3 : 1) && !set.has(sample.x);
    if (sample !== set.centre)
      this.surrogate.adopt(set.with(sample, centre, isFull ? set.replaceable(sample.x, centre.x) : undefined));
  }

  private record(type?: string, step?: Step): Iteration {
    const { assessment, radius, samplingRadius: sampling } = this;
    return {
      point: this.iterate.point,
      multipliers: assessment?.multipliers.constraints,
      measured: assessment,
      error: assessment?.error,
      details: { type, step: step?.length, radius, sampling, filter: this.filter.entries.length },
      filter: this.filter.entries,
    };
  }
}

/** L(z): the steps along which no linearized constraint gets worse than it is. */
function tangentSet(point: Point): StepModel {
  const { rowLower, rowUpper } = rowBoundsAt(point);
  const { constraintLower, constraintUpper } = point.problem;
  const relaxed = (bounds: Float64Array, pick: typeof Math.min): Float64Array =>
    bounds.map((bound, i) => (constraintLower[i] === constraintUpper[i] ? 0 : pick(0, bound)));
  return { point, rowBounds: { rowLower: relaxed(rowLower, Math.min), rowUpper: relaxed(rowUpper, Math.max) } };
}
