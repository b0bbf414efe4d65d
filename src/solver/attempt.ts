import { combine, project } from "../linalg/vector.js";
import { refusalOf } from "../methods/acceptance.js";
import type { Iteration, Method, MethodContext, Outcome } from "../methods/method.js";
import { refusalError } from "../methods/registry.js";
import { type Budget, Interruption } from "../problem/budget.js";
import { finalCheck, isFeasibleToRounding, type StopReason, type Verdict } from "../problem/check/final-check.js";
import { measureViolation, type Units } from "../problem/check/optimality.js";
import { StoppingTest } from "../problem/check/stopping-test.js";
import { valueCheck, withValuesOnly } from "../problem/check/value-check.js";
import { Point } from "../problem/point.js";
import { hasCrossedBounds, type Problem } from "../problem/problem.js";
import type { Estimate } from "../problem/reformulation/reformulation.js";
import { definedPointNear } from "../problem/start.js";
import { createCurvature } from "../subproblems/curvature/create-curvature.js";
import type { CurvatureKind } from "../subproblems/curvature/curvature.js";
import { resolveOptions } from "../support/option-schema.js";
import type { Settings } from "./options.js";
import { type Lens, prepare, type WorkingProblem } from "./prepare.js";

/** What to run, from where, and why. */
export interface Plan {
  readonly method: Method;
  readonly reason: string;
  /** The user's problem as a minimization, with the start to use. */
  readonly problem: Problem;
  readonly isWarmStart: boolean;
  readonly methodOptions?: unknown;
  readonly scaling?: "gradient" | "none";
  /** See `Preparation`. */
  readonly magnification?: number;
  readonly lens?: Lens;
  readonly curvature?: CurvatureKind;
  /** This attempt's share of the iterations. */
  readonly iterationLimit?: number;
  /** Sees each iteration, and ends the attempt by returning a sentence that says why. */
  readonly giveUp?: (standing: Standing) => string | undefined;
}

/** An iteration with its objective (NaN if not evaluated) and violation in the user's units. */
export interface Standing {
  readonly iteration: Iteration;
  readonly objective: number;
  readonly violation: number;
}

type Answer = Pick<Outcome, "point" | "multipliers" | "ray" | "measured">;

/** One run of one method: presolve and scale, iterate within the limits, undo, check. */
export class Attempt {
  iterations = 0;
  note?: string;
  verdict?: Verdict;
  readonly statistics: Record<string, number> = {};
  private working?: WorkingProblem;
  private best?: Standing;

  constructor(
    readonly plan: Plan,
    private readonly settings: Settings,
    private readonly units: Units,
    private readonly budget: Budget,
  ) {
    const { valuesOnly } = plan.method;
    if (valuesOnly) this.plan = { ...plan, problem: withValuesOnly(plan.problem, valuesOnly) };
  }

  /** Yields each iteration, and undefined while the method waits for values. */
  *run(): Generator<Standing | undefined, Verdict, undefined> {
    try {
      const { reason, note, ...answer } = yield* this.iterate();
      this.note = note;
      return this.conclude(reason, answer);
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      return this.conclude(error.status);
    }
  }

  /** Ends the attempt with the final check of the method's answer, by default its best point so far. */
  conclude(reason: StopReason | "acceptable", answer: Answer | undefined = this.best?.iteration): Verdict {
    const { problem, method } = this.plan;
    this.verdict = this.budget.exempt(() =>
      method.valuesOnly || reason === "acceptable"
        ? valueCheck(problem, this.estimate(answer), reason, this.settings, answer?.measured, this.working?.units)
        : finalCheck(problem, this.estimate(answer), reason, this.settings),
    );
    this.working = this.best = undefined; // A multistart keeps thousands of attempts.
    return this.verdict;
  }

