import { diagonalShifter } from "../../linalg/diagonal-shift.js";
import { diagonalOf, multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { addScaled, combine, filled, normInfinity, scaled } from "../../linalg/vector.js";
import { type ConeProgram, pathPoint } from "./cone-program.js";
import type { ConicOptions } from "./conic-options.js";
import { type PhaseStep, TwoPhase } from "./two-phase.js";

const ROUNDS = 12;
const STEPS_PER_ROUND = 200;

/**
 * Looks for a ray of descent: minimizes gᵀv + ½‖v‖² over the directions that no cone or bound stops, with Hv = 0
 * imposed by the method of multipliers. The answer is 0 if there is no ray. Each round ends with a candidate.
 */
export function* steepestRay(
  { hessian, lower, upper, cones }: ConeProgram,
  slopes: Float64Array,
  options: ConicOptions,
  checkpoint: () => void,
): Generator<{ step: PhaseStep; candidate?: Float64Array }, void, undefined> {
  const shift = diagonalShifter(hessian);
  const [low, high] = [lower, upper].map((bounds) => bounds.map((bound) => (Number.isFinite(bound) ? 0 : bound)));
  const size = normInfinity(diagonalOf(hessian)) || 1;
  const unit = scaled(1 / (normInfinity(slopes) || 1), slopes);
  const multipliers = filled(unit.length, 0);
  let v = filled(unit.length, 0);
  for (let round = 0; round < ROUNDS; round++) {
    // The objective is weighted down, rather than H up, so that H can be shared.
    const weight = size / 10 ** Math.min(2 + round, 6);
    const program = { hessian: shift(hessian, weight), lower: low, upper: high, cones };
    const linear = scaled(weight, combine(unit, 1, multipliers));
    const gradientAt = (z: Float64Array): Float64Array => combine(linear, 1, multiplySymmetric(program.hessian, z));
    const isMet = (z: Float64Array): boolean =>
      normInfinity(combine(pathPoint(program, z, -1 / size, gradientAt(z)), -1, z)) <= 1e-15 * normInfinity(z);
    let last: PhaseStep | undefined;
    let count = 0;
    for (last of new TwoPhase(program, options, checkpoint).minimize(v, { gradientAt, isMet }, 1)) {
      yield { step: last };
      if (++count > STEPS_PER_ROUND) break;
    }
    if (!last || normInfinity(last.z) < 1e-5) return;
    v = last.z;
    const length = normInfinity(v);
    yield { step: last, candidate: v.map((entry) => (Math.abs(entry) > 1e-10 * length ? entry / length : 0)) };
    addScaled(multipliers, 1 / weight, multiplySymmetric(hessian, v));
  }
}
