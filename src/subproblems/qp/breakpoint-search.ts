import { normInfinity } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import type { Iterate } from "./iterate.js";
import type { Direction } from "./subspace.js";

/** A constraint that changes more slowly than this, relative to the direction, is taken not to change. */
const RATE_NOISE = 1e-13;

/**
 * Finds the first local minimum of the piecewise-quadratic goal along a direction, passing as many kinks as pay.
 *
 * Ties at a step of zero are broken as by Wolfe, "A technique for resolving degeneracy in linear programming",
 * J. SIAM 11 (1963): each bound is imagined a random infinitesimal distance away. Every pivot then lowers the goal by
 * an infinitesimal amount, so no set of constraints returns, and x itself is never perturbed.
 */
export class BreakpointSearch {
  /** Infinity if nothing stops the descent. */
  step = 0;
  /** The constraint whose bound ends the step, or −1. */
  blocker = -1;
  blockerSide = 0;
  /** The number of kinks passed. */
  passed = 0;
  /** How many constraints a full step to the minimum would cross; 0 along a ray. */
  crowd = 0;
  /** Constraints found to depend on the held ones, which therefore cannot block. */
  readonly ignored: Uint8Array;
  private readonly rate: Float64Array;
  /** Per breakpoint, its step; or, where that is zero, −1/(its infinitesimal step), which sorts the same way. */
  private readonly key: Float64Array;
  /** A binary heap of breakpoints: 2k is constraint k's lower bound and 2k + 1 its upper. Passed ones collect behind. */
  private readonly heap: Int32Array;
  private count = 0;
  /** The infinitesimal part of each constraint's distance above its nearer bound. */
  private readonly offset: Float64Array;
  private perturbed = false;
  private random = new Random(1);

  constructor(private readonly iterate: Iterate) {
    const { constraints } = iterate.program;
    this.ignored = new Uint8Array(constraints);
    this.rate = new Float64Array(constraints);
    this.key = new Float64Array(2 * constraints);
    this.heap = new Int32Array(2 * constraints);
    this.offset = new Float64Array(constraints);
  }

  reset(): void {
    this.ignored.fill(0);
    this.perturbed = false;
    this.random = new Random(1);
  }

  /** Looks along the direction and changes nothing in the iterate. */
  search(direction: Direction): void {
    const { key, heap, rate } = this;
    const { weight, side, ratchet } = this.iterate;
    const { curvature } = direction;
    let { slope } = direction;
    this.collect(direction.vector, curvature > 0 ? -slope / curvature : Infinity);
    const flat = this.count > 0 && curvature === 0 ? this.iterate.slopeNoise(direction.vector) : 0;
    for (let i = (this.count >> 1) - 1; i >= 0; i--) this.siftDown(i, this.count);
    this.blocker = -1;
    for (this.passed = 0; this.passed < this.count; this.passed++) {
      const breakpoint = heap[0];
      const k = breakpoint >> 1;
      const bound = breakpoint & 1 ? 1 : -1;
      const step = Math.max(0, key[breakpoint]);
      if (curvature > 0 && slope + curvature * step > 0) break;
      slope += ratchet && side[k] !== bound ? Infinity : weight[k] * Math.abs(rate[k]);
      if (slope + curvature * step >= -flat) {
        this.blocker = k;
        this.blockerSide = bound;
        this.step = step;
        return;
      }
      const last = this.count - this.passed - 1;
      heap[0] = heap[last];
      heap[last] = breakpoint;
      this.siftDown(0, last);
    }
    this.step = curvature > 0 ? -slope / curvature : Infinity;
  }

  /** Takes the step found. The blocker must already be held. */
  advance(direction: Direction): void {
    const { iterate, blocker, rate, offset } = this;
    const { side, weight, ratchet } = iterate;
    for (let i = this.count - this.passed; i < this.count; i++) {
      const k = this.heap[i] >> 1;
      side[k] += Math.sign(rate[k]);
      if (ratchet) weight[k] = Infinity;
    }
    if (blocker >= 0) {
      side[blocker] = 0;
      if (ratchet) weight[blocker] = Infinity;
    }
    if (this.step > 0) {
      this.perturbed = false;
    } else if (blocker >= 0 && this.perturbed) {
      const infinitesimal = Math.max(0, -offset[blocker] / rate[blocker]);
      for (let k = 0; k < offset.length; k++) offset[k] += infinitesimal * rate[k];
      offset[blocker] = 0;
    }
    iterate.move(this.step, direction.vector);
  }

  /** Lists the breakpoints up to `limit` and up to the first that cannot be passed. */
  private collect(vector: Float64Array, limit: number): void {
    const { iterate, rate, key, heap, ignored } = this;
    const { program, held, side, weight, activity, tolerance } = iterate;
    const noise = RATE_NOISE * normInfinity(vector);
    let nearest = limit;
    let count = 0;
    this.crowd = 0;
    for (let k = 0; k < held.length; k++) {
      rate[k] = 0;
      if (held[k] !== 0 || ignored[k] !== 0 || weight[k] === 0) continue;
      const change = program.normalDot(k, vector);
      const speed = Math.abs(change);
      if (speed <= noise && (speed === 0 || speed <= noise * program.freeNorm(k, held))) continue;
      rate[k] = change;
      const sign = change > 0 ? 1 : -1;
      if (side[k] === sign) continue;
      // A violated constraint meets the bound it violates, and then the other one.
      for (let bound = side[k] === 0 ? sign : -sign; ; bound = sign) {
        const gap = sign * ((bound < 0 ? program.lower[k] : program.upper[k]) - activity[k]);
        const step = gap > tolerance[k] ? gap / speed : 0;
        if (step < limit && limit < Infinity && bound === sign) this.crowd++;
        if (step > nearest || step === Infinity) break;
        if (weight[k] === Infinity) nearest = step;
        if (step === 0 && !this.perturbed) this.perturb();
        const breakpoint = bound < 0 ? 2 * k : 2 * k + 1;
        key[breakpoint] = step > 0 ? step : -speed / Math.max(1e-200, -sign * this.offset[k]);
        heap[count++] = breakpoint;
        if (bound === sign) break;
      }
    }
    this.count = 0;
    for (let i = 0; i < count; i++) if (key[heap[i]] <= nearest) heap[this.count++] = heap[i];
  }

  private perturb(): void {
    const { program, held, side, activity } = this.iterate;
    const { lower, upper } = program;
    for (let k = 0; k < held.length; k++) {
      const inward = lower[k] === upper[k] ? 0 : activity[k] - lower[k] < upper[k] - activity[k] ? 1 : -1;
      this.offset[k] = held[k] !== 0 ? 0 : (side[k] || inward) * this.random.uniform(1, 2);
    }
    this.perturbed = true;
  }

  private siftDown(start: number, count: number): void {
    const { heap } = this;
    const item = heap[start];
    let parent = start;
    for (let child = 2 * parent + 1; child < count; child = 2 * parent + 1) {
      if (child + 1 < count && this.precedes(heap[child + 1], heap[child])) child++;
      if (!this.precedes(heap[child], item)) break;
      heap[parent] = heap[child];
      parent = child;
    }
    heap[parent] = item;
  }

  /** Of simultaneous breakpoints the fastest comes first, since it makes the best-conditioned pivot. */
  private precedes(first: number, second: number): boolean {
    const { key, rate } = this;
    if (key[first] !== key[second]) return key[first] < key[second];
    if (first >> 1 === second >> 1) return first < second === rate[first >> 1] > 0;
    return Math.abs(rate[first >> 1]) > Math.abs(rate[second >> 1]);
  }
}
