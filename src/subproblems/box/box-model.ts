import type { Operator } from "../../linalg/krylov/operator.js";
import { addScaled, clamp, dot } from "../../linalg/vector.js";

/** A search examines this many segments of its path one by one. Each costs a product, so after that it leaps. */
const WALKED_SEGMENTS = 16;

export interface SearchResult {
  /** The path reached a bound. */
  readonly wasBent: boolean;
  /** It ran along negative curvature, or along a line on which the model falls for ever. */
  readonly isNonconvex: boolean;
}

/** A step s within lower ≤ s ≤ upper that only ever moves downhill on gᵀs + ½sᵀBs, starting from 0. */
export class BoxModel {
  readonly step: Float64Array;
  /** g + Bs. */
  readonly residual: Float64Array;
  /** m(0) − m(s). */
  reduction = 0;
  private readonly product: Float64Array;

  constructor(
    private readonly multiply: Operator,
    gradient: Float64Array,
    readonly lower: Float64Array,
    readonly upper: Float64Array,
  ) {
    this.step = new Float64Array(gradient.length);
    this.product = new Float64Array(gradient.length);
    this.residual = gradient.slice();
  }

  /** 1 for each variable that is on neither of its bounds. */
  freeVariables(): Uint8Array {
    const { step, lower, upper } = this;
    const isFree = new Uint8Array(step.length);
    for (let j = 0; j < step.length; j++) if (step[j] > lower[j] && step[j] < upper[j]) isFree[j] = 1;
    return isFree;
  }

  /** The largest slope with which the model pulls a variable off its bound. */
  largestPull(): number {
    const { step, lower, upper, residual } = this;
    let pull = 0;
    for (let j = 0; j < step.length; j++) {
      if (step[j] <= lower[j] && step[j] < upper[j]) pull = Math.max(pull, -residual[j]);
      else if (step[j] >= upper[j] && step[j] > lower[j]) pull = Math.max(pull, residual[j]);
    }
    return pull;
  }

  /** How far one can go along `direction` from s + offset. */
  room(offset: Float64Array, direction: Float64Array): number {
    const { step, lower, upper } = this;
    let room = Infinity;
    for (let j = 0; j < step.length; j++) {
      const rate = direction[j];
      if (rate !== 0) room = Math.min(room, ((rate > 0 ? upper[j] : lower[j]) - step[j] - offset[j]) / rate);
    }
    return room;
  }

  /** Adds a move that stays within the box. */
  advance(move: Float64Array): void {
    this.multiply(move, this.product);
    this.take(move, 1, dot(this.residual, move), dot(move, this.product));
  }

  /**
   * Goes to the first local minimizer along the projected path P[s + t·direction], t ≤ `longest`. From s = 0 along −g
   * that is the generalized Cauchy point of Conn, Gould and Toint (1988). The direction is overwritten.
   */
  search(direction: Float64Array, longest = Infinity): SearchResult {
    const { step, lower, upper, residual, product } = this;
    const arrival = new Float64Array(step.length); // The t at which each variable meets its bound.
    for (let j = 0; j < step.length; j++) {
      arrival[j] = direction[j] === 0 ? Infinity : ((direction[j] > 0 ? upper[j] : lower[j]) - step[j]) / direction[j];
    }
    let isNonconvex = false;
    for (let segment = 0, time = 0; ; segment++) {
      let end = longest;
      let isMoving = false;
      for (let j = 0; j < step.length; j++) {
        if (direction[j] === 0) continue;
        if (arrival[j] <= time) {
          step[j] = direction[j] > 0 ? upper[j] : lower[j];
          direction[j] = 0;
        } else {
          end = Math.min(end, arrival[j]);
          isMoving = true;
        }
      }
      const wasBent = segment > 0;
      const slope = dot(residual, direction);
      if (!isMoving || slope > 0 || time >= longest) return { wasBent, isNonconvex };
      this.multiply(direction, product);
      const curvature = dot(direction, product);
      if (slope === 0 && curvature >= 0) return { wasBent, isNonconvex };
      const best = curvature > 0 ? -slope / curvature : Infinity;
      const length = Math.min(best, end - time);
      if (!(length < Infinity)) return { wasBent, isNonconvex: true };
      isNonconvex ||= curvature < 0;
      this.take(direction, length, slope, curvature);
      if (best < end - time || end === longest) return { wasBent, isNonconvex };
      time = end;
      if (segment + 1 >= WALKED_SEGMENTS) time = this.leap(direction, arrival, time, longest);
      if (segment + 1 >= 2 * WALKED_SEGMENTS) longest = time;
    }
  }

  /** Passes twice as many bends each time, for as long as that lowers the model. Returns the new t. */
  private leap(direction: Float64Array, arrival: Float64Array, from: number, longest: number): number {
    const { step, lower, upper, product } = this;
    const bends = arrival.filter((time) => time > from && time < longest).sort();
    const move = new Float64Array(step.length);
    let time = from;
    for (let stride = 2, passed = 0; passed < bends.length; stride *= 2) {
      passed = Math.min(passed + stride, bends.length);
      const length = bends[passed - 1] - time;
      for (let j = 0; j < step.length; j++)
        move[j] = clamp(length * direction[j], lower[j] - step[j], upper[j] - step[j]);
      this.multiply(move, product);
      const [slope, curvature] = [dot(this.residual, move), dot(move, product)];
      if (slope + curvature / 2 > 0) break;
      this.take(move, 1, slope, curvature);
      time = bends[passed - 1];
    }
    return time;
  }

  /** `product` must hold B·direction. */
  private take(direction: Float64Array, length: number, slope: number, curvature: number): void {
    const { step, lower, upper } = this;
    for (let j = 0; j < step.length; j++) step[j] = clamp(step[j] + length * direction[j], lower[j], upper[j]);
    addScaled(this.residual, length, this.product);
    this.reduction -= length * (slope + (length * curvature) / 2);
  }
}
