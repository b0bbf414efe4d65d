import type { Origin } from "../../globalization/line-search/armijo.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import type { KktSystem, Shifts } from "../../subproblems/kkt/kkt-system.js";
import type { Iteration } from "../method.js";
import { allocateDirection, type Direction, type Iterate } from "./barrier-iterate.js";
import type { BarrierParameter } from "./barrier-parameter.js";
import { BarrierSearch, type Step } from "./barrier-search.js";
import { NewtonSystem } from "./newton-system.js";
import { Residuals } from "./residuals.js";
import { Watchdog } from "./watchdog.js";

/** A linear system with a larger relative residual is treated as singular. */
const USABLE_RESIDUAL = 1e-5;
/** κ_F. */
const ERROR_REDUCTION = 0.999;
/** A quadratic program that needs a larger δ_w is not convex. */
const CONVEX_SHIFT = 1e-4;
/** So many steps in a row, each shorter than this and leaving the violation as it was, are a crawl. */
const CRAWL = { steps: 5, length: 0.003 };
const NO_STEP: Step = { length: 0, trials: [], kind: "failed" };

type DirectionKind = "newton" | "predictor-corrector";

const reach = ({ primalReach, dualReach }: Direction): number => Math.min(1, primalReach, dualReach);

/** Steps of Algorithm A, on the problem itself or on its restoration problem. */
export class BarrierSolver {
  readonly residuals: Residuals;
  readonly search: BarrierSearch;
  private readonly newton: NewtonSystem;
  private readonly direction: Direction;
  private predictor?: Direction;
  private knownHessian?: SymmetricMatrix;
  private last?: Step;
  private isConvex = true;
  private crawlingSteps = 0;
  private readonly watchdog: Watchdog;

  constructor(
    public iterate: Iterate,
    readonly mu: BarrierParameter,
    readonly system: KktSystem,
    private readonly curvature: Curvature,
    /** The objective is at most quadratic and the constraints are linear. */
    private readonly isQuadraticProgram = false,
  ) {
    const { form, violation } = iterate.primal;
    this.residuals = new Residuals(form);
    this.newton = new NewtonSystem(form, system, this.residuals);
    this.search = new BarrierSearch(this.newton, violation, !curvature.isExact);
    this.watchdog = new Watchdog(this.search);
    this.direction = allocateDirection(form);
    this.residuals.measure(iterate);
  }

  get shifts(): Shifts {
    return this.newton.shifts;
  }

  /** Departure: α_min lets such steps go on for a long time before it calls for restoration. */
  get isCrawling(): boolean {
    return this.crawlingSteps >= CRAWL.steps && !this.watchdog.isWatching;
  }

  get exactHessian(): SymmetricMatrix | undefined {
    return this.curvature.isExact ? this.hessian : undefined;
  }

  private get hessian(): SymmetricMatrix {
    const { primal, multipliers } = this.iterate;
    this.knownHessian ??= this.curvature.at(primal.point, multipliers, primal.form.substitute ? 0 : 1);
    return this.knownHessian;
  }

  /** The iterate and the step to it, for the driver. */
  report(phase: string): Iteration {
    const { iterate, last } = this;
    return {
      point: iterate.primal.point,
      multipliers: iterate.multipliers,
      error: this.residuals.error(0),
      details: { mu: this.mu.value, shift: this.shifts.primal, length: last?.length, step: last?.kind, phase },
      trials: last?.trials,
      filter: this.search.rules.filter.entries,
    };
  }

  moveTo(iterate: Iterate): void {
    this.iterate = iterate;
    if (!(this.isQuadraticProgram && this.curvature.isExact)) this.knownHessian = undefined;
    this.residuals.measure(iterate);
  }

  /** Goes on from an iterate that was found by other means. */
  resumeAt(iterate: Iterate): void {
    this.last = undefined;
    this.crawlingSteps = 0;
    this.watchdog.forget();
    this.moveTo(iterate);
  }

