import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { normInfinity } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import { ActiveSetSolver } from "../qp/active-set-solver.js";
import type { ActiveSet, QpSolution, QpSolver, QuadraticProgram } from "../qp/quadratic-program.js";
import { type RowBounds, rowBoundsAt, stepBoundsAt } from "./linearization.js";

/** The quadratic model of a problem at a point, within an ℓ∞ trust region. */
export interface StepModel {
  readonly point: Point;
  /** Absent for a linear model. */
  readonly hessian?: SymmetricMatrix;
  /** Infinity by default. */
  readonly radius?: number;
  /** Replaces the objective's gradient. */
  readonly gradient?: Float64Array;
  /** Replaces the constraints' values, as a second-order correction does. */
  readonly constraints?: Float64Array;
  /** Replaces the linearized constraints altogether. */
  readonly rowBounds?: RowBounds;
  /** Makes rows elastic; see `QuadraticProgram`. */
  readonly rowPenalty?: Float64Array;
}

/** The solution of one QP. Only the status `optimal` gives a step to use. */
export interface Step extends Omit<QpSolution, "x" | "objective"> {
  readonly direction: Float64Array;
  /** ‖d‖∞. */
  readonly length: number;
  /** −gᵀd − ½dᵀHd. */
  readonly predictedReduction: number;
  readonly reachesRadius: boolean;
}

/** Solves the QPs of an SQP method, each from the active set of the one before. */
export class StepSolver {
  /** The guess for the next QP. */
  activeSet?: ActiveSet;
  private readonly solver: QpSolver;

  /** `statistics` gains the counts qpSolves, qpColdStarts, qpPivots and qpFailures. */
  constructor(
    checkpoint: () => void,
    private readonly statistics: Record<string, number>,
  ) {
    this.solver = new ActiveSetSolver({ checkpoint });
    for (const name of ["qpSolves", "qpColdStarts", "qpPivots", "qpFailures"]) statistics[name] ??= 0;
  }

  solve({ point, hessian, radius = Infinity, gradient, constraints, rowBounds, rowPenalty }: StepModel): Step {
    const program = {
      hessian,
      gradient: gradient ?? point.gradient,
      matrix: point.jacobian,
      ...(rowBounds ?? rowBoundsAt(point, constraints)),
      ...stepBoundsAt(point, radius),
      rowPenalty,
    };
    return this.solveProgram(program, radius);
  }

  /** For a program with variables or rows of its own. `radius` is that of a trust region already among its bounds. */
  solveProgram(program: QuadraticProgram, radius = Infinity): Step {
    const solution = this.solver.solve(program, this.activeSet);
    const { statistics } = this;
    statistics.qpSolves++;
    statistics.qpPivots += solution.pivots;
    if (!this.activeSet) statistics.qpColdStarts++;
    if (solution.status === "failed") statistics.qpFailures++;
    if (solution.status === "failed") this.activeSet = undefined;
    else if (solution.status === "optimal") this.activeSet = withoutTrustRegion(solution, radius);

    const length = normInfinity(solution.x);
    return {
      status: solution.status,
      rowMultipliers: solution.rowMultipliers,
      boundMultipliers: solution.boundMultipliers,
      unmetRows: solution.unmetRows,
      activeSet: solution.activeSet,
      pivots: solution.pivots,
      freeDimension: solution.freeDimension,
      direction: solution.x,
      length,
      predictedReduction: -solution.objective,
      reachesRadius: length >= (1 - 1e-9) * radius,
    };
  }
}

/** The faces of a trust region say little about the next QP, whose region lies elsewhere. */
function withoutTrustRegion({ activeSet, x }: QpSolution, radius: number): ActiveSet {
  const guess = activeSet.slice();
  for (let j = 0; j < x.length; j++) if (Math.abs(x[j]) === radius) guess[j] = 0;
  return guess;
}

/** The active set that the problem's starting multipliers imply, if it has any. */
export function startingActiveSet(problem: Problem): ActiveSet | undefined {
  const { startMultipliers, start, constraintLower, constraintUpper } = problem;
  if (!startMultipliers) return undefined;
  const activeSet = new Int8Array(start.length + constraintLower.length);
  for (let j = 0; j < start.length; j++) activeSet[j] = -Math.sign(startMultipliers.bounds?.[j] ?? 0);
  for (let i = 0; i < constraintLower.length; i++) {
    const isEquality = constraintLower[i] === constraintUpper[i];
    activeSet[start.length + i] = -Math.sign(startMultipliers.constraints?.[i] || (isEquality ? 1 : 0));
  }
  return activeSet;
}
