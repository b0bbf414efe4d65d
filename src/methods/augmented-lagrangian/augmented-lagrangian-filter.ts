import { Filter, pairOf, slopingEnvelope, type Trial } from "../../globalization/filter/filter.js";
import { ViolationMinimizer } from "../../globalization/restoration/violation-minimizer.js";
import { BoxNewton } from "../../globalization/trust-region/box-newton.js";
import { multiplyTransposed } from "../../linalg/sparse-matrix.js";
import { combine, scaled } from "../../linalg/vector.js";
import { measureInfeasibility } from "../../problem/check/infeasibility.js";
import { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { startingMultipliers } from "../../problem/start.js";
import { modelAt } from "../../subproblems/composite/local-model.js";
import { TangentialStepSolver } from "../../subproblems/composite/tangential-step.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import { type Face, FaceSystem, faceOf } from "../../subproblems/kkt/face-system.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import {
  ANY_PROBLEM,
  type Iteration,
  type Method,
  type MethodContext,
  type MethodRun,
  type Outcome,
  relay,
} from "../method.js";
import { AugmentedLagrangian, PrimalDual, projectedNorm, shareWithinSlacks } from "./augmented-lagrangian.js";
import { leastPenalty } from "./least-penalty.js";

const OPTIONS = {
  penalty: numberOption(10, { above: 0, below: Infinity }, "ρ₀: the initial penalty."),
  largestPenalty: numberOption(1e12, POSITIVE, "A penalty above this ends the run."),
  violationShare: numberOption(0.9, FRACTION, "β of the envelope (2.5)."),
  errorMargin: numberOption(0.1, FRACTION, "γ of the envelope (2.5)."),
  stationaryViolation: numberOption(1e-6, POSITIVE, "ε: a slope of η² below this calls for restoration, (3.14)."),
  secondOrderStep: booleanOption(true, "Follow each inner loop with Newton's step on the free variables, (3.16)."),
  shortestStep: numberOption(1e-3, { above: 0, atMost: 1 }, "α_min: the least share of that step that is tried."),
  penaltyEstimate: booleanOption(true, "Keep the penalty above the estimate (3.12)."),
  radius: numberOption(
    1,
    { above: 0, below: Infinity },
    "The initial radius of the inner minimizer and of restoration.",
  ),
  innerLimit: numberOption(100, { atLeast: 1, integer: true }, "The most trials of one inner loop."),
};
type Options = OptionValues<typeof OPTIONS>;

export const augmentedLagrangianFilter: Method<typeof OPTIONS> = {
  id: "augmented-lagrangian-filter",
  summary: "Bound-constrained augmented Lagrangian, steered by a filter of violation and first-order error",
  reference: "Leyffer, Augmented Lagrangian Filter Method, preprint ANL/MCS-P6082-1116 (2016)",
  accepts: ANY_PROBLEM,
  scaling: "none",
  options: OPTIONS,
  run: (context, options) => new Run(context, options).outerLoop(),
};

class Run {
  private current: PrimalDual;
  private penalty: number;
  private readonly filter = new Filter();
  private readonly curvature: Curvature;
  private readonly minimizer: BoxNewton;
  private readonly faceSystem = new FaceSystem();
  private readonly restorer: ViolationMinimizer;
  private readonly multiplierSolver: TangentialStepSolver;

  constructor(
    private readonly context: MethodContext,
    private readonly options: Options,
  ) {
    const start = SlackPoint.at(context.start());
    const multipliers = startingMultipliers(context.problem);
    this.current = new PrimalDual(start, multipliers);
    this.penalty = options.penalty;
    this.curvature = context.curvature();
    this.minimizer = new BoxNewton(context, options.radius);
    this.restorer = new ViolationMinimizer(context);
    this.multiplierSolver = new TangentialStepSolver(context);
    Object.assign(context.statistics, { outerIterations: 0, restorations: 0 });
  }

  /** Algorithm 3. */
  *outerLoop(): MethodRun {
    const { context, options, filter } = this;
    // Repair: Lemmas 3.1 and 4.2 need η > 0 in every entry, so a feasible start is entered with η = 1.
    filter.add({
      violation: this.isFeasible(this.current) ? 1 : this.current.violation,
      objective: this.current.objective,
    });
    yield this.record();
    if (context.isWarmStart && this.isConverged(this.current)) return this.outcome("converged");

    for (;;) {
      const needsRestoration = yield* this.innerLoop();
      if (this.isConverged(this.current)) return this.outcome("converged");
      if (needsRestoration) {
        this.penalty *= 2; // Repair: the listing's last branch would undo this.
        const failure = yield* this.restore();
        if (failure) return failure;
      }

      const search = options.secondOrderStep ? this.secondOrderStep() : undefined;
      // Departure: η counts as 0 within the tolerance, since no later point could improve on rounding errors.
      if (!this.isFeasible(this.current)) filter.add(pairOf(this.current));
      if (options.penaltyEstimate && !needsRestoration) this.estimatePenalty();
      context.statistics.outerIterations++;
      yield this.record("outer", search?.length, search?.trials);
      if (this.isConverged(this.current)) return this.outcome("converged");
      if (this.penalty > options.largestPenalty)
        return { ...this.outcome("stalled"), note: "The penalty passed its limit." };
    }
  }

  /** Lowers L_ρ for a fixed y and ρ until the filter accepts a point. Returns whether restoration must take over. */
  private *innerLoop(): MethodRun<boolean> {
    const { minimizer } = this;
    const lagrangian = new AugmentedLagrangian(this.current.multipliers, this.penalty);
    let point = this.current.primal;
    let model = lagrangian.modelAt(point, this.curvature);
    for (let count = 0; count < this.options.innerLimit; count++) {
      const step = minimizer.propose(model);
      if (!step) break;
      // Repair: Cauchy decrease stands for (3.15), which cannot hold near a minimizer.
      const trial = lagrangian.withBestSlacks(point.moved(step.direction));
      const rejection = minimizer.judge(model, step, lagrangian.valueAt(trial), () => trial.point.isDifferentiable);
      if (rejection) {
        yield this.record("inner", step.length, [
          { violation: Math.sqrt(2 * trial.violation), objective: Number.NaN, rejection },
        ]);
        continue;
      }
      point = trial;
      this.current = lagrangian.updated(point);
      const isAcceptable = this.isAcceptable(this.current);
      yield this.record("inner", step.length, [
        { ...pairOf(this.current), rejection: isAcceptable ? undefined : "filter" },
      ]);
      if (isAcceptable || this.isConverged(this.current)) return false;
      if (this.callsForRestoration(this.current)) return true;
      if (this.current.objective <= 1e-6 * this.current.violation) break; // L_ρ is as low as matters to (2.5).
      model = lagrangian.modelAt(point, this.curvature);
    }
    // Repair: despite Lemma 4.3, a minimizer of L_ρ may be unacceptable and meet neither test.
    minimizer.radius = Math.max(minimizer.radius, this.options.radius);
    this.current = lagrangian.updated(point);
    return true;
  }

  private callsForRestoration(candidate: PrimalDual): boolean {
    const { violationShare, errorMargin, stationaryViolation } = this.options;
    const { entries } = this.filter;
    const { violation, primal } = candidate;
    const leastError = entries[entries.length - 1];
    const bound = Math.max(leastError.objective / errorMargin, violationShare * leastError.violation); // (2.6)
    if (violation >= violationShare * bound) return true; // (3.13)
    // (3.14). Departure: ε shrinks with η, or every nearly feasible point would pass.
    if (this.isFeasible(candidate) || violation < violationShare * entries[0].violation) return false;
    const slope = projectedNorm(primal, multiplyTransposed(primal.jacobian, primal.residual));
    return slope <= stationaryViolation * Math.min(1, violation);
  }

  /** Lowers η until a point with its least-squares multipliers is acceptable. Returns an outcome if the run is over. */
  private *restore(): MethodRun<Outcome | undefined> {
    this.context.statistics.restorations++;
    const restoration = this.restorer.restore(
      this.current.primal,
      Math.max(this.minimizer.radius, this.options.radius),
      (point) => {
        this.current = new PrimalDual(point, this.multiplierSolver.multipliersAt(point));
        return this.isAcceptable(this.current);
      },
    );
    const { reason, iterate } = yield* relay(restoration, (state) => ({
      ...this.record("restore", state.length, [
        { violation: Math.sqrt(2 * state.trial.violation), objective: Number.NaN, rejection: state.trial.rejection },
      ]),
      point: state.iterate.point,
      error: undefined,
      isRestoring: true,
    }));
    if (reason === "infeasible") return { reason, point: iterate.point, multipliers: scaled(-1, iterate.residual) };
    return undefined;
  }

  /** (3.16) and its line search. Repair: the right-hand side has ∇L₀, not ∇f, so that Δy is an increment. */
  private secondOrderStep(): { length: number; trials: Trial[] } {
    const { primal, multipliers, lagrangianGradient } = this.current;
    const face = this.faceAt(multipliers);
    const step = face.isFree.includes(1) ? this.faceSystem.solve(face, lagrangianGradient, primal.residual) : undefined;
    const trials: Trial[] = [];
    const { shortestStep } = this.options;
    const first = step ? Math.max(shortestStep, shareWithinSlacks(primal, step.primal)) : 0;
    for (let length = first; step && length >= shortestStep; length /= 2) {
      const dual = combine(multipliers, length, step.dual);
      const moved = new AugmentedLagrangian(dual, this.penalty).withBestSlacks(primal.moved(step.primal, length));
      const trial = new PrimalDual(moved, dual);
      const { point } = trial.primal;
      if (!(point.isDefined && point.isDifferentiable)) {
        trials.push({ violation: trial.violation, objective: Number.NaN, rejection: "undefined" });
        continue;
      }
      let rejection = this.isAcceptable(trial) ? undefined : "filter";
      if (!rejection && this.undoesProgress(trial)) rejection = "uphill";
      trials.push({ ...pairOf(trial), rejection });
      if (rejection) continue;
      this.current = trial;
      return { length, trials };
    }
    return { length: 0, trials };
  }

  /**
   * Repair: every feasible point passes the filter, and Remark 4.2 rules out cycles among them only because L_ρ falls.
   * So a second-order step to such a point may not raise both L_ρ and ω.
   */
  private undoesProgress(trial: PrimalDual): boolean {
    const { current } = this;
    if (!this.isFeasible(trial) || trial.objective <= current.objective) return false;
    const lagrangian = new AugmentedLagrangian(current.multipliers, this.penalty);
    return lagrangian.valueAt(trial.primal) > lagrangian.valueAt(current.primal);
  }

  /** (3.12). Repair: H has least-squares multipliers. With y − ρC it grows with ρ, which then feeds on itself. */
  private estimatePenalty(): void {
    const { primal } = this.current;
    // Repair: the estimate has no bound as a minimum of the violation draws near, since A vanishes there.
    if (measureInfeasibility(primal.point, scaled(-1, primal.residual)) < 0.1) return;
    const least = leastPenalty(this.faceAt(this.multiplierSolver.multipliersAt(primal)));
    if (this.penalty < least) this.penalty = 2 * least;
  }

  private faceAt(multipliers: Float64Array): Face {
    const { primal } = this.current;
    return faceOf(modelAt(primal, this.curvature.at(primal.point, multipliers)));
  }

  private isAcceptable(candidate: PrimalDual): boolean {
    const { violationShare, errorMargin } = this.options;
    return this.filter.accepts(pairOf(candidate), slopingEnvelope(violationShare, errorMargin)); // (2.5)
  }

  private isFeasible({ violation }: PrimalDual): boolean {
    return violation <= this.context.test.tolerances.feasibilityTolerance;
  }

  private isConverged({ primal, multipliers }: PrimalDual): boolean {
    return this.context.test.assess(primal.point, multipliers).isConverged;
  }

  private outcome(reason: Outcome["reason"]): Outcome {
    return { reason, point: this.current.primal.point, multipliers: this.current.multipliers };
  }

  private record(type?: string, step?: number, trials?: readonly Trial[]): Iteration {
    const { current, penalty, filter } = this;
    return {
      point: current.primal.point,
      multipliers: current.multipliers,
      error: current.objective,
      details: { type, step, penalty, radius: this.minimizer.radius, filter: filter.entries.length },
      trials,
      filter: filter.entries,
    };
  }
}
