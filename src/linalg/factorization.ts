/** How many eigenvalues have each sign. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

/** LDLᵀ of symmetric indefinite matrices that share one pattern. `analyzeSymmetric` in ldl/analyze.ts makes one. */
export interface SymmetricFactorization {
  /** Factors the matrix whose lower triangle has these values. They must stay unchanged while solves are refined. */
  factor(values: Float64Array): Inertia;
  /** Overwrites b with A⁻¹b. A zero pivot contributes 0, so a consistent singular system is solved. */
  solve(vector: Float64Array): void;
  /** Solves with iterative refinement, and returns the relative residual that remains. */
  solveRefined(rightHandSide: Float64Array, solution: Float64Array): number;
  /** Makes later factorizations more stable and less sparse. False once nothing more can be done. */
  tightenPivoting(): boolean;
  /** Entries of the latest L. */
  readonly factorSize: number;
}
