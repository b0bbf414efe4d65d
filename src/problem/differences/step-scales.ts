import { clamp } from "../../linalg/vector.js";

/** Where the variables may go, and how large they typically are. */
export interface Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly typical: Float64Array;
}

/** The steps, per unit of scale, at which truncation and rounding errors balance. */
const FORWARD_STEP = Math.sqrt(Number.EPSILON);
export const CENTRAL_STEP = Math.cbrt(Number.EPSILON);
const WIDEST_STEP = 1e-2;

/** A first guess at each variable's magnitude: that of a small start, or else 1, and never more than its range. */
export function typicalSizes(start: Float64Array, lower: Float64Array, upper: Float64Array): Float64Array {
  return start.map((value, j) => clamp(Math.min(Math.abs(value) || 1, upper[j] - lower[j]), 1e-100, 1));
}

/** The length that each variable's step is a share of: its magnitude, corrected by what the function has shown. */
export class StepScales {
  private centralStep = CENTRAL_STEP;
  private readonly floor: Float64Array;
  private readonly ceiling: Float64Array;

  constructor(private readonly domain: Domain) {
    this.floor = new Float64Array(domain.typical.length);
    this.ceiling = new Float64Array(domain.typical.length).fill(Infinity);
  }

  magnitude(j: number, value: number): number {
    return Math.max(Math.abs(value), this.domain.typical[j]);
  }

  scale(j: number, value: number): number {
    const magnitude = this.magnitude(j, value);
    const corrected = clamp(magnitude, this.floor[j], this.ceiling[j]);
    return clamp(corrected, 1e-4 * Math.abs(value), 100 * Math.max(1, magnitude));
  }

  /** Aims for a new scale, and says whether it is so far from the old that the difference should be taken again. */
  revise(j: number, value: number, wanted: number): boolean {
    const before = this.scale(j, value);
    const magnitude = this.magnitude(j, value);
    this.floor[j] = wanted > magnitude ? wanted : 0;
    this.ceiling[j] = wanted < magnitude ? wanted : Infinity;
    const ratio = this.scale(j, value) / before;
    return ratio > 15 || ratio < 1 / 15;
  }

  /** Whether some step has been cut far down for a sharp bend, which is also how noise looks. */
  hasShrunk(x: Float64Array): boolean {
    return x.some((value, j) => this.scale(j, value) < this.magnitude(j, value) / 100);
  }

  /** Widens central steps to suit values with this relative noise, and says whether that is a real change. */
  allowForNoise(noise: number): boolean {
    const step = Math.min(Math.cbrt(noise), WIDEST_STEP);
    if (step < 10 * this.centralStep) return false;
    this.centralStep = step;
    this.ceiling.fill(Infinity);
    return true;
  }

  /** A neighbour within the bounds. It goes up if it can, since logarithms and roots fail downwards. */
  forwardPoint(j: number, value: number): number {
    const { lower, upper } = this.domain;
    const step = FORWARD_STEP * this.scale(j, value);
    const isUpward = value + step <= upper[j] || upper[j] - value >= value - lower[j];
    return clamp(isUpward ? value + step : value - step, lower[j], upper[j]);
  }

  /** Two neighbours within the bounds: one on each side, or both on one if a bound or `side` (±1) demands it. */
  centralPoints(j: number, value: number, side: number): [number, number] {
    const { lower, upper } = this.domain;
    const step = this.centralStep * this.scale(j, value);
    const above = side < 0 ? 0 : upper[j] - value;
    const below = side > 0 ? 0 : value - lower[j];
    const twoSided = Math.min(step, above, below);
    const oneSided = Math.min(step, Math.max(above, below) / 2) * (above >= below ? 1 : -1);
    const [near, far] = twoSided >= Math.abs(oneSided) / 2 ? [twoSided, -twoSided] : [oneSided, 2 * oneSided];
    return [clamp(value + near, lower[j], upper[j]), clamp(value + far, lower[j], upper[j])];
  }
}
