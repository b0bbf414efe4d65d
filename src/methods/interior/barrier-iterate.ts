import { combine, norm1, project } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import type { BarrierForm } from "./barrier-form.js";

/** Below this share of a bound, v − bound has lost too many digits to serve as the gap. */
const RESOLVED_GAP = 1e-12;
const LEAST_GAP = 1e-100;
/** κ_Σ. */
const DUAL_SPREAD = 1e10;

/** The primal variables v of a barrier form, and what they are worth. */
export class Primal {
  readonly residual: Float64Array;
  /** θ. */
  readonly violation: number;
  private knownBarrier?: number;

  constructor(
    readonly form: BarrierForm,
    readonly point: Point,
    readonly values: Float64Array,
    /** The distance to each bound. It stays positive even where rounding has put v on the bound. */
    readonly gaps: Float64Array = measureGaps(form, values),
  ) {
    this.residual = form.residual(point, values);
    this.violation = norm1(this.residual);
  }

  get objective(): number {
    return this.form.substitute?.value(this.values) ?? this.point.objective;
  }

  /** φ_μ of (3a), with the damping of §3.7. */
  barrierObjective(mu: number): number {
    this.knownBarrier ??= barrierTerm(this.gaps, this.form.bounds.damping);
    return this.objective + mu * this.knownBarrier;
  }

  /** The same x in a form that differs only by having less leeway. A slack near its bound moves with it. */
  within(form: BarrierForm): Primal {
    const { variable, sign, value } = form.bounds;
    const values = this.values.slice();
    const gaps = this.gaps.slice();
    for (let b = gaps.length - 1; b >= 0 && variable[b] >= form.variables; b--) {
      const gap = sign[b] * (values[variable[b]] - value[b]);
      if (gap > gaps[b] / 2) gaps[b] = gap;
      else values[variable[b]] = value[b] + sign[b] * gaps[b];
    }
    return new Primal(form, this.point, values, gaps);
  }

  moved(direction: Float64Array, length: number): Primal {
    const { form, gaps: before } = this;
    const { problem, variables } = form;
    const { variable, sign, value } = form.bounds;
    const values = combine(this.values, length, direction);
    const gaps = new Float64Array(before.length);
    for (let b = 0; b < gaps.length; b++) {
      const gap = sign[b] * (values[variable[b]] - value[b]);
      const isResolved = gap > RESOLVED_GAP * Math.abs(value[b]);
      gaps[b] = Math.max(LEAST_GAP, isResolved ? gap : before[b] + length * sign[b] * direction[variable[b]]);
    }
    const x = values.subarray(0, variables);
    if (gaps.length > 0) project(x, problem.lower, problem.upper, x);
    const point = new Point(problem, x);
    if (!form.substitute) resetSlacks(form, point, values, gaps);
    return new Primal(form, point, values, gaps);
  }
}

export interface Iterate {
  readonly primal: Primal;
  /** y, signed so that the Lagrangian is f − yᵀc. */
  readonly multipliers: Float64Array;
  /** z, one per bound, all positive. */
  readonly duals: Float64Array;
}

/** A change of each part of an iterate. */
export interface Direction {
  readonly values: Float64Array;
  readonly multipliers: Float64Array;
  readonly duals: Float64Array;
  /** The lengths at which the first gap, and the first dual, would reach zero. */
  primalReach: number;
  dualReach: number;
}

export function allocateDirection({ size, target, bounds }: BarrierForm): Direction {
  return {
    values: new Float64Array(size),
    multipliers: new Float64Array(target.length),
    duals: new Float64Array(bounds.variable.length),
    primalReach: Infinity,
    dualReach: Infinity,
  };
}

/** The fraction-to-the-boundary rule (15), with τ from (8). */
export function stepToBoundary(reach: number, mu: number): number {
  return Math.min(1, Math.max(0.99, 1 - Math.max(mu, 1e-10)) * reach);
}

/** The iterate at `primal`, with y moved by `length` and z as far as (15b) allows, then kept near μ/gap by (16). */
export function advanced(from: Iterate, primal: Primal, direction: Direction, length: number, mu: number): Iterate {
  const { gaps } = primal;
  const duals = combine(from.duals, stepToBoundary(direction.dualReach, mu), direction.duals);
  for (let b = 0; b < duals.length; b++) {
    const central = mu / gaps[b];
    if (duals[b] > DUAL_SPREAD * central) duals[b] = DUAL_SPREAD * central;
    else if (duals[b] * DUAL_SPREAD < central) duals[b] = central / DUAL_SPREAD;
  }
  return { primal, multipliers: combine(from.multipliers, length, direction.multipliers), duals };
}

/**
 * Departure: the slack of a one-sided row takes the row's value if that leaves it at least half its gap. Otherwise
 * the curvature of a row that holds with room to spare would count as violation.
 */
function resetSlacks(
  { variables, extras, bounds }: BarrierForm,
  point: Point,
  values: Float64Array,
  gaps: Float64Array,
): void {
  const { variable, sign, value, damping } = bounds;
  const { constraints } = point;
  for (let b = gaps.length - 1; b >= 0 && variable[b] >= variables; b--) {
    const rowValue = constraints[extras.row[variable[b] - variables]];
    const gap = sign[b] * (rowValue - value[b]);
    if (damping[b] > 0 && gap > gaps[b] / 2 && gap < Infinity) {
      gaps[b] = gap;
      values[variable[b]] = rowValue;
    }
  }
}

function measureGaps({ bounds: { variable, sign, value } }: BarrierForm, values: Float64Array): Float64Array {
  const gaps = new Float64Array(variable.length);
  for (let b = 0; b < gaps.length; b++) {
    gaps[b] = Math.max(sign[b] * (values[variable[b]] - value[b]), Number.EPSILON * Math.abs(value[b]), LEAST_GAP);
  }
  return gaps;
}

/** Σ (damping·gap − ln gap). One logarithm serves as many gaps as can be multiplied without overflow. */
function barrierTerm(gaps: Float64Array, damping: Float64Array): number {
  let sum = 0;
  let product = 1;
  for (let b = 0; b < gaps.length; b++) {
    sum += damping[b] * gaps[b];
    product *= gaps[b];
    if (product > 1e100 || product < 1e-100) {
      sum -= Math.log(product);
      product = 1;
    }
  }
  return sum - Math.log(product);
}
