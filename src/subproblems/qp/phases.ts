import { clamp } from "../../linalg/vector.js";
import { Descent, type Outcome } from "./active-set-descent.js";
import { InteriorGuess } from "./interior-guess.js";
import type { Iterate } from "./iterate.js";
import type { KktMatrix } from "./kkt-matrix.js";
import { guessByProjection } from "./projected-guess.js";
import type { ActiveSet, QpSolution } from "./quadratic-program.js";
import type { Subspace } from "./subspace.js";

/** How often a solution that rounding has pushed outside its constraints is repaired. */
const ROUNDS = 4;
/** With sparse factors, about this many pivots cost as much as an interior-point guess. */
const PIVOTS_BEFORE_BLOCK_STEP = 20;

type Status = Outcome | "infeasible";

/** The stages of one solve: a start from a guess, feasibility, and optimality. */
export class Phases {
  readonly descent: Descent;
  private readonly saved: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    readonly subspace: Subspace,
    private readonly checkpoint: () => void,
  ) {
    this.descent = new Descent(iterate, subspace, checkpoint);
    this.saved = new Float64Array(iterate.x.length);
  }

  /** Holds the equalities and whatever makes sense in the guess, at the point of the box nearest to 0. */
  guess(warmStart: ActiveSet | undefined): void {
    const { x, held, program } = this.iterate;
    const { lower, upper, penalty, variables } = program;
    for (let k = 0; k < held.length; k++) {
      const wish = warmStart ? warmStart[k] : 0;
      if (lower[k] === upper[k] && (penalty[k] === Infinity || (!warmStart && penalty[k] > 0))) held[k] = -1;
      else held[k] = wish < 0 && lower[k] > -Infinity ? -1 : wish > 0 && upper[k] < Infinity ? 1 : 0;
    }
    for (let j = 0; j < variables; j++) x[j] = held[j] === 0 ? clamp(0, lower[j], upper[j]) : this.iterate.target(j);
  }

  /** Solves from the iterate's point and held constraints, which need not agree with each other. */
  solve(): QpSolution["status"] {
    const { descent, subspace } = this;
    descent.pivotLimit = subspace.kkt ? descent.pivots + PIVOTS_BEFORE_BLOCK_STEP : Infinity;
    this.start();
    let status = subspace.kkt && this.countViolated() > PIVOTS_BEFORE_BLOCK_STEP ? "interrupted" : this.finish();
    descent.pivotLimit = Infinity;
    if (status === "interrupted" && subspace.kkt) status = this.solveByBlockStep(subspace.kkt);
    return status === "interrupted" ? "failed" : status;
  }

  /** Descends from x = 0, which must be feasible, keeping only the held constraints that are active there. */
  solveFromOrigin(): QpSolution["status"] {
    const { iterate } = this;
    iterate.x.fill(0);
    for (let k = 0; k < iterate.held.length; k++) if (iterate.target(k) !== 0) iterate.held[k] = 0;
    this.start();
    const status = this.finish();
    return status === "interrupted" ? "failed" : status;
  }

  private finish(): Status {
    const { iterate, descent, subspace } = this;
    for (let round = 1; ; round++) {
      if (iterate.infeasibility() !== 0) {
        const status = this.becomeFeasible();
        if (status !== "optimal") return status;
        iterate.aimAtObjective();
        subspace.changeGoal();
      }
      const status = descent.minimize();
      if (status !== "optimal" || iterate.isConsistent()) return status;
      if (round === ROUNDS) return iterate.isConsistent(1e5, 1e-12) ? status : "failed";
      this.start();
    }
  }

  /** Replaces the held constraints wholesale by an interior-point guess, and pivots from there. */
  private solveByBlockStep(kkt: KktMatrix): Status {
    const { iterate, descent } = this;
    const { program } = iterate;
    const guess = (): boolean => {
      const before = iterate.held.slice();
      const projects = program.matrix.rows === 0 && !program.surelyConvex && !this.subspace.strictlyConvex;
      if (projects) guessByProjection(iterate, this.subspace);
      const converged = projects || new InteriorGuess(iterate, kkt, this.checkpoint).run();
      for (let k = 0; k < before.length; k++) if (Math.abs(before[k]) !== Math.abs(iterate.held[k])) descent.pivots++;
      iterate.reach = 0;
      return converged;
    };
    iterate.aimAtObjective();
    if (!guess()) {
      this.aimAtLeastViolation();
      guess();
      this.subspace.factor();
      iterate.measureConstraints();
      descent.restoreHeld();
      const status = this.minimizeViolation();
      if (status !== "optimal") return "failed";
      if (!this.isNearlyFeasible()) return "infeasible";
    }
    this.start();
    return this.finish();
  }

  private countViolated(): number {
    const { iterate } = this;
    let count = 0;
    for (let k = 0; k < iterate.held.length; k++) {
      if (iterate.program.penalty[k] === Infinity && iterate.held[k] === 0 && iterate.position(k) !== 0) count++;
    }
    return count;
  }

  private aimAtLeastViolation(): void {
    const { iterate } = this;
    const { variables, penalty, rowScale } = iterate.program;
    iterate.goal = "violation";
    iterate.ratchet = false;
    for (let k = 0; k < penalty.length; k++) {
      iterate.weight[k] = k < variables ? Infinity : penalty[k] === Infinity ? 1 / rowScale[k - variables] : 0;
    }
  }

  /** Goes to a point on the held constraints, a feasible one if that is easy. */
  private start(): void {
    const { iterate, descent, saved } = this;
    iterate.goal = "objective";
    iterate.reach = 0;
    iterate.leniency = 1;
    this.subspace.factor();
    iterate.measureConstraints();
    saved.set(iterate.x);
    const scale = Math.max(iterate.reach, this.largestHeldResidual());
    if (descent.restoreHeld()) descent.restoreHeld();
    if (this.isWild(scale)) {
      iterate.x.set(saved);
      this.releaseRowsOffTarget();
    }
    iterate.aimAtObjective();
    const infeasibility = iterate.infeasibility();
    if (infeasibility === 0) return;

    // When the guess is right its minimum is feasible, though its nearest point need not be.
    saved.set(iterate.x);
    const { reach } = iterate;
    if (!descent.jumpToMinimum()) return;
    const isNear = iterate.reach < 1e3 * Math.max(reach, infeasibility);
    if (!(isNear ? iterate.infeasibility() < infeasibility : iterate.infeasibility(0) === 0)) {
      iterate.x.set(saved);
      iterate.reach = reach;
      iterate.measureConstraints();
    }
    iterate.aimAtObjective();
  }

  private largestHeldResidual(): number {
    const { iterate } = this;
    let largest = 0;
    for (let k = 0; k < iterate.held.length; k++) {
      if (iterate.held[k] !== 0) largest = Math.max(largest, Math.abs(iterate.activity[k] - iterate.target(k)));
    }
    return largest;
  }

  /** Whether nearly dependent rows have thrown x so far out of its bounds that the way back would lose its digits. */
  private isWild(scale: number): boolean {
    const { iterate } = this;
    const { variables, lower, upper } = iterate.program;
    if (iterate.reach <= 1e3 * scale) return false;
    let width = 0;
    let excess = 0;
    for (let j = 0; j < variables; j++) {
      if (upper[j] - lower[j] < Infinity) width = Math.max(width, upper[j] - lower[j]);
      excess = Math.max(excess, iterate.violation(j));
    }
    return !(excess <= Math.max(1e3 * width, width > 0 ? 0 : 1e8 * scale));
  }

  /** Keeps only the rows that x, which has been moved by force, still lies on. */
  private releaseRowsOffTarget(): void {
    const { iterate } = this;
    const { held, activity, tolerance } = iterate;
    iterate.reach = 0;
    iterate.measureConstraints();
    for (let k = iterate.x.length; k < held.length; k++) {
      if (!(Math.abs(activity[k] - iterate.target(k)) <= tolerance[k])) held[k] = 0;
    }
    this.subspace.factor();
  }

  /**
   * Minimizes the violation of the violated constraints, bounds included, while those that are met stay met. That keeps
   * what is right in the guess, and by convexity it ends above zero only if there is no feasible point.
   */
  private becomeFeasible(): Status {
    const { iterate, descent } = this;
    const { held, side, weight, program } = iterate;
    iterate.goal = "violation";
    iterate.ratchet = true;
    for (let k = 0; k < held.length; k++) {
      const mustHold = program.penalty[k] === Infinity;
      side[k] = mustHold && held[k] === 0 ? iterate.position(k) : 0;
      weight[k] = side[k] !== 0 ? 1 : mustHold ? Infinity : 0;
    }
    this.subspace.changeGoal();
    if (descent.minimize() === "interrupted") return "interrupted";
    if (!this.isNearlyFeasible()) {
      const status = this.minimizeViolation();
      if (status !== "optimal") return status;
      if (!this.isNearlyFeasible()) return "infeasible";
    }
    // What is left is rounding in the data of dependent constraints, so the bounds give way.
    for (let k = 0; k < held.length; k++) {
      if (held[k] !== 0 || program.penalty[k] < Infinity || iterate.position(k) === 0) continue;
      const isEquality = program.lower[k] === program.upper[k];
      if (isEquality || iterate.activity[k] < program.lower[k]) program.lower[k] = iterate.activity[k];
      if (isEquality || iterate.activity[k] > program.upper[k]) program.upper[k] = iterate.activity[k];
    }
    return "optimal";
  }

  private isNearlyFeasible(): boolean {
    const { iterate } = this;
    const { penalty, constraints } = iterate.program;
    for (let k = 0; k < constraints; k++) {
      if (penalty[k] === Infinity && !(iterate.violation(k) <= 1e3 * iterate.tolerance[k] + 1e-12)) return false;
    }
    return true;
  }

  /** Minimizes the unscaled ℓ1 violation of the rows that must hold, within the bounds. */
  private minimizeViolation(round = 1): Outcome {
    const { iterate } = this;
    const { x, held, side, weight, program } = iterate;
    const { variables, lower, upper } = program;
    let clipped = false;
    for (let j = 0; j < variables; j++) {
      if (held[j] === 0 && iterate.position(j) !== 0) {
        held[j] = iterate.position(j);
        x[j] = clamp(x[j], lower[j], upper[j]);
        clipped = true;
      }
      side[j] = 0;
    }
    this.aimAtLeastViolation();
    if (clipped) this.releaseRowsOffTarget();
    for (let k = variables; k < held.length; k++) {
      side[k] = held[k] === 0 && weight[k] > 0 ? iterate.position(k) : 0;
    }
    const status = this.descent.minimize();
    if (status !== "optimal" || iterate.isConsistent()) return status;
    return round < ROUNDS ? this.minimizeViolation(round + 1) : iterate.isConsistent(1e5, 1e-12) ? status : "failed";
  }
}
