import { AVERAGED_FILTER_OPTIONS, AveragedFilter } from "../../globalization/filter/averaged-filter.js";
import type { Trial } from "../../globalization/filter/filter.js";
import { gather, scatter } from "../../linalg/indices.js";
import { allFinite, combine, equal, norm2 } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { SUBPROBLEM_OPTION } from "../../subproblems/regularized/model-solvers.js";
import {
  booleanOption,
  choiceOption,
  FRACTION,
  numberOption,
  type OptionValues,
  POSITIVE,
} from "../../support/option-schema.js";
import type { Iteration, Method, MethodContext, MethodRun, Outcome } from "../method.js";
import { EqualityRestoration } from "./equality-restoration.js";
import { refusalOfObjective } from "./refusal.js";
import { SystemModel, SystemParts } from "./system-model.js";

const OPTIONS = {
  radius: numberOption(1, POSITIVE, "Δ₀: the first radius, which each of the step's two parts has in full."),
  leastRadius: numberOption(1e-3, POSITIVE, "Δ_min: below this, restoration starts."),
  shrink: numberOption(0.5, FRACTION, "γ₁: the factor on the radius after a rejection."),
  growth: numberOption(2, { atLeast: 1 }, "γ₂: the factor after a step with ρ ≥ η."),
  successRatio: numberOption(0.9, FRACTION, "η: the ratio ρ that a step for Φ must reach, (15)."),
  switchingFactor: numberOption(1e-4, POSITIVE, "κ: a step is for Φ if it promises κ·θ^ψ, (14)."),
  switchingPower: numberOption(0.3, POSITIVE, "ψ."),
  ...AVERAGED_FILTER_OPTIONS,
  model: choiceOption("gauss-newton", ["gauss-newton", "newton"], "Whether H includes the constraints' curvature."),
  correction: booleanOption(false, "Try the second-order correction of Algorithm 2 before shrinking the radius."),
  correctionPower: numberOption(2.5, { above: 2, below: 3 }, "ν: the correction aims at c_E = −‖s‖^ν, (27)."),
  subproblem: SUBPROBLEM_OPTION,
};
type Options = OptionValues<typeof OPTIONS>;

export const filterSystem: Method<typeof OPTIONS> = {
  id: "filter-system",
  summary: "Composite trust-region steps for equalities and inequalities, with a filter built on running averages",
  reference: "Gu and Wang, Stat. Optim. Inf. Comput. 3 (2015), doi:10.19139/soic.v3i3.100",
  accepts: ["equalities", "inequalities"],
  refusal: refusalOfObjective,
  scaling: "none",
  options: OPTIONS,
  run: (context, options) => new FilterSystem(context, options).run(),
};

const LARGEST_RADIUS = 1e100;
/** A change below this share of Φ, or of x, is lost in rounding. */
const NEGLIGIBLE_SHARE = 1e-15;

/** An accepted step. Its kind says which test it passed: (15) for Φ, or (13) for θ. */
interface Success {
  readonly point: Point;
  readonly kind: "phi" | "theta";
  readonly ratio?: number;
}

/** Algorithms 1 and 2. */
class FilterSystem {
  private readonly parts: SystemParts;
  private readonly filter: AveragedFilter;
  private readonly restoration: EqualityRestoration;
  private model: SystemModel;
  private radius: number;
  private trials: Trial[] = [];

  /** Step 0. */
  constructor(
    private readonly context: MethodContext,
    private readonly options: Options,
  ) {
    const curvature = options.model === "newton" ? context.curvature() : undefined;
    this.parts = new SystemParts(context, options.subproblem, curvature);
    this.model = new SystemModel(this.parts, context.start());
    this.filter = new AveragedFilter(this.parts.measure(this.model.point), options);
    this.restoration = new EqualityRestoration(this.parts, options.radius);
    this.radius = options.radius;
  }

  *run(): MethodRun {
    const { context, options, parts, filter } = this;
    yield this.record();
    // Step 1. Departure: the paper's test is for a stationary point of Φ on c_E = 0, which need not solve the system.
    while (!context.test.isFeasible(this.model.point)) {
      const canRestore = !this.holdsEqualities();
      const success = this.search(canRestore ? options.leastRadius : 0);
      if (!success) {
        // Step 7. Departure: the corner is forbidden here too, as the proof of Theorem 2 assumes.
        if (canRestore) filter.forbidCorner();
        if (!canRestore || !(yield* this.restore())) return this.failure();
        continue;
      }
      // Steps 4 to 6.
      const { point, kind, ratio = 0 } = success;
      const mayGrow = ratio >= options.successRatio && (kind === "phi" || !options.correction);
      if (mayGrow) this.radius = Math.min(LARGEST_RADIUS, options.growth * this.radius);
      if (kind === "theta") filter.forbidCorner();
      filter.moveTo(parts.measure(point));
      this.model = new SystemModel(parts, point);
      yield this.record(kind, success.ratio);
    }
    return { reason: "converged", point: this.model.point };
  }

