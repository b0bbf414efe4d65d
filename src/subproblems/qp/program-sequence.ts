import { ActiveSetSolver } from "./active-set-solver.js";
import type { ActiveSet, QpSolution, QpSolver, QuadraticProgram } from "./quadratic-program.js";

/** What a method lends its subproblem solvers. A `MethodContext` is one. */
export interface SolverContext {
  readonly checkpoint: () => void;
  readonly statistics: Record<string, number>;
}

/** Programs of one shape, each started from the active set of the last that was solved. */
export class ProgramSequence {
  private activeSet?: ActiveSet;
  private readonly solver: QpSolver;
  private readonly statistics: Record<string, number>;

  /** The statistics gain qpSolves, qpPivots and qpFailures. */
  constructor({ checkpoint, statistics }: SolverContext) {
    this.solver = new ActiveSetSolver({ checkpoint });
    this.statistics = statistics;
    for (const name of ["qpSolves", "qpPivots", "qpFailures"]) statistics[name] ??= 0;
  }

  /** Undefined unless a minimum was found. Variables that `isOnTrustRegion` names start free in the next program. */
  solve(
    program: QuadraticProgram,
    isOnTrustRegion?: (variable: number, value: number) => boolean,
  ): QpSolution | undefined {
    const solution = this.solver.solve(program, this.activeSet);
    this.statistics.qpSolves++;
    this.statistics.qpPivots += solution.pivots;
    if (solution.status === "failed") this.statistics.qpFailures++;
    if (solution.status !== "optimal") return undefined;
    const { activeSet, x } = solution;
    this.activeSet = activeSet.map((side, j) => (j < x.length && isOnTrustRegion?.(j, x[j]) ? 0 : side));
    return solution;
  }
}
