import { addScaled, dot, norm2, normInfinity, scaled } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import type { ShiftedSystem } from "./shifted-system.js";
import { distanceToSphere, type ModelStep, type StepControl, stepAlong, TrustRegion } from "./step-control.js";

export interface SecularSettings {
  /** The relative error allowed in ‖s‖, or in the model's value in the hard case. */
  readonly accuracy: number;
  /** The λ of a similar problem. */
  readonly guess?: number;
}

const MOST_PASSES = 60;
/** Without a usable Newton step, λ goes this share of the way from the bracket's lower end to its upper. */
const APPROACH = 0.01;
/** Curvature counts as negative below this share of max(1, ‖B‖). */
const NEGATIVE_SHARE = 1e-8;

/**
 * The global minimizer of gᵀs + ½sᵀBs under a trust region (Moré and Sorensen 1983) or a cubic term (Cartis, Gould and
 * Toint 2011, Algorithm 6.1). Both apply Newton's method to 1/‖s(λ)‖, which is concave, so no step passes the root.
 */
export function solveSecular(
  system: ShiftedSystem,
  gradient: Float64Array,
  given: StepControl,
  { accuracy, guess = 0 }: SecularSettings,
): ModelStep {
  const { diagonal, rowSizes } = system;
  let floor = 0; // −λ₁ is at least this…
  let spread = 0; // …and, by Gershgorin's theorem, at most this.
  for (let j = 0; j < diagonal.length; j++) {
    floor = Math.max(floor, -diagonal[j]);
    spread = Math.max(spread, rowSizes[j] - Math.abs(diagonal[j]) - diagonal[j]);
  }

  let control = given;
  let shift = guess;
  const newton = floor === 0 && given.ifConvex ? newtonStep(system, gradient) : undefined;
  const isConvex = newton !== undefined;
  if (newton && given.ifConvex) {
    control = given.ifConvex();
    const length = norm2(newton);
    if (length <= control.lengthAt(0)) {
      return { step: newton, length, reduction: -dot(gradient, newton) / 2, shift: 0, isConvex };
    }
    shift = Math.max(guess, control.crossing(0, length, shrinkRate(system, newton, length)));
    spread = 0;
  }

  // ‖s(λ)‖ ≤ ‖g‖/(λ − spread), which meets the control at or beyond the root.
  let ceiling = 1.01 * (spread + control.crossing(1, norm2(gradient), 1));
  const bisect = (): number => Math.max(Math.sqrt(floor) * Math.sqrt(ceiling), floor + APPROACH * (ceiling - floor));
  if (!(shift > floor && shift < ceiling)) shift = bisect();

  let best: ModelStep = { step: new Float64Array(gradient.length), length: 0, reduction: 0, shift: 0, isConvex };
  let eigenvector: Float64Array | undefined;
  let shortestOutside = Infinity;
  let hasFailed = floor > 0;
  for (let pass = 0; pass < MOST_PASSES && shift > floor && shift < ceiling; pass++) {
    const step = scaled(-1, gradient);
    const isDefinite = system.factor(shift) === "definite";
    if (isDefinite) system.solve(step);
    const length = norm2(step);
    if (!(isDefinite && length < Infinity)) {
      floor = shift;
      shift = bisect();
      hasFailed = true;
      continue;
    }
    const wanted = control.lengthAt(shift);
    const slope = dot(gradient, step);
    const isSolved = Math.abs(length - wanted) <= accuracy * wanted;
    const next = length > 0 && !isSolved ? control.crossing(shift, length, shrinkRate(system, step, length)) : 0;
    const ray = { direction: step.slice(), slope, curvature: -slope - shift * length * length, length };
    const plain = stepAlong(ray, control, shift, isConvex);
    if (isSolved) return plain;
    if (plain.reduction >= best.reduction) best = plain;

    if (length > wanted) {
      if (length >= shortestOutside) break; // The change of λ was lost in rounding.
      shortestOutside = length;
      floor = shift;
      shift = next;
      continue;
    }
    ceiling = shift;
    if (shift * wanted * wanted <= accuracy * -slope) break; // A longer step has nothing left to gain.
    if (!isConvex && shortestOutside === Infinity && (hasFailed || !(next > floor))) {
      // The hard case, (6.6): make up the length along the eigenvector z of λ₁.
      eigenvector ??= randomDirection(gradient.length);
      const gap = inverseIteration(system, eigenvector); // zᵀ(B + λI)z
      const noise = roundingError(rowSizes, eigenvector);
      if (shift <= noise) break;
      floor = Math.max(floor, shift - gap);
      if (shift - gap > noise) {
        const distance = distanceToSphere(length, dot(step, eigenvector), wanted);
        const energy = shift * wanted * wanted - slope;
        const loss = distance * distance * gap;
        addScaled(step, distance, eigenvector);
        const reduction = (energy - loss) / 2 - control.penalty(wanted);
        if (reduction >= best.reduction) best = { step, length: wanted, reduction, shift, isConvex };
        if (loss <= accuracy * energy) break;
      }
    }
    shift = next > floor ? next : floor + APPROACH * (ceiling - floor);
  }
  return best;
}

/** A unit direction of clearly negative curvature, close to the least there is; undefined if there is none. */
export function negativeCurvatureOf(system: ShiftedSystem): Float64Array | undefined {
  if (system.factor(NEGATIVE_SHARE * Math.max(1, normInfinity(system.rowSizes))) !== "indefinite") return undefined;
  const flat = new Float64Array(system.diagonal.length);
  const { step, reduction } = solveSecular(system, flat, new TrustRegion(1), { accuracy: 1e-8 });
  return reduction > 0 ? step : undefined;
}

/** The same on every run, and almost surely not orthogonal to any eigenvector. */
export function randomDirection(size: number): Float64Array {
  const random = new Random(1);
  const direction = new Float64Array(size);
  for (let j = 0; j < size; j++) direction[j] = random.uniform(-1, 1);
  return direction;
}

/** −B⁻¹g if the model is convex and has a minimizer. */
export function newtonStep(system: ShiftedSystem, gradient: Float64Array): Float64Array | undefined {
  const definiteness = system.factor(0);
  if (definiteness === "indefinite") return undefined;
  const step = scaled(-1, gradient);
  if (definiteness === "definite") system.solve(step);
  else if (!system.solveSingular?.(step)) return undefined;
  return normInfinity(step) < Infinity ? step : undefined;
}

/** −d(log ‖s‖)/dλ. */
function shrinkRate(system: ShiftedSystem, step: Float64Array, length: number): number {
  const solved = scaled(1 / length, step);
  system.solve(solved);
  return dot(solved, step) / length;
}

/** Turns the vector towards the least eigenvector of the factored matrix, and returns its Rayleigh quotient. */
function inverseIteration(system: ShiftedSystem, vector: Float64Array): number {
  const before = new Float64Array(vector.length);
  let quotient = 0;
  for (let round = 0; round < 3; round++) {
    before.set(vector);
    system.solve(vector);
    const length = norm2(vector);
    quotient = dot(before, scaled(1 / length, vector, vector)) / length;
  }
  return quotient;
}

/** About the error of zᵀBz. */
function roundingError(rowSizes: Float64Array, direction: Float64Array): number {
  let size = 0;
  for (let j = 0; j < direction.length; j++) size += rowSizes[j] * direction[j] * direction[j];
  return 8 * Number.EPSILON * size;
}
