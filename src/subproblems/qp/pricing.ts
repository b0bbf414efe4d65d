import { normInfinity } from "../../linalg/vector.js";
import type { Iterate } from "./iterate.js";

const MULTIPLIER_NOISE = 1e-13;

/** Completes the multipliers at a stationary point and judges their signs against their rounding errors. */
export class Pricing {
  /** The largest entry of the Lagrangian's gradient, relative to the terms that make it up. */
  residual = 0;
  /** What is left of first-order error, excluded multipliers included, against the largest terms of any entry. */
  overallResidual = 0;
  private largestTerms = 0;
  /** How many held constraints `choose` last found worth releasing. */
  candidates = 0;
  /** Per held constraint, the size of multiplier that rounding could explain. */
  private readonly noise: Float64Array;
  private readonly coupling: Float64Array;

  constructor(private readonly iterate: Iterate) {
    this.noise = new Float64Array(iterate.program.constraints);
    this.coupling = new Float64Array(iterate.program.variables);
  }

  /** Derives the bounds' multipliers from those of the held rows. */
  measure(): void {
    const { noise, coupling } = this;
    const { program, held, gradient, gradientMagnitude, multipliers, leniency } = this.iterate;
    const { rowStart, columnIndex, values } = program.matrix;
    const n = program.variables;
    for (let j = 0; j < n; j++) {
      multipliers[j] = gradient[j];
      noise[j] = gradientMagnitude[j];
      coupling[j] = 0;
    }
    for (let k = n; k < held.length; k++) {
      if (held[k] === 0) {
        multipliers[k] = 0;
        continue;
      }
      let freeNorm = 0;
      for (let at = rowStart[k - n], end = rowStart[k - n + 1]; at < end; at++) {
        const j = columnIndex[at];
        const size = Math.abs(values[at]);
        multipliers[j] -= multipliers[k] * values[at];
        noise[j] += Math.abs(multipliers[k]) * size;
        if (size > coupling[j]) coupling[j] = size;
        if (held[j] === 0 && size > freeNorm) freeNorm = size;
      }
      // However uncertain a multiplier is, one that matters to the held variables must not pass for zero.
      noise[k] = Math.min(1 / freeNorm, 1e4);
    }
    // Row multipliers are fitted to the free variables they touch, and inherit the largest error among those.
    let scale = 0;
    for (let j = 0; j < n; j++) if (held[j] === 0 && coupling[j] > 0) scale = Math.max(scale, noise[j]);
    const relative = MULTIPLIER_NOISE * leniency;
    this.residual = 0;
    let largestEntry = 0;
    // With g = 0 the gradient can vanish term by term, and then only the rounding in x gives it a scale.
    let largestTerms =
      1e-300 + (this.iterate.isCurved ? 1e-6 * this.iterate.reach * normInfinity(program.hessianColumnNorm) : 0);
    for (let j = 0; j < n; j++) {
      const magnitude = noise[j] + 0.1 * coupling[j] * scale;
      noise[j] = relative * magnitude;
      largestTerms = Math.max(largestTerms, magnitude);
      if (held[j] !== 0) continue;
      largestEntry = Math.max(largestEntry, Math.abs(multipliers[j]));
      if (magnitude > 0) this.residual = Math.max(this.residual, Math.abs(multipliers[j]) / magnitude);
      multipliers[j] = 0;
    }
    this.largestTerms = largestTerms;
    this.overallResidual = largestEntry / largestTerms;
    for (let k = n; k < held.length; k++) if (held[k] !== 0) noise[k] *= 0.1 * relative * scale;
  }

  /** How fast the goal falls when a held constraint moves up (+1) or down (−1) from its bound. */
  gain(constraint: number, sign: number): number {
    const { multipliers, weight } = this.iterate;
    return -sign * multipliers[constraint] - (this.violates(constraint, sign) ? weight[constraint] : 0);
  }

  /** Whether moving a held constraint this way takes it outside its bounds. */
  violates(constraint: number, sign: number): boolean {
    const { program, held } = this.iterate;
    return held[constraint] === sign || program.lower[constraint] === program.upper[constraint];
  }

  /** The better way to move a held constraint. */
  bestSign(constraint: number): number {
    return this.gain(constraint, 1) > this.gain(constraint, -1) ? 1 : -1;
  }

  /** The held constraint whose release gains most, or −1 at a first-order solution. */
  choose(excluded: Uint8Array): number {
    const { held } = this.iterate;
    let best = -1;
    let bestGain = 0;
    this.candidates = 0;
    for (let k = 0; k < held.length; k++) {
      if (held[k] === 0) continue;
      const gain = Math.max(this.gain(k, 1), this.gain(k, -1));
      if (!(gain > this.noise[k])) continue;
      if (excluded[k] !== 0) {
        this.overallResidual = Math.max(this.overallResidual, gain / this.largestTerms);
        continue;
      }
      this.candidates++;
      if (gain <= bestGain) continue;
      best = k;
      bestGain = gain;
    }
    return best;
  }

  /** Whether a held constraint can leave its bound at no first-order cost. */
  isWeak(constraint: number): boolean {
    return Math.max(this.gain(constraint, 1), this.gain(constraint, -1)) >= -this.noise[constraint];
  }

  /** A held constraint's multiplier, put exactly on the end of its range if only rounding separates them. */
  cleanMultiplier(constraint: number): number {
    if (!this.isWeak(constraint)) return this.iterate.multipliers[constraint];
    const sign = this.bestSign(constraint);
    return this.violates(constraint, sign) ? -sign * this.iterate.weight[constraint] : 0;
  }
}