  /** Takes one step, with δ_w at least `leastShift`. False if there is none to take. */
  advance(leastShift = 0): boolean {
    const { mu, iterate } = this;
    const before = mu.value;
    const isStuck = this.last?.kind === "tiny" || this.last?.kind === "failed";
    if (!this.watchdog.isWatching) mu.update(this.residuals, isStuck);
    const kind = this.findDirection(leastShift);
    // The entries of the filter belong to one barrier function.
    if (mu.value !== before && iterate.duals.length > 0) this.search.rules.filter.clear();
    this.last = kind ? this.takeStep(kind) : NO_STEP;
    const { next, length } = this.last;
    if (!next) return false;
    const crawls = length < CRAWL.length && next.primal.violation > 0.99 * iterate.primal.violation;
    this.crawlingSteps = crawls ? this.crawlingSteps + 1 : 0;
    this.moveTo(next);
    return true;
  }

  /** Fills in `direction`, shifting the matrix further if it is too nearly singular to solve with. */
  private findDirection(leastShift: number): DirectionKind | undefined {
    for (let shift = leastShift, attempt = 0; attempt < 4; attempt++) {
      if (!this.newton.factor(this.iterate, this.hessian, this.mu.value, shift)) break;
      if (this.shifts.primal > CONVEX_SHIFT) this.isConvex = false;
      const kind = this.solveForDirection();
      if (kind) return kind;
      shift = Math.max(1e-8, 100 * this.shifts.primal);
    }
    return undefined;
  }

  private solveForDirection(): DirectionKind | undefined {
    const { iterate, newton, mu, direction } = this;
    if (mu.isFree && !this.watchdog.isWatching) {
      this.predictor ??= allocateDirection(iterate.primal.form);
      const { predictor } = this;
      newton.solve(iterate, { mu: 0, isProbe: true }, predictor);
      mu.probe(iterate, this.residuals, predictor);
      // Only in a quadratic program are the products gap·z the one thing that the predictor gets wrong.
      if (this.isQuadraticProgram && newton.solve(iterate, { mu: mu.value, predictor }, direction) <= USABLE_RESIDUAL) {
        if (reach(direction) >= reach(predictor) / 2) return "predictor-corrector";
      }
    }
    return newton.solve(iterate, { mu: mu.value }, direction) <= USABLE_RESIDUAL ? "newton" : undefined;
  }

  private origin(): Origin {
    const { iterate } = this;
    const mu = this.mu.value;
    return {
      violation: iterate.primal.violation,
      objective: iterate.primal.barrierObjective(mu),
      slope: this.residuals.slope(iterate, this.direction.values, mu),
    };
  }

  private takeStep(kind: DirectionKind): Step {
    const { iterate, direction, search } = this;
    const mu = this.mu.value;
    if (kind === "predictor-corrector") {
      const leap = search.leap(iterate, direction, mu);
      if (leap.next && (this.isConvex || !search.rules.rejection(this.origin(), leap.trials[0], leap.length)))
        return leap;
      // A corrected direction need not lead downhill, so it is not searched along.
      this.newton.solve(iterate, { mu }, direction);
    }
    const step = this.watchdog.step(iterate, direction, this.origin(), mu);
    return step.next ? step : this.reduceError(step);
  }

  /** §3.3: where the filter accepts nothing, the full step is still taken if it reduces the primal-dual error. */
  private reduceError(failure: Step): Step {
    const { iterate, residuals } = this;
    const mu = this.mu.value;
    const step = this.search.leap(iterate, this.direction, mu);
    if (!step.next) return failure;
    const before = residuals.error(mu);
    residuals.measure(step.next);
    if (residuals.error(mu) <= ERROR_REDUCTION * before)
      return { ...step, trials: [...failure.trials, ...step.trials] };
    residuals.measure(iterate);
    return failure;
  }
}
