/** The steps of iterative refinement, on vectors kept wherever the factors are. */
export interface Refinable<Vector> {
  solve(vector: Vector): void;
  /** Stores b − A·x and returns maxᵢ |rᵢ| / (|bᵢ| + ‖Aᵢ‖₁·‖x‖∞), or Infinity if x is not finite. */
  measureResidual(target: Vector, x: Vector, residual: Vector): number;
  /** correction += x. */
  addSolution(correction: Vector, x: Vector): void;
}

/** The right-hand side, a copy of it, and two vectors of workspace. */
export type RefinementVectors<Vector> = readonly [target: Vector, copy: Vector, first: Vector, second: Vector];

const MAXIMUM_STEPS = 10;
/** A first solution is kept only if it is as good as rounding allows; a corrected one need only be very good. */
const FIRST_TARGET = 2 * Number.EPSILON;
const LATER_TARGET = 1e-14;

/** Solves and corrects while that helps. The solution is one of the vectors given. */
export function refine<Vector>(
  system: Refinable<Vector>,
  vectors: RefinementVectors<Vector>,
): { solution: Vector; error: number } {
  let [target, solution, residual, spare] = vectors;
  system.solve(solution);
  let error = system.measureResidual(target, solution, residual);
  for (let step = 0; step < MAXIMUM_STEPS && error > (step === 0 ? FIRST_TARGET : LATER_TARGET); step++) {
    const corrected = residual;
    system.solve(corrected);
    system.addSolution(corrected, solution);
    const correctedError = system.measureResidual(target, corrected, spare);
    if (!(correctedError < error)) break;
    const isStalling = correctedError > error / 2;
    [solution, residual, spare, error] = [corrected, spare, solution, correctedError];
    if (isStalling) break;
  }
  return { solution, error };
}
