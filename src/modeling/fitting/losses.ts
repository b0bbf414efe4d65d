/** A loss ρ(u) that is u²/2 near 0 and grows more slowly beyond. u is a residual in units of the loss's scale. */
export interface Loss {
  /** The scale, in standard deviations, at which a fit to normal errors is 95% as efficient as least squares. */
  readonly tuning: number;
  value(u: number): number;
  /** ρ′. */
  slope(u: number): number;
  /** ρ″. */
  curvature(u: number): number;
}

export const ROBUST_LOSSES = {
  huber: {
    tuning: 1.345,
    value: (u) => (Math.abs(u) <= 1 ? (u * u) / 2 : Math.abs(u) - 0.5),
    slope: (u) => Math.max(-1, Math.min(1, u)),
    curvature: (u) => Number(Math.abs(u) <= 1),
  },
  "soft-l1": {
    tuning: 1.287,
    value: (u) => (u * u) / (1 + Math.sqrt(1 + u * u)), // √(1 + u²) − 1, without the cancellation.
    slope: (u) => u / Math.sqrt(1 + u * u),
    curvature: (u) => (1 + u * u) ** -1.5,
  },
  cauchy: {
    tuning: 2.385,
    value: (u) => Math.log1p(u * u) / 2,
    slope: (u) => u / (1 + u * u),
    curvature: (u) => (1 - u * u) / (1 + u * u) ** 2,
  },
} satisfies Record<string, Loss>;

export interface ScaledLoss {
  readonly loss: Loss;
  readonly scale: number;
}

/** The median of |z| for a standard normal z. */
const NORMAL_MEDIAN_SIZE = 0.6744897501960817;

/** The standard deviation that the median size of these residuals points to. Outliers do not move it. */
export function robustDeviation(residuals: Float64Array): number {
  const sizes = residuals.map(Math.abs).sort();
  return (sizes[(sizes.length - 1) >> 1] + sizes[sizes.length >> 1]) / 2 / NORMAL_MEDIAN_SIZE;
}

/** What takes the place of Σr² in the covariance of a robust fit: Σψ²/(mean ψ′)², after Huber (1964). */
export function effectiveSquares(residuals: Float64Array, { loss, scale }: ScaledLoss): number {
  let [squares, curvature] = [0, 0];
  for (const residual of residuals) {
    squares += (scale * loss.slope(residual / scale)) ** 2;
    curvature += loss.curvature(residual / scale) / residuals.length;
  }
  return curvature > 0 ? squares / curvature ** 2 : Number.NaN;
}
