import { indicesWhere } from "../../linalg/indices.js";
import { allFinite, distance, isNegligible, norm1, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import { INFEASIBILITY_TOLERANCE, measureInfeasibility } from "../../problem/check/infeasibility.js";
import type { Assessment } from "../../problem/check/stopping-test.js";
import { Point } from "../../problem/point.js";
import { SampleSet } from "../../subproblems/interpolation/sample-set.js";
import { FunnelRules, type FunnelVerdict } from "../composite-step/funnel-rules.js";
import { type FunnelStep, FunnelStepper } from "../composite-step/funnel-step.js";
import { ANY_PROBLEM, type Iteration, type Method, type MethodContext, type MethodRun } from "../method.js";
import { FUNNEL_DFO_OPTIONS, type FunnelDfoOptions } from "./funnel-dfo-options.js";
import { type Evaluated, Sampler, sizeRefusal } from "./sampler.js";
import { Surrogate } from "./surrogate.js";
import { WeightedRows } from "./weighted-rows.js";

export const trustFunnelDfo: Method<typeof FUNNEL_DFO_OPTIONS> = {
  id: "trust-funnel-dfo",
  summary: "The trust funnel on interpolation models of the objective and the constraints (DEFT-FUNNEL)",
  reference: "Sampaio and Toint, Report naXys-03-2015, University of Namur (2015), Algorithm 4.1",
  accepts: ANY_PROBLEM,
  refusal: sizeRefusal,
  scaling: "none",
  valuesOnly: "all",
  options: FUNNEL_DFO_OPTIONS,
  *run(context, options) {
    const sampler = new Sampler(context, "all");
    const start = yield* sampler.start();
    const surrogate = new Surrogate(sampler, options.model, start, options.keepsCurvature ? "rebuild" : "never");
    yield { point: start.point, details: details() };
    yield* surrogate.rebuild(Math.min(options.radius, options.largestRadius), 1);
    if (!surrogate.isSound) return { reason: "stalled", point: start.point, note: NO_MODEL };
    return yield* new FunnelSearch(context, options, sampler, surrogate).run();
  },
};

const NO_MODEL = "The functions fail all around the point, so no model could be built.";
const MOST_WEAK_STEPS = 8;
/** A subspace is left after this many trials per variable, solved or not. */
const SUBSPACE_PATIENCE = 20;
const MOST_RESCALINGS = 30;
/** A set that reaches this many radii away is rebuilt if steps keep failing. */
const STALE_RADII = 30;
const MOST_MULTIPLIER_ITERATIONS = 3;

function details(type?: string, step?: FunnelStep, rules?: FunnelRules, set?: SampleSet): Iteration["details"] {
  return {
    type,
    step: step?.length,
    radiusF: rules?.objectiveRadius,
    radiusC: rules?.violationRadius,
    funnel: rules?.violationBound,
    points: set?.samples.length,
    free: set?.free.length,
  };
}

/** Algorithm 4.1, from the first sample set on. */
class FunnelSearch {
  private rows: WeightedRows;
  private rules: FunnelRules;
  private readonly stepper: FunnelStepper;
  private z: Float64Array;
  private assessment?: Assessment;
  /** ε and εᵢ. */
  private readonly accuracy: number;
  private threshold: number;
  /** ν_f and ν_c. */
  private readonly shrinks = { f: 0, c: 0 };
  private readonly everyVariable: Int32Array;
  private rescalings = 0;
  /** Trials in a row that have not been good. */
  private weakSteps = 0;
  private subspaceTrials = 0;
  private stuck?: { readonly x: Float64Array; readonly radius: number };
  private readonly explored = new Set<string>();

  constructor(
    private readonly context: MethodContext,
    private readonly options: FunnelDfoOptions,
    private readonly sampler: Sampler,
    private readonly surrogate: Surrogate,
  ) {
    const { point } = surrogate.centre;
    this.rows = new WeightedRows(surrogate);
    this.z = this.rows.withSlacks(point);
    this.rules = new FunnelRules(options, this.rows.measures(this.z, point).violation);
    this.stepper = new FunnelStepper(context, options, new Float64Array(point.constraints.length));
    this.accuracy = options.accuracyFactor * context.test.tolerances.tolerance;
    this.threshold = Math.max(options.firstAccuracy, this.accuracy);
    this.everyVariable = surrogate.set.free;
  }

  *run(): MethodRun {
    const { surrogate, stepper, accuracy, options } = this;
    const { test } = this.context;
    for (let idle = 0; ; ) {
      yield* this.enterSubspace();
      if (!surrogate.isSound) yield* surrogate.rebuild(Math.min(this.rules.radius, surrogate.set.spread || 1), 1);
      if (!surrogate.isSound) return { ...this.answer(), reason: "stalled", note: NO_MODEL };

      const modelled = surrogate.point();
      // Step 3 allows a normal step at any time. This makes (2.27) hold unless the violation is negligible.
      stepper.criticality = modelled.largestViolation > 1e-3 * test.tolerances.feasibilityTolerance ? 0 : 1;
      const model = this.rows.model(this.z, stepper.boundedMultipliers);
      const step = stepper.step(model, this.rules); // Steps 3 and 4
      this.assessment = test.assess(modelled, this.rows.weigh(stepper.multipliers));
      const error = this.assessment.error + surrogate.roundingError;
      const criticality = Math.max(norm2(model.residual), error);
      const isFeasible = test.isFeasible(modelled);
      const weights = this.violationWeights();
      const isCritical = isFeasible ? error <= accuracy : test.isLocallyInfeasible(modelled, weights);
      idle = step.length < 1e-13 || isNegligible(step.direction, this.z) ? idle + 1 : 0;

      if (isCritical || idle > MOST_MULTIPLIER_ITERATIONS || this.rules.radius < surrogate.finestRadius / 100) {
        idle = 0;
        const radius = isCritical ? this.radiusToConfirm(modelled) : this.radiusWhenStuck();
        if (this.isInSubspace) yield* this.leaveSubspace();
        else if (surrogate.checkedRadius > radius) yield* this.check(radius, criticality, 2);
        else if (!isCritical) return yield* this.giveUp();
        else if (isFeasible) return { ...this.answer(), reason: "converged" };
        else return { point: surrogate.centre.point, multipliers: weights, reason: "infeasible" };
      } else if (criticality <= this.threshold && this.threshold > accuracy) {
        // Step 2. Repair: εᵢ falls even if the set needs no change, or the paper's loop would never end.
        this.threshold = Math.max(options.accuracyShare * criticality, accuracy);
        yield* this.check(this.threshold, criticality, 1);
      } else if (idle > 0) {
        yield this.record("mu", step); // Step 5
      } else yield* this.attempt(step);
    }
  }

  /** The multipliers of the problem of least v. */
  private violationWeights(): Float64Array {
    return scaled(-1, this.rows.weigh(this.rows.residual(this.z, this.surrogate.centre.point)));
  }

  private get isInSubspace(): boolean {
    return this.surrogate.set.free.length < this.everyVariable.length;
  }

  /** ε, or less if huge multipliers would magnify the error of the constraints' slopes, about radius², beyond ε. */
  private radiusToConfirm({ gradient }: Point): number {
    const weight = norm1(this.rows.weigh(this.stepper.multipliers)) / Math.max(1, normInfinity(gradient));
    const radius = 10 ** Math.floor(Math.log10(this.accuracy / weight) / 2);
    return Math.min(this.accuracy, Math.max(radius, this.surrogate.finestRadius));
  }

  /** Each time that no step is left at about the same point, the models are checked on a finer set, down to a limit. */
  private radiusWhenStuck(): number {
    const { centre, finestRadius } = this.surrogate;
    const isSamePlace = this.stuck && distance(this.stuck.x, centre.x) <= this.accuracy;
    const radius = this.stuck && isSamePlace ? this.stuck.radius / 100 : this.accuracy;
    this.stuck = { x: centre.x, radius };
    return radius >= Math.min(finestRadius, this.accuracy) ? radius : Infinity;
  }

  /** New weights for the rows, if they need them. Only models that have just proved good may set them. */
  private rescale(): void {
    if (this.isInSubspace || !this.rows.isOutdated || this.rescalings++ >= MOST_RESCALINGS) return;
    const { rules, stepper, surrogate } = this;
    const { point } = surrogate.centre;
    const multipliers = this.rows.weigh(stepper.multipliers);
    this.rows = new WeightedRows(surrogate);
    const weights = this.rows.weigh(multipliers.map(() => 1));
    stepper.multipliers = multipliers.map((value, i) => value / weights[i]);
    this.z = this.rows.withSlacks(point);
    const { violation } = this.rows.measures(this.z, point);
    this.rules = new FunnelRules({ ...this.options, funnelFloor: rules.violationBound }, violation);
    this.rules.objectiveRadius = rules.objectiveRadius;
    this.rules.violationRadius = rules.violationRadius;
  }

  /** Step 1. Departure: variables are held where they are, so no sample is projected and none is a dummy. */
  private *enterSubspace(): MethodRun<void> {
    const { surrogate, options } = this;
    const { set, centre } = surrogate;
    const { lower, upper } = this.context.problem;
    const isFree = (j: number): boolean =>
      set.free.includes(j) && Math.min(centre.x[j] - lower[j], upper[j] - centre.x[j]) > options.boundMargin;
    const free = indicesWhere(lower.length, isFree);
    if (!options.subspaces || free.length === set.free.length || this.explored.has(free.join())) return;
    // Departure: not while the violation is large, since the subspace may hold no feasible point.
    if (centre.point.largestViolation > options.firstAccuracy) return;
    this.explored.add(free.join());
    const inside = set.samples.filter(({ x }) => x.every((value, j) => value === centre.x[j] || free.includes(j)));
    const restricted = new SampleSet(set.kind, centre, inside, free);
    if (restricted.isSpanning) surrogate.adopt(restricted);
    else yield* surrogate.rebuild(Math.min(this.rules.radius, set.spread), 1, free);
    yield this.record("subspace");
  }

  /** Step 1.5. */
  private *leaveSubspace(): MethodRun<void> {
    yield* this.surrogate.rebuild(this.accuracy, 2, this.everyVariable);
    this.threshold = Math.max(this.options.firstAccuracy, this.accuracy);
    this.restartRadii(this.options.radius);
    this.subspaceTrials = 0;
    this.rescale();
    yield this.record("full");
  }

  /** Steps 2.1 and 2.2: models that are sound within the radius. */
  private *check(radius: number, criticality: number, count: 1 | 2): MethodRun<void> {
    const { surrogate, options } = this;
    if (count === 2 || surrogate.set.spread > radius || surrogate.set.poisedness(radius) > options.poisedness) {
      yield* surrogate.rebuild(radius, count);
      this.rescale();
      this.restartRadii(Math.max(radius, options.radiusFactor * Math.min(criticality, 1)));
    }
    yield this.record("check");
  }

  /** Repair: Step 2.2 sets only Δ, which Step 8 would overwrite. */
  private restartRadii(radius: number): void {
    this.rules.objectiveRadius = this.rules.violationRadius = Math.min(radius, this.options.largestRadius);
    this.shrinks.f = this.shrinks.c = 0;
  }

  /** Steps 6 and 7. */
  private *attempt(step: FunnelStep): MethodRun<void> {
    const { surrogate, rows, rules, sampler } = this;
    const { centre, set } = surrogate;
    const z = rows.form.moved(this.z, step.direction);
    const countBefore = sampler.count;
    const [trial] = yield* sampler.evaluate([new Point(centre.point.problem, z.slice(0, centre.x.length))]);
    const measures = rows.measures(z, trial.point);
    const verdict = rules.judge(step, rows.measures(this.z, centre.point), measures);
    if (!verdict.rejection) {
      const removed = this.isFull && !set.has(trial.x) ? set.replaceable(trial.x, trial.x) : undefined; // (4.41), (4.46)
      if (trial !== centre) surrogate.adopt(set.with(trial, trial, removed));
      rules.accept(verdict);
      this.shrinks[verdict.type] = 0;
      this.z = rows.withSlacks(trial.point); // Departure: the best slacks, which can only lower v.
      this.assessment = undefined;
      if (Math.abs(verdict.ratio - 1) <= 0.5) this.rescale();
    } else {
      const isUseful = sampler.count > countBefore && allFinite(trial.values) && this.learn(trial, verdict);
      if (!isUseful || this.shrinks[verdict.type]++ <= this.options.shrinkLimit) rules.shrink(verdict);
    }
    yield { ...this.record(verdict.type, step), trials: [{ ...measures, rejection: verdict.rejection }] };
    this.weakSteps = !verdict.rejection && verdict.ratio >= this.options.goodRatio ? 0 : this.weakSteps + 1;
    if (this.isInSubspace && ++this.subspaceTrials > SUBSPACE_PATIENCE * (centre.x.length + 1))
      yield* this.leaveSubspace();
    else if (this.shrinks[verdict.type] >= 2 || this.weakSteps > MOST_WEAK_STEPS) yield* this.repair();
  }

  /** Departure: trials alone renew a set too slowly when most of it has been left far behind. */
  private *repair(): MethodRun<void> {
    const { surrogate, rules } = this;
    if (surrogate.set.spread <= STALE_RADII * Math.max(rules.radius, surrogate.finestRadius)) return;
    yield* surrogate.rebuild(rules.radius, 1);
    this.rescale();
    this.shrinks.f = this.shrinks.c = this.weakSteps = 0;
    yield this.record("repair");
  }

  /** Steps 6.1, 6.3 and 6.4, and their twins in Step 7. Says whether the rejected trial has entered the set. */
  private learn(trial: Evaluated, { type }: FunnelVerdict): boolean {
    const { surrogate, options, rules } = this;
    const { set, centre } = surrogate;
    if (!this.isFull) surrogate.adopt(set.with(trial));
    else if (surrogate.checkedRadius === Infinity || rules.radius <= this.threshold) {
      const from = type === "f" ? centre.x : trial.x;
      const removed = set.toCorrect(trial.x, from, options.farFactor * rules.radius, options.poisedness);
      if (removed) surrogate.adopt(set.with(trial, centre, removed));
    }
    return surrogate.set.has(trial.x);
  }

  /** Whether the set has p_max points. */
  private get isFull(): boolean {
    const { samples, free } = this.surrogate.set;
    const { model, mostPoints } = this.options;
    const complete = ((free.length + 1) * (free.length + 2)) / (model === "regression" ? 1 : 2);
    return samples.length >= Math.max(2 * free.length + 1, Math.min(complete, mostPoints));
  }

  /** The verdict on a point that cannot be improved comes from a fresh set too. */
  private *giveUp(): MethodRun {
    const { surrogate, stepper, accuracy } = this;
    yield* surrogate.rebuild(accuracy, 2);
    if (!surrogate.isSound) return { ...this.answer(), reason: "stalled", note: NO_MODEL };
    const multipliers = this.violationWeights();
    const modelled = surrogate.point();
    if (
      !this.context.test.isFeasible(modelled) &&
      measureInfeasibility(modelled, multipliers) <= INFEASIBILITY_TOLERANCE
    ) {
      return { point: surrogate.centre.point, multipliers, reason: "infeasible" };
    }
    stepper.criticality = 1;
    stepper.step(this.rows.model(this.z, stepper.boundedMultipliers), {
      radius: 1,
      violationRadius: 1,
      violationBound: Infinity,
    });
    this.assessment = this.context.test.assess(modelled, this.rows.weigh(stepper.multipliers));
    return { ...this.answer(), ...surrogate.standstill(this.assessment.error + surrogate.roundingError, accuracy) };
  }

  private answer(): Iteration {
    const multipliers = this.rows.weigh(this.stepper.multipliers);
    return {
      point: this.surrogate.centre.point,
      multipliers,
      measured: this.assessment,
      error: this.assessment?.error,
    };
  }

  private record(type: string, step?: FunnelStep): Iteration {
    return { ...this.answer(), details: details(type, step, this.rules, this.surrogate.set) };
  }
}
