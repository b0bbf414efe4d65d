import type { Origin } from "../../globalization/line-search/line-search-filter.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import type { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import type { Iteration } from "../method.js";
import type { BarrierParameter } from "./barrier-parameter.js";
import { BarrierSearch, type Step } from "./barrier-search.js";
import { allocateDirection, type Direction, type Iterate } from "./iterate.js";
import { NewtonSystem } from "./newton-system.js";
import { Residuals } from "./residuals.js";
import { Watchdog } from "./watchdog.js";

/** A linear system with a larger relative residual is treated as singular. */
const USABLE_RESIDUAL = 1e-5;
/** κ_F. */
const ERROR_REDUCTION = 0.999;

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
    this.search = new BarrierSearch(this.newton, violation);
    this.watchdog = new Watchdog(this.search);
    this.direction = allocateDirection(form);
    this.residuals.measure(iterate);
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
      details: { mu: this.mu.value, shift: this.newton.shifts.primal, length: last?.length, step: last?.kind, phase },
      trials: last?.trials,
      filter: this.search.rules.filter.entries,
    };
  }

  moveTo(iterate: Iterate): void {
    this.iterate = iterate;
    if (!(this.isQuadraticProgram && this.curvature.isExact)) this.knownHessian = undefined;
    this.residuals.measure(iterate);
  }

  /** Takes one step. False if there is none to take. */
  advance(): boolean {
    const { mu } = this;
    const before = mu.value;
    if (!this.watchdog.isWatching)
      mu.update(this.residuals, this.last?.kind === "tiny" || this.last?.kind === "failed");
    const isCorrected = this.findDirection();
    if (mu.value !== before && this.iterate.duals.length > 0) this.search.rules.filter.clear();
    this.last = isCorrected === undefined ? { length: 0, trials: [], kind: "failed" } : this.takeStep(isCorrected);
    if (this.last.next) this.moveTo(this.last.next);
    return this.last.next !== undefined;
  }

  private findDirection(): boolean | undefined {
    const { iterate, newton, mu, direction } = this;
    for (let leastShift = 0, attempt = 0; attempt < 4; attempt++) {
      if (!newton.factor(iterate, this.hessian, mu.value, leastShift)) break;
      if (newton.shifts.primal > 1e-4) this.isConvex = false;
      let predictor: Direction | undefined;
      if (mu.isFree && !this.watchdog.isWatching) {
        this.predictor ??= allocateDirection(iterate.primal.form);
        newton.solve(iterate, { mu: 0, isProbe: true }, this.predictor);
        mu.probe(iterate, this.residuals, this.predictor);
        if (this.isQuadraticProgram && this.isConvex) predictor = this.predictor;
      }
      if (newton.solve(iterate, { mu: mu.value, predictor }, direction) <= USABLE_RESIDUAL) {
        if (
          predictor &&
          Math.min(1, direction.primalReach, direction.dualReach) <
            0.5 * Math.min(1, predictor.primalReach, predictor.dualReach)
        ) {
          newton.solve(iterate, { mu: mu.value }, direction);
          return false;
        }
        return predictor !== undefined;
      }
      leastShift = Math.max(1e-8, 100 * newton.shifts.primal);
    }
    return undefined;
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

  private takeStep(isCorrected: boolean): Step {
    const { iterate, direction, search } = this;
    const mu = this.mu.value;
    if (isCorrected) return search.leap(iterate, direction, mu);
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
