import type { Measures } from "../../globalization/filter/filter.js";
import { LineSearchFilter, standardFilterConstants } from "../../globalization/filter/line-search-filter.js";
import { interpolatedLength, type Origin } from "../../globalization/line-search/armijo.js";
import { backtrack, type JudgedTrial } from "../../globalization/line-search/filter-backtrack.js";
import { allFinite, combine } from "../../linalg/vector.js";
import {
  advanced,
  allocateDirection,
  type Direction,
  type Iterate,
  type Primal,
  stepToBoundary,
} from "./barrier-iterate.js";
import type { NewtonSystem } from "./newton-system.js";

/** p_max. */
const MOST_CORRECTIONS = 4;
/** κ_soc. */
const CORRECTION_PROGRESS = 0.99;
/** Searches in a row that the filter must block before it is emptied, and how often that may happen. */
const RESET_TRIGGER = 5;
const MOST_RESETS = 5;
/** A step this small beside every variable is lost in rounding (§3.9). */
const TINY_STEP = 10 * Number.EPSILON;

/** Where a step led. */
export interface Step {
  /** Absent if no acceptable point was found. */
  readonly next?: Iterate;
  readonly length: number;
  readonly trials: readonly JudgedTrial[];
  readonly kind: "full" | "shortened" | "corrected" | "tiny" | "unchecked" | "undone" | "failed";
}

interface Candidate extends Measures {
  readonly primal: Primal;
  readonly direction: Direction;
  readonly length: number;
}

/** The filter line search on one barrier problem after another. */
export class BarrierSearch {
  readonly rules: LineSearchFilter;
  private corrected?: Direction;
  /** Searches in a row whose last rejection was due to the filter alone. */
  private blockedSearches = 0;
  private resets = 0;

  constructor(
    private readonly newton: NewtonSystem,
    startViolation: number,
    /** Whether to shorten by interpolation, which suits steps that may be far too long, or else by halving. */
    private readonly interpolates: boolean,
  ) {
    this.rules = new LineSearchFilter(standardFilterConstants(startViolation));
  }

  search(from: Iterate, direction: Direction, origin: Origin, mu: number): Step {
    const size = relativeSize(direction.values, from.primal.values);
    if (size < TINY_STEP) return { ...this.leap(from, direction, mu), kind: "tiny" };
    const longest = stepToBoundary(direction.primalReach, mu);
    const { accepted, length, trials } = backtrack(this.rules, origin, {
      longest,
      shortest: Math.max(Number.EPSILON / size, 1e-30),
      at: (trialLength) => this.candidate(from, direction, trialLength, mu, origin),
      corrections: (rejected) => this.corrections(from, rejected, mu, origin),
      shorten: (trialLength, rejected, rejection) =>
        this.interpolates && rejection === "Armijo"
          ? interpolatedLength(origin, trialLength, rejected.objective)
          : trialLength / 2,
    });
    if (!accepted) return { length, trials, kind: "failed" };
    this.watchFilter(trials);
    const kind = accepted.direction !== direction ? "corrected" : length < longest ? "shortened" : "full";
    const next = advanced(from, accepted.primal, accepted.direction, accepted.length, mu);
    return { next, length: accepted.length, trials, kind };
  }

  /** The longest step, with no test except that the functions are defined there. */
  leap(from: Iterate, direction: Direction, mu: number): Step {
    const length = stepToBoundary(direction.primalReach, mu);
    const { primal, violation, objective } = this.candidate(from, direction, length, mu);
    if (!(Number.isFinite(objective) && hasDerivatives(primal))) return { length, trials: [], kind: "failed" };
    const next = advanced(from, primal, direction, length, mu);
    return { next, length, trials: [{ violation, objective }], kind: "unchecked" };
  }

  private candidate(from: Iterate, direction: Direction, length: number, mu: number, origin?: Origin): Candidate {
    const primal = from.primal.moved(direction.values, length);
    const { violation } = primal;
    const objective = violation <= this.rules.constants.largestViolation ? primal.barrierObjective(mu) : Number.NaN;
    const candidate = { primal, direction, length, violation, objective };
    // A point that would be accepted is of no use without derivatives.
    const isUsable = !origin || this.rules.rejection(origin, candidate, length) || hasDerivatives(primal);
    return isUsable ? candidate : { ...candidate, objective: Number.NaN };
  }

  /** §2.4: steps that also remove the violation which the constraints' curvature added to the last trial. */
  private *corrections(from: Iterate, first: Candidate, mu: number, origin: Origin): Generator<Candidate> {
    if (!(first.violation >= origin.violation && first.violation > 0 && first.violation < Infinity)) return;
    this.corrected ??= allocateDirection(from.primal.form);
    let residual = from.primal.residual;
    for (let count = 0, last = first; count < MOST_CORRECTIONS; count++) {
      residual = combine(last.primal.residual, last.length, residual); // (27)
      if (!(this.newton.solve(from, { mu, residual }, this.corrected) < Infinity)) return;
      const next = this.candidate(from, this.corrected, stepToBoundary(this.corrected.primalReach, mu), mu, origin);
      yield next;
      if (!(next.violation <= CORRECTION_PROGRESS * last.violation)) return;
      last = next;
    }
  }

  /** §3.2, case I: old entries that keep blocking the way are dropped, a limited number of times. */
  private watchFilter(trials: readonly JudgedTrial[]): void {
    this.blockedSearches = trials.at(-2)?.rejection === "filter" ? this.blockedSearches + 1 : 0;
    if (this.blockedSearches < RESET_TRIGGER || this.resets >= MOST_RESETS) return;
    this.rules.filter.clear();
    this.blockedSearches = 0;
    this.resets++;
  }
}

function hasDerivatives({ form, point }: Primal): boolean {
  return form.substitute ? allFinite(point.jacobian.values) : point.isDifferentiable;
}

/** The largest change of a variable as a share of its value. */
function relativeSize(direction: Float64Array, values: Float64Array): number {
  let largest = 0;
  for (let j = 0; j < values.length; j++) {
    const reference = Math.abs(values[j]) + 1e-6;
    if (Math.abs(direction[j]) > largest * reference) largest = Math.abs(direction[j]) / reference;
  }
  return largest;
}
