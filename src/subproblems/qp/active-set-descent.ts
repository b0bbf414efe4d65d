import { normInfinity } from "../../linalg/vector.js";
import { BreakpointSearch } from "./breakpoint-search.js";
import type { Iterate } from "./iterate.js";
import { Pricing } from "./pricing.js";
import { Direction, type Subspace } from "./subspace.js";

export type Outcome = "optimal" | "unbounded" | "failed" | "interrupted";

/** Residuals below this, relative to their terms, cannot be improved by refinement. */
const ROUNDING = 2e-15;

/** The primal active-set iteration: minimizes an iterate's goal without violating any constraint of infinite weight. */
export class Descent {
  pivots = 0;
  /** The search is interrupted when `pivots` passes this, or looks sure to. */
  pivotLimit = Infinity;
  readonly pricing: Pricing;
  /** Whether the latest solution is known to be the only one nearby. */
  isolated = true;
  private readonly line: BreakpointSearch;
  private readonly direction: Direction;
  private readonly residual: Float64Array;
  /** Constraints whose release led nowhere, so that their multipliers' signs were rounding error. */
  private readonly futile: Uint8Array;
  private readonly savedHeld: Int8Array;
  private readonly savedMultipliers: Float64Array;
  /** Whether x minimizes the goal over the convex part of the subspace. */
  private atMinimum = false;
  private lastReleased = -1;
  /** Counts the steps that lowered the goal by more than rounding. */
  private progress = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly subspace: Subspace,
    private readonly checkpoint: () => void,
  ) {
    const { variables, constraints } = iterate.program;
    this.pricing = new Pricing(iterate);
    this.line = new BreakpointSearch(iterate);
    this.direction = new Direction(variables);
    this.residual = new Float64Array(constraints);
    this.futile = new Uint8Array(constraints);
    this.savedHeld = new Int8Array(constraints);
    this.savedMultipliers = new Float64Array(constraints);
  }

  /** Moves onto the held constraints, unless they are met to rounding. Returns whether it moved. */
  restoreHeld(): boolean {
    const { iterate, residual } = this;
    const { held, activity, tolerance } = iterate;
    let largest = 0;
    let isSlight = true;
    for (let k = 0; k < held.length; k++) {
      residual[k] = held[k] === 0 ? 0 : iterate.target(k) - activity[k];
      if (Math.abs(residual[k]) > 0.01 * tolerance[k]) largest = Math.max(largest, Math.abs(residual[k]));
      if (Math.abs(residual[k]) > 1e3 * tolerance[k]) isSlight = false;
    }
    if (largest === 0) return false;
    const { vector } = this.direction;
    this.subspace.correction(residual, vector);
    // Nearly dependent constraints magnify a slight residual into a step that may do more harm elsewhere than good.
    const isRisky = isSlight && normInfinity(vector) > 10 * largest && iterate.isConsistent();
    iterate.move(1, vector);
    if (!isRisky || iterate.isConsistent()) return true;
    iterate.move(-1, vector);
    return false;
  }

  /** Jumps to the minimum over the held constraints, heedless of the others. Returns whether it moved. */
  jumpToMinimum(): boolean {
    this.iterate.measureGradient();
    if (!this.subspace.newtonDirection(this.direction)) return false;
    this.iterate.move(1, this.direction.vector);
    return true;
  }

  /** Finds a local minimum and its multipliers. The factors may be stale afterwards if the goal is nonconvex. */
  minimize(): Outcome {
    const { iterate, subspace, direction, pricing } = this;
    const { held, multipliers } = iterate;
    const patience = 200 + 5 * held.length;
    this.line.reset();
    this.futile.fill(0);
    this.line.crowd = pricing.candidates = 0;
    this.atMinimum = false;
    this.lastReleased = -1;
    iterate.leniency = 1;
    iterate.measureGradient();
    const allowance = 10 + this.pivotLimit - this.pivots;
    let refinements = 0;
    let exploredAt = -1;
    for (let iteration = 1; iteration < 10 * patience; iteration++) {
      if (iteration % 16 === 0 || held.length > 500) this.checkpoint();
      if (iteration % patience === 0) iterate.leniency *= 10;
      if (!(iterate.reach < Infinity)) return "failed";
      const foreseen = iteration > 3 ? Math.max(this.line.crowd, pricing.candidates) / 4 : 0;
      if (this.pivots + foreseen > this.pivotLimit || iteration > 3 * allowance) return "interrupted";

      if (!this.atMinimum && subspace.newtonDirection(direction)) {
        this.follow(true);
        continue;
      }
      this.atMinimum = true;
      const kind = subspace.descentDirection(direction);
      if (kind !== "none") {
        if (this.follow(kind === "newton")) continue;
        if (this.isUnbounded()) return "unbounded";
      }

      subspace.rowMultipliers();
      pricing.measure();
      const leaving = pricing.choose(this.futile);
      if (leaving >= 0) {
        this.release(leaving);
        this.pivots++;
        refinements = Math.min(refinements, 1);
        continue;
      }
      if (refinements < 2) iterate.forgetDetour();
      if (refinements < 2 && (this.restoreHeld() || pricing.residual > ROUNDING)) {
        refinements++;
        iterate.measureGradient();
        this.atMinimum = false;
        continue;
      }

      if (!(pricing.overallResidual < 1e-7)) return "failed";

      let weak = false;
      for (let k = 0; k < held.length && !weak; k++) weak = held[k] !== 0 && pricing.isWeak(k);
      this.isolated = !weak && subspace.strictlyConvex;
      if (this.isolated || iterate.goal !== "objective" || iterate.program.surelyConvex) return "optimal";

      // Negative curvature may hide behind constraints with zero multipliers. Each point gets one look behind them.
      this.savedHeld.set(held);
      this.savedMultipliers.set(multipliers);
      if (weak && exploredAt !== this.progress) {
        exploredAt = this.progress;
        this.releaseWeak();
      }
      if (!subspace.negativeCurvature(direction)) {
        held.set(this.savedHeld);
        multipliers.set(this.savedMultipliers);
        for (let k = 0; k < held.length; k++) if (held[k] !== 0) iterate.side[k] = 0;
        return "optimal";
      }
      for (let k = 0; k < held.length; k++) if (held[k] !== this.savedHeld[k]) this.pivots++;
      this.chooseSign();
      if (!this.follow(false)) return "unbounded";
      refinements = 0;
    }
    return "failed";
  }

  /** Steps to the first minimum along the direction and holds the constraint met there. False if there is none. */
  private follow(isNewton: boolean): boolean {
    const { iterate, line, direction } = this;
    for (line.search(direction); line.blocker >= 0; line.search(direction)) {
      if (this.subspace.hold(line.blocker, line.blockerSide)) break;
      line.ignored[line.blocker] = 1;
    }
    if (!(line.step < Infinity)) return false;
    if (line.blocker >= 0) this.pivots++;
    if (line.step > 0 && this.lowersGoal(line.step)) {
      this.progress++;
      this.futile.fill(0);
    } else if (line.blocker >= 0 && line.blocker === this.lastReleased) {
      this.futile[line.blocker] = 1;
    }
    this.lastReleased = -1;
    line.advance(direction);
    iterate.measureGradient();
    this.atMinimum = isNewton && line.blocker < 0 && line.passed === 0;
    return true;
  }

  private lowersGoal(step: number): boolean {
    const { vector, slope, curvature } = this.direction;
    const { held, gradientMagnitude } = this.iterate;
    // Multipliers were judged against the whole gradient, so a gain is too, even where the direction is zero.
    let largest = 0;
    for (let j = 0; j < vector.length; j++) if (held[j] === 0) largest = Math.max(largest, gradientMagnitude[j]);
    return -slope - 0.5 * step * curvature > 1e-12 * this.iterate.leniency * largest * normInfinity(vector);
  }

  /** An endless ray proves unboundedness only if its descent is well clear of rounding. */
  private isUnbounded(): boolean {
    const { vector, slope, curvature } = this.direction;
    return this.iterate.goal === "objective" && (curvature < 0 || -slope > 1e3 * this.iterate.slopeNoise(vector));
  }

  private release(constraint: number): void {
    const sign = this.pricing.bestSign(constraint);
    const violates = this.pricing.violates(constraint, sign);
    this.subspace.release(constraint);
    this.line.ignored.fill(0);
    this.lastReleased = constraint;
    if (!violates) return;
    this.iterate.side[constraint] = sign;
    this.iterate.measureGradient();
  }

  private releaseWeak(): void {
    const { iterate, pricing } = this;
    const weak: number[] = [];
    for (let k = 0; k < iterate.held.length; k++) {
      if (iterate.held[k] === 0 || !pricing.isWeak(k)) continue;
      const sign = pricing.bestSign(k);
      if (pricing.violates(k, sign)) iterate.side[k] = sign;
      weak.push(k);
    }
    iterate.measureGradient();
    this.line.ignored.fill(0);
    if (weak.length < 8) {
      for (const constraint of weak) this.subspace.release(constraint);
    } else {
      for (const constraint of weak) iterate.held[constraint] = 0;
      this.subspace.factor();
    }
  }

  /** At a stationary point both ways along negative curvature lead down, so take the one that goes further. */
  private chooseSign(): void {
    const { line, direction } = this;
    direction.slope = 0;
    line.search(direction);
    const forward = line.step;
    direction.reverse();
    line.search(direction);
    if (line.step <= forward) direction.reverse();
  }
}
