/**
 * What keeps a step of the model gᵀs + ½sᵀBs short. Either way the best step solves (B + λI)s = −g, with B + λI
 * semidefinite and ‖s‖ a known function of λ, so one solver serves both.
 */
export interface StepControl {
  /** The ‖s‖ that goes with a positive λ. */
  lengthAt(shift: number): number;
  /** The λ at which `lengthAt(λ)·(1 + rate·(λ − shift))` equals `length`. */
  crossing(shift: number, length: number, rate: number): number;
  /** What the model adds for a step this long. */
  penalty(length: number): number;
  /** The multiple to take of a step with this gᵀs ≤ 0, sᵀBs and length. */
  multiple(slope: number, curvature: number, length: number): number;
  /** The control in force if B turns out convex. Absent if λ = 0 can never be the answer. */
  ifConvex?(): StepControl;
}

/** A step and what the model says of it. */
export interface ModelStep {
  readonly step: Float64Array;
  /** ‖s‖, in the norm of the control. */
  readonly length: number;
  /** m(0) − m(s). */
  readonly reduction: number;
  /** λ. */
  readonly shift: number;
  /** No curvature ≤ 0 stood in the way. Only trust regions find this out. */
  readonly isConvex: boolean;
}

/** ‖s‖ ≤ radius, or ≤ `convexRadius`, which may be infinite, if the model is convex. */
export class TrustRegion implements StepControl {
  constructor(
    private readonly radius: number,
    private readonly convexRadius: number = radius,
  ) {}

  lengthAt(): number {
    return this.radius;
  }

  crossing(shift: number, length: number, rate: number): number {
    return shift + (length / this.radius - 1) / rate;
  }

  penalty(): number {
    return 0;
  }

  multiple(slope: number, curvature: number, length: number): number {
    return Math.min(this.radius / length, curvature > 0 ? -slope / curvature : Infinity);
  }

  ifConvex(): StepControl {
    return new TrustRegion(this.convexRadius);
  }
}

/** The term (σ/3)‖s‖³ of Cartis, Gould and Toint (2011), eq. (1.4), for which λ = σ‖s‖. */
export class CubicTerm implements StepControl {
  constructor(private readonly weight: number) {}

  lengthAt(shift: number): number {
    return shift / this.weight;
  }

  /** (6.12). */
  crossing(shift: number, length: number, rate: number): number {
    return positiveRoot(rate, 1 - rate * shift, this.weight * length);
  }

  penalty(length: number): number {
    return (this.weight * length ** 3) / 3;
  }

  /** The minimizer along the step, which satisfies (3.11) and (3.12). */
  multiple(slope: number, curvature: number, length: number): number {
    return positiveRoot(this.weight, curvature / length / length, -slope / length) / length;
  }
}

/** The larger root of a·t² + b·t = c, for a > 0 and c ≥ 0, without cancellation. */
export function positiveRoot(a: number, b: number, c: number): number {
  const root = Math.hypot(b, 2 * Math.sqrt(a) * Math.sqrt(c));
  return b > 0 ? (2 * c) / (b + root) : (root - b) / (2 * a);
}

/** The τ of least magnitude with ‖s + τz‖ = radius, for a unit z and ‖s‖ ≤ radius. `overlap` is sᵀz. */
export function distanceToSphere(length: number, overlap: number, radius: number): number {
  return (overlap < 0 ? -1 : 1) * positiveRoot(1, 2 * Math.abs(overlap), (radius - length) * (radius + length));
}

/** A direction with its gᵀs, sᵀBs and length. */
export interface Ray {
  readonly direction: Float64Array;
  readonly slope: number;
  readonly curvature: number;
  readonly length: number;
}

/** The best step along a ray that does not start uphill. It takes over the ray's array. */
export function stepAlong(ray: Ray, control: StepControl, shift: number, isConvex: boolean): ModelStep {
  const { direction, slope, curvature, length } = ray;
  const best = length > 0 ? control.multiple(slope, curvature, length) : 0;
  const multiple = best > 0 && best < Infinity ? best : 0;
  for (let j = 0; j < direction.length; j++) direction[j] = multiple === 0 ? 0 : multiple * direction[j];
  if (multiple === 0) return { step: direction, length: 0, reduction: 0, shift, isConvex };
  const reduction = -multiple * (slope + (multiple * curvature) / 2) - control.penalty(multiple * length);
  return { step: direction, length: multiple * length, reduction, shift, isConvex };
}
