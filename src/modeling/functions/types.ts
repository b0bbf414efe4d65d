import type { Result } from "../../problem/result.js";
import type { SolveOptions } from "../../solver/options.js";
import type { SimulatedConstraint, SimulationOptions } from "../simulation/types.js";

/** A matrix as an array of rows. With a sparsity, row i holds only the entries in the columns `sparsity[i]`. */
export type Rows = ArrayLike<ArrayLike<number>>;

/** For each row of a matrix, the columns that can be other than zero. */
export type Sparsity = ArrayLike<ArrayLike<number>>;

/** What may be told about the derivatives of a function that returns an array. */
export interface JacobianOptions {
  /** Row i is the gradient of value i. */
  jacobian?: (x: number[]) => Rows;
  /** The variables that each value depends on. Without a `jacobian`, it makes differences cheaper. */
  sparsity?: Sparsity;
}

/**
 * Bounds on a function of the variables, which returns a number or an array.
 *
 * @example
 * ```ts
 * import { type FunctionConstraint, minimize } from "tamis";
 *
 * const disc: FunctionConstraint = { name: "disc", fn: ([x, y]) => x * x + y * y, upper: 1 };
 * console.log(minimize(([x, y]) => x + y, [0, 0], { constraints: [disc] }).x);
 * ```
 */
export interface FunctionConstraint extends JacobianOptions {
  fn: (x: number[]) => number | ArrayLike<number>;
  lower?: number | ArrayLike<number>;
  upper?: number | ArrayLike<number>;
  equals?: number | ArrayLike<number>;
  name?: string;
  /** In place of `jacobian`, when `fn` returns one number. */
  gradient?: (x: number[]) => ArrayLike<number>;
  /** The Hessian of Σ weights[i]·fn(x)[i]. */
  hessian?: (x: number[], weights: number[]) => Rows;
  /** That Hessian times `vector`. */
  hessianProduct?: (x: number[], vector: number[], weights: number[]) => ArrayLike<number>;
  /** The Hessian's sparsity. One triangle is enough. */
  hessianSparsity?: Sparsity;
}

/** The options of every solve from plain functions. */
export interface FunctionOptions extends Omit<SolveOptions, "derivatives"> {
  /** An array, or one number for all variables. */
  lower?: number | ArrayLike<number>;
  upper?: number | ArrayLike<number>;
  constraints?: readonly FunctionConstraint[];
  /** The outer values and helper functions that the functions use, so that they can be traced. */
  scope?: Readonly<Record<string, unknown>>;
  /**
   * "auto" takes the best for each function; "exact" refuses differences; "differences" uses nothing else; "none"
   * takes a derivative-free method.
   */
  derivatives?: "auto" | "exact" | "differences" | "none";
  /** Compare the derivatives you give with differences at the start, and throw if an entry is wrong. */
  checkDerivatives?: boolean;
}

/** The options of `minimize` and `maximize`. */
export interface MinimizeOptions extends Omit<FunctionOptions, "hessian" | "constraints">, SimulationOptions {
  constraints?: readonly SimulatedConstraint[];
  gradient?: (x: number[]) => ArrayLike<number>;
  /** The objective's Hessian, or the kind of curvature to use. */
  hessian?: SolveOptions["hessian"] | ((x: number[]) => Rows);
  /** The objective's Hessian times `vector`. */
  hessianProduct?: (x: number[], vector: number[]) => ArrayLike<number>;
  /** The Hessian's sparsity. One triangle is enough. */
  hessianSparsity?: Sparsity;
}

/** The options of `leastSquares` and `findRoot`. */
export interface SystemOptions extends FunctionOptions, JacobianOptions {}

/** Where one function's derivatives came from. */
export interface DerivativeReport {
  /** "objective", "residuals", "equations", or a constraint's name. */
  name: string;
  source: "traced" | "given" | "differences" | "none";
  /** The source of its second derivatives. */
  curvature: "traced" | "given" | "differences" | "gauss-newton" | "quasi-newton" | "interpolation";
  /** Why, in a sentence. */
  reason: string;
}

/** The result of a solve from plain functions. */
export interface FunctionResult extends Result {
  /** For the main function, and then for each of `options.constraints`. */
  derivatives: DerivativeReport[];
}
