import type { SparsePattern } from "../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../linalg/symmetric-matrix.js";

/** What is known of a function's form. Constants count as linear. */
export const Degree = { Linear: 1, Quadratic: 2, General: 3 } as const;
export type Degree = (typeof Degree)[keyof typeof Degree];

/** The Hessian of σ·f + Σ wᵢ·cᵢ, where σ is `objectiveWeight`. A function whose weight is 0 has no effect. */
export interface SecondDerivatives {
  /** Storage for `evaluate`. The first call works out the pattern, which all later ones share. */
  allocate(): SymmetricMatrix;
  evaluate(x: Float64Array, objectiveWeight: number, weights: Float64Array, out: SymmetricMatrix): void;
  /** The Hessian times `vector`, without its pattern or entries. Repeats at one point and weights are cheap. */
  multiply(
    x: Float64Array,
    objectiveWeight: number,
    weights: Float64Array,
    vector: Float64Array,
    out: Float64Array,
  ): void;
}

export type RowFunctions = Pick<Functions, "constraints" | "jacobian">;

/** An objective of the form constant + ½‖r(x)‖². */
export interface Residuals {
  readonly constant: number;
  /** The residuals, as the constraints of these functions. */
  readonly functions: Functions;
}

/** Functions with no objective, whose constraints are these rows. */
export function rowsAsFunctions(jacobianPattern: SparsePattern, rows: RowFunctions): Functions {
  return {
    objectiveDegree: Degree.Linear,
    constraintDegree: new Uint8Array(jacobianPattern.rows).fill(Degree.General),
    jacobianPattern,
    objective: () => 0,
    gradient: (_, out) => void out.fill(0),
    ...rows,
  };
}

/** The `residuals` of a wrapper: those of `inner`, wrapped on the first call. */
export function wrapResiduals(
  inner: Functions,
  wrap: (residuals: Residuals) => Residuals,
): () => Residuals | undefined {
  let wrapped: Residuals | undefined;
  return () => {
    const residuals = wrapped ? undefined : inner.residuals?.();
    if (residuals) wrapped = wrap(residuals);
    return wrapped;
  };
}

/**
 * An objective f, constraints c and their derivatives. Calls may come in any order and keep no argument.
 * Where a function is undefined the answer is NaN or infinite, never an exception.
 */
export interface Functions {
  readonly objectiveDegree: Degree;
  /** A `Degree` per constraint. */
  readonly constraintDegree: Uint8Array;
  readonly jacobianPattern: SparsePattern;
  objective(x: Float64Array): number;
  gradient(x: Float64Array, out: Float64Array): void;
  constraints(x: Float64Array, out: Float64Array): void;
  jacobian(x: Float64Array, values: Float64Array): void;
  /** The same two calls without any nonlinear work, so that only the linear rows come out right. */
  linearPart?(): RowFunctions | undefined;
  /** Absent when second derivatives are unknown. */
  readonly hessian?: SecondDerivatives;
  /** The objective as a sum of squares, if it is one. Worked out on the first call. */
  residuals?(): Residuals | undefined;
  /** Why the objective (row −1) or a constraint, or its derivative, is undefined at x: "the logarithm of -2". */
  explain?(x: Float64Array, row: number): string | undefined;
}
