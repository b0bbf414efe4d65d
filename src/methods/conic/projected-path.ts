import { axisOf, coneMargin, projectOntoCones, radialDot, radius } from "../../linalg/cone.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { combine, dot, normInfinity } from "../../linalg/vector.js";
import { type ConeProgram, pathPoint } from "./cone-program.js";

/** The path P(z + t·direction) from a feasible z, where ∇q is `gradient`. */
export interface Path {
  readonly program: ConeProgram;
  readonly z: Float64Array;
  readonly direction: Float64Array;
  readonly gradient: Float64Array;
}

export interface SearchRules {
  /** c of Algorithm 1. */
  readonly contraction: number;
  /** Whether the direction is −∇q, which Algorithm 1's test presumes. Any other need only lower q. */
  readonly isSteepest: boolean;
  readonly checkpoint: () => void;
}

/** No step is longer than this many times max(1, ‖z‖), so that a ray is followed in finite strides. */
const LONGEST_STEP = 1e6;
const SINGLE_STRIDES = 8;

/** The t > 0 at which z + t·p meets a bound, a cone or its reflection, in order. Eqs. (5) and (6). */
export function breakpoints({ program, z, direction: p }: Path): Float64Array {
  const times: number[] = [];
  const add = (t: number): unknown => t > 0 && t < Infinity && times.push(t);
  for (let j = 0; j < p.length; j++) add(((p[j] > 0 ? program.upper : program.lower)[j] - z[j]) / p[j]);
  for (const cone of program.cones) {
    const axis = axisOf(cone);
    const margin = coneMargin(z, cone);
    const a = radialDot(p, p, cone) - p[axis] ** 2;
    const b = radialDot(z, p, cone) - z[axis] * p[axis];
    const c = margin > 1e-14 * z[axis] ? -margin * (2 * z[axis] - margin) : 0;
    // Repair: both roots count, since a ray can leave −Q again. This form survives a = 0.
    const sum = -b - (b < 0 ? -1 : 1) * Math.sqrt(Math.max(0, b * b - a * c));
    add(sum / a);
    add(c / sum);
  }
  return Float64Array.from(times).sort();
}

/** The right derivative of the path at `t`, on the segment that holds `inside`. At t = 0 it is (10), repaired. */
export function velocityAt(
  { program, z, direction: p }: Path,
  t: number,
  inside: number,
): { velocity: Float64Array; isCurved: boolean } {
  const [here, ahead] = [combine(z, t, p), combine(z, inside, p)];
  const { lower, upper } = program;
  const velocity = p.slice();
  for (let j = 0; j < p.length; j++) if (ahead[j] <= lower[j] || ahead[j] >= upper[j]) velocity[j] = 0;
  let isCurved = false;
  for (const cone of program.cones) {
    const axis = axisOf(cone);
    const [reach, length] = [radius(ahead, cone), radius(here, cone)];
    if (reach <= ahead[axis]) continue;
    if (reach <= -ahead[axis]) for (const j of cone) velocity[j] = 0;
    else if (z[axis] === 0 || length === 0) projectOntoCones(velocity, [cone]);
    else {
      isCurved = true;
      const widening = radialDot(here, p, cone) / length;
      const rise = (widening + p[axis]) / 2;
      const share = (length + here[axis]) / (2 * length);
      for (const j of cone) velocity[j] = share * p[j] + ((rise - share * widening) * here[j]) / length;
      velocity[axis] = rise;
    }
  }
  return { velocity, isCurved };
}

/** Algorithm 2: the t at which q stops falling along P(z + t·p). */
export function searchPath(path: Path, { contraction, isSteepest, checkpoint }: SearchRules): number {
  const { program, z, direction, gradient } = path;
  /** The change of q is formed from the step, since two values of q would cancel. */
  const visit = (t: number): { t: number; change: number; squares: number; slopes: Float64Array } => {
    checkpoint();
    const step = combine(pathPoint(program, z, t, direction), -1, z);
    const product = multiplySymmetric(program.hessian, step);
    const change = dot(gradient, step) + dot(step, product) / 2;
    return { t, change, squares: dot(step, step), slopes: combine(gradient, 1, product, product) };
  };
  const unit = Math.max(1, normInfinity(z)) / normInfinity(direction);
  // Over a segment as short as this, rounding would decide whether q falls.
  const gap = (1e-13 * normInfinity(z)) / normInfinity(direction);
  const times = breakpoints(path).filter((t, j, all) => t - (all[j - 1] ?? 0) > gap && t < LONGEST_STEP * unit);

  // Repair: the walk starts at t = 0, and not at the first breakpoint.
  let here = { t: 0, change: 0, squares: 0, slopes: gradient };
  for (let j = 0, stride = 1; unit < Infinity; ) {
    const end = times[j] ?? LONGEST_STEP * unit;
    const { velocity, isCurved } = velocityAt(path, here.t + gap, Math.min((here.t + end) / 2, 2 * here.t + unit));
    const slope = dot(here.slopes, velocity);
    if (!(slope < 0)) break;
    if (j < times.length) {
      const last = Math.min(j + stride, times.length);
      const next = visit(times[last - 1]);
      if (next.change <= here.change) {
        [here, j] = [next, last];
        // Departure: each breakpoint costs a product with G, so a long walk keeps doubling its stride.
        if (j >= SINGLE_STRIDES) stride *= 2;
        continue;
      }
      if (stride > 1) break;
    }
    if (!isCurved) {
      const curvature = Math.max(0, dot(velocity, multiplySymmetric(program.hessian, velocity)));
      return Math.min(end, here.t - slope / curvature);
    }
    // Algorithm 1. Repair: it keeps z as its base, where p is −∇q, as Lemma 2 needs.
    const isSufficient = ({ t, change, squares }: typeof here): boolean => !isSteepest || 2 * t * change <= -squares;
    const shortest = isSufficient(here) ? Math.max(gap / 1e3, here.t / 100) : Infinity;
    for (let length = Math.min(end - here.t, 1); length > shortest; length *= contraction) {
      const trial = visit(here.t + length);
      if (trial.change < here.change && isSufficient(trial)) return trial.t;
    }
    break;
  }
  return here.t;
}
