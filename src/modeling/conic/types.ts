/** A matrix as an array of rows, or as a list of its nonzero entries, in which repeated ones add up. */
export type Matrix =
  | readonly ArrayLike<number>[]
  | { readonly rows: ArrayLike<number>; readonly columns: ArrayLike<number>; readonly values: ArrayLike<number> };

/** Minimize gᵀx + ½xᵀGx subject to Ax = b, with each block of x in its cone. */
export interface ConicProblem {
  /** G, symmetric and positive semidefinite, with both triangles. Zero by default. */
  readonly quadratic?: Matrix;
  /** g. Its length is the number of variables. */
  readonly linear: ArrayLike<number>;
  /**
   * The consecutive blocks of x. A number is the size of a second-order cone whose last variable is at least the norm
   * of the others, so 1 is a variable that may not be negative. The other two forms count variables.
   */
  readonly cones: readonly (number | { readonly nonnegative: number } | { readonly free: number })[];
  /** A and b. */
  readonly equalities?: { readonly matrix: Matrix; readonly values: ArrayLike<number> };
  /** Where the search begins. 0 by default. */
  readonly start?: ArrayLike<number>;
}
