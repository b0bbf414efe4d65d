import { isNegligible, normInfinity, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Trial } from "../filter/filter.js";

/** A point that a line search proposes. */
export interface Probe {
  readonly point: Point;
  /** α. */
  readonly length: number;
  /** It includes a second-order correction. */
  readonly isCorrected?: boolean;
}

/** What an acceptance rule says of a probe, in the rule's own measures. */
export interface Judgement {
  readonly violation: number;
  /** By default the point's own, which is then evaluated only if the rule or an acceptance needs it. */
  readonly objective?: number;
  readonly rejection?: string;
  /** The paper's name for this kind of step. */
  readonly type?: string;
}

export interface PointSearch {
  readonly trials: readonly Trial[];
  /** Absent if the probes ran out. */
  readonly accepted?: Probe & Judgement;
}

const SHORTEST_MOVE = 1e-16;

/** α = 1, factor, factor², … for as long as α is at least `shortest` and α·direction moves the point. */
export function* shrinkingLengths(
  from: Point,
  direction: Float64Array,
  factor: number,
  shortest = 0,
): Generator<number> {
  const floor = Math.max(shortest, SHORTEST_MOVE / Math.max(1, normInfinity(direction)));
  for (let length = 1; length >= floor && !isNegligible(scaled(length, direction), from.x); length *= factor) {
    yield length;
  }
}

/** The points x + α·direction at those lengths. */
export function* backtracking(from: Point, direction: Float64Array, factor: number, shortest = 0): Generator<Probe> {
  for (const length of shrinkingLengths(from, direction, factor, shortest)) {
    yield { point: from.moved(direction, length), length };
  }
}

/** The probes with a correction of the first as the second, if `correct` finds one. */
export function* withCorrection(
  probes: Iterable<Probe>,
  correct: (rejected: Point) => Point | undefined,
): Generator<Probe> {
  let isFirst = true;
  for (const probe of probes) {
    yield probe;
    const point = isFirst && probe.point.violation < Infinity ? correct(probe.point) : undefined;
    if (point) yield { point, length: probe.length, isCorrected: true };
    isFirst = false;
  }
}

/** Takes the first probe that the rule accepts, and at which the functions and their gradients are defined. */
export function searchPoints(probes: Iterable<Probe>, judge: (probe: Probe) => Judgement): PointSearch {
  const trials: Trial[] = [];
  for (const probe of probes) {
    const { point } = probe;
    const judgement = judge(probe);
    const { violation } = judgement;
    let { rejection } = judgement;
    const objective = judgement.objective ?? (rejection ? point.knownObjective : point.objective);
    const isDefined = Number.isFinite(violation) && Number.isFinite(objective ?? 0);
    if (!isDefined || !(rejection || point.isDifferentiable)) rejection = "undefined";
    trials.push({ violation, objective: objective ?? Number.NaN, rejection });
    if (!rejection) return { trials, accepted: { ...probe, ...judgement } };
  }
  return { trials };
}