  /** Steps 2 and 3, with ever smaller radii. */
  private search(leastRadius: number): Success | undefined {
    const { model, options, parts } = this;
    const { objective } = parts.measure(model.point);
    let mayCorrect = options.correction && model.residual.length > 0;
    do {
      const normal = model.normalStep(this.radius);
      const step = model.withTangentialStep(normal, this.radius);
      const predicted = model.reduction(step);
      const point = model.point.moved(step);
      const isPointless =
        !(predicted > NEGLIGIBLE_SHARE * objective) && norm2(normal) <= NEGLIGIBLE_SHARE * norm2(model.point.x);
      if (isPointless || !allFinite(step) || equal(point.x, model.point.x)) return undefined;
      let success = this.judge(point, predicted);
      if (!success && mayCorrect) {
        mayCorrect = false;
        const corrected = this.corrected(point, step);
        success = corrected && this.judge(corrected, predicted); // (28)
      }
      if (success) return success;
      // Departure: skip the radii that would only give the same step again.
      const longest = Math.max(norm2(normal), norm2(combine(step, -1, normal)));
      do this.radius *= options.shrink;
      while (this.radius >= longest && this.radius > 0);
    } while (this.radius >= leastRadius);
    return undefined;
  }

  /** Step 3. */
  private judge(point: Point, predicted: number): Success | undefined {
    const { filter, options, parts } = this;
    const measures = parts.measure(point);
    const threshold = options.switchingFactor * parts.measure(this.model.point).violation ** options.switchingPower;
    const ratio = predicted > 0 ? (filter.reference.objective - measures.objective) / predicted : undefined;
    const isForObjective = ratio !== undefined && predicted >= threshold; // (14)
    let rejection = filter.veto(measures);
    if (isForObjective && !(ratio >= options.successRatio)) rejection ??= "ratio";
    if (!isForObjective && !filter.isSufficient(measures)) rejection ??= "too little reduction";
    if (!rejection && !allFinite(point.jacobian.values)) rejection = "undefined";
    this.trials.push({ ...measures, rejection });
    return rejection ? undefined : { point, ratio, kind: isForObjective ? "phi" : "theta" };
  }

  /** x + s + z for the z of (27), unless z is longer than s. */
  private corrected(point: Point, step: Float64Array): Point | undefined {
    const { model, options, parts, context } = this;
    const length = norm2(step);
    const residual = gather(point.excess, parts.equalities).map((value) => value + length ** options.correctionPower);
    if (!allFinite(residual)) return undefined;
    const whole = model.withTangentialStep(combine(step, 1, model.shortestStep(residual)), 2 * length);
    if (!(norm2(combine(whole, -1, step)) <= length)) return undefined;
    context.statistics.corrections = (context.statistics.corrections ?? 0) + 1;
    return model.point.moved(whole);
  }

  /** Step 7: lowers θ until the filter accepts the point, which implies (13). False if it cannot. */
  private *restore(): MethodRun<boolean> {
    const { context, filter, parts, restoration } = this;
    context.statistics.restorations = (context.statistics.restorations ?? 0) + 1;
    for (;;) {
      const next = restoration.advance(this.model, this.trials);
      if (!next) return false;
      this.model = next;
      const measures = parts.measure(next.point);
      const isDone = !filter.veto(measures) || context.test.isFeasible(next.point);
      if (isDone) filter.moveTo(measures);
      this.radius = isDone ? Math.max(this.options.radius, restoration.radius) : restoration.radius;
      yield { ...this.record("restoration"), isRestoring: true };
      if (isDone) return true;
    }
  }

  /** Whether the equalities are as good as met, so that restoration cannot help. */
  private holdsEqualities(): boolean {
    const { tolerances, units } = this.context.test;
    const { excess } = this.model.point;
    return this.parts.equalities.every(
      (i) => Math.abs(excess[i]) <= tolerances.feasibilityTolerance * (units.constraints?.[i] ?? 1),
    );
  }

  /** Claims that the equalities conflict, or else the inequalities with them. The final check will tell. */
  private failure(): Outcome {
    const { point, residual } = this.model;
    const ofEqualities = new Float64Array(point.excess.length);
    scatter(
      residual.map((value) => -value),
      this.parts.equalities,
      ofEqualities,
    );
    return { reason: "infeasible", point, multipliers: this.holdsEqualities() ? this.model.multipliers : ofEqualities };
  }

  private record(kind?: string, ratio?: number): Iteration {
    const { model, filter, radius, trials } = this;
    const { violation: theta, objective: phi } = this.parts.measure(model.point);
    const { violation: E, objective: D } = filter.reference;
    this.trials = [];
    const details = { theta, phi, E, D, radius, ratio, kind, filter: filter.entries.length };
    return { point: model.point, details, trials, filter: filter.entries };
  }
}