  /** An iterate in the user's terms; without one, the start. */
  estimate(iteration: Answer | undefined): Estimate {
    const { start, lower, upper, constraintLower } = this.plan.problem;
    if (!iteration || !this.working) {
      return { x: project(start, lower, upper), multipliers: new Float64Array(constraintLower.length) };
    }
    const { point, multipliers = new Float64Array(point.problem.constraintLower.length) } = iteration;
    const estimate = this.working.undo({ x: point.x, multipliers });
    if (!iteration.ray) return estimate;
    const ahead = this.working.undo({ x: combine(point.x, 1, iteration.ray), multipliers });
    return { ...estimate, ray: combine(ahead.x, -1, estimate.x) };
  }

  private *iterate(): Generator<Standing | undefined, Outcome, undefined> {
    const { plan, settings, budget } = this;
    const options = resolveOptions(plan.method.options, plan.methodOptions, "options.methodOptions");
    if (hasCrossedBounds(plan.problem)) throw new Interruption("infeasible");
    const scaling = settings.scaling === "auto" ? (plan.scaling ?? plan.method.scaling) : settings.scaling;
    const { magnification = 1, lens } = plan;
    const keepsCones = plan.method.accepts.includes("cones");
    this.working = prepare(plan.problem, this.units, { ...settings, scaling, magnification, lens, keepsCones });
    const { problem, units } = this.working;
    if (problem.start.length === 0) {
      const point = new Point(problem, problem.start);
      return { reason: point.excess.length > 0 ? "infeasible" : "converged", point };
    }
    if (refusalOf(plan.method, problem) !== undefined) throw refusalError(plan.method, problem);

    const run = plan.method.run(this.context(this.working), options);
    for (let isStart = true; ; ) {
      const next = run.next();
      if (next.done) return next.value;
      const iteration = next.value;
      const { point, interim } = iteration;
      if (interim === "waiting") {
        yield;
        continue;
      }
      const objective = (point.knownObjective ?? Number.NaN) / (units.objective * magnification);
      const standing = { iteration, objective, violation: measureViolation(point, units) };
      if (!this.best || iteration.point === this.best.iteration.point || this.isBetter(standing, this.best)) {
        this.best = standing;
      }
      if (interim) continue;
      if (!isStart) {
        this.iterations++;
        budget.iterations++;
      }
      isStart = false;
      yield standing;

      if (objective <= -settings.objectiveLimit && isFeasibleToRounding(point, settings)) {
        return { reason: "unbounded", point };
      }
      if (budget.iterations >= settings.iterationLimit || this.iterations === plan.iterationLimit)
        throw new Interruption("iteration-limit");
      budget.checkpoint();
      const note = plan.giveUp?.(standing);
      if (note) return { ...this.best.iteration, reason: "stalled", note };
    }
  }

  private isBetter(candidate: Standing, incumbent: Standing): boolean {
    const { feasibilityTolerance } = this.settings;
    if (!(incumbent.violation <= feasibilityTolerance)) return !(candidate.violation > incumbent.violation);
    return (
      candidate.violation <= feasibilityTolerance &&
      (candidate.objective <= incumbent.objective || Number.isNaN(incumbent.objective))
    );
  }

  private context({ problem, units }: WorkingProblem): MethodContext {
    const { plan, settings } = this;
    // The final check judges a cone itself, which is a little stricter than judging its smooth stand-in.
    const isLifted = !!plan.problem.cones?.length && !problem.cones;
    return {
      problem,
      test: new StoppingTest(isLifted ? { ...settings, tolerance: settings.tolerance / 100 } : settings, units),
      isWarmStart: plan.isWarmStart,
      statistics: this.statistics,
      checkpoint: this.budget.checkpoint,
      start: () => definedPointNear(new Point(problem, project(problem.start, problem.lower, problem.upper))),
      curvature: (preference) =>
        createCurvature(
          problem,
          settings.hessian === "auto" ? (plan.curvature ?? preference ?? "auto") : settings.hessian,
        ),
    };
  }
}
