import type { FunctionOptions, FunctionResult } from "../functions/types.js";

/**
 * Points to fit. With several predictors, each `x[i]` is an array.
 *
 * @example
 * ```ts
 * import { type FitData, fit } from "tamis";
 *
 * const data: FitData<number[]> = { x: [[1, 0], [0, 1], [1, 1], [2, 1]], y: [2.1, 2.9, 5, 7.1] };
 * console.log(fit(([u, v], [a, b]) => a * u + b * v, data, [1, 1]).x);
 * ```
 */
export interface FitData<Predictor = number> {
  x: ArrayLike<Predictor>;
  y: ArrayLike<number>;
}

/**
 * The options of `fit`, beside those of every solve from plain functions.
 *
 * @example
 * ```ts
 * import { type FitOptions, fit } from "tamis";
 *
 * const options: FitOptions = { loss: "huber", lower: 0, names: ["slope"] };
 * console.log(fit((t, [slope]) => slope * t, { x: [1, 2, 3, 4], y: [2.1, 3.9, 60, 8] }, [1], options).x);
 * ```
 */
export interface FitOptions<Predictor = number> extends Omit<FunctionOptions, "derivatives"> {
  derivatives?: "auto" | "exact" | "differences";
  /** What each squared residual is multiplied by: 1/σ² for a point with standard deviation σ. */
  weights?: ArrayLike<number>;
  /** Take the weights as exactly 1/σ², in place of estimating the noise from the residuals. */
  absoluteWeights?: boolean;
  /** All but "squares" give outliers less say. */
  loss?: "squares" | "huber" | "soft-l1" | "cauchy";
  /** The weighted residual beyond which a robust loss sets in. By default it is estimated. */
  lossScale?: number;
  /** The level of the confidence intervals. */
  confidence?: number;
  /** Search for another start if `x0` leads to a poor fit. On by default. */
  restart?: boolean;
  /** What messages call the parameters. */
  names?: readonly string[];
  /** The model's derivative by each parameter, at one point of the data. */
  jacobian?: (t: Predictor, parameters: number[]) => ArrayLike<number>;
}

export interface FitStatistics {
  /** Infinite for a parameter that the data do not determine, NaN for one on a bound, and 0 for a fixed one. */
  standardErrors: number[];
  covariance: number[][];
  /** The level of `confidenceIntervals`. */
  confidence: number;
  confidenceIntervals: [low: number, high: number][];
  /** The points with a weight, less the parameters that they determine. */
  degreesOfFreedom: number;
  /** The estimated standard deviation of a weighted residual. */
  residualDeviation: number;
  /** The share of the weighted variance of y that the model explains. */
  rSquared: number;
  /** Under a robust loss, the scale that was used. */
  lossScale?: number;
  /** Reasons to doubt the parameters or their errors, in sentences that name them. */
  warnings: string[];
}

/**
 * The result of `fit`. `x` holds the parameters, and `objective` is half the weighted sum of squares, or the total loss.
 *
 * @example
 * ```ts
 * import { type FitResult, fit } from "tamis";
 *
 * const result: FitResult = fit((t, [a, b]) => a * b * t, { x: [1, 2, 3], y: [2.1, 3.9, 6] }, [1, 1]);
 * console.log(result.standardErrors, result.warnings);
 * ```
 */
export interface FitResult extends FunctionResult, FitStatistics {}
