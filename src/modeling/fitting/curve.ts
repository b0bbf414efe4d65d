import type { Declaration } from "../functions/user-function.js";
import type { RowKernel } from "./row-kernel.js";

/** The model at each of some points of the data. */
export type Predictions = (parameters: number[]) => Float64Array;

/** A model with its data, whether it came as a function or as a formula. */
export interface Curve extends Pick<Declaration, "given"> {
  readonly predict: Predictions;
  readonly observed: Float64Array;
  readonly predictors: readonly Float64Array[];
  /** The model at these points alone, as a kernel if there is one. */
  readonly restrict: (points: Int32Array) => RowKernel | Predictions;
  /** What messages call a point of the data. */
  readonly nameOfPoint: (index: number) => string;
}
