import type { Measures } from "../../globalization/filter.js";
import {
  type Judgement,
  type PointSearch,
  type Probe,
  searchPoints,
} from "../../globalization/line-search/point-search.js";
import { restoreByLeastNorm } from "../../globalization/restoration/least-norm-restoration.js";
import { isProgressBelowRounding } from "../../globalization/rounding.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import { ConvexCurvature } from "../../subproblems/curvature/convex-curvature.js";
import type { Curvature, CurvatureKind } from "../../subproblems/curvature/curvature.js";
import { StepSolver } from "../../subproblems/sqp/step-solver.js";
import { type Iteration, type MethodContext, type MethodRun, type Outcome, relay } from "../method.js";

/** One iteration of a method. It yields its records, and returns an outcome only if the run ends. */
export type SqpIteration = MethodRun<Outcome | undefined>;

type Details = NonNullable<Iteration["details"]>;

export interface SqpSetup {
  /** Makes the source of B, at the start and at each restart. */
  readonly curvature: () => Curvature;
  /** The method's own columns of the log, as they stand. They follow `type` and `alpha`. */
  readonly columns: () => Details;
  readonly filter?: () => readonly Measures[];
  readonly start?: Point;
  /** The first-order error and whether it ends the run. By default the final check's test. */
  readonly assess?: (point: Point, multipliers: Float64Array) => { error: number; isConverged: boolean };
}

/** Past this many variables the papers' dense BFGS matrix gives way to a limited-memory one. */
const LARGEST_TEXTBOOK_BFGS = 1000;
const MOST_RESTARTS = 20;

/** The papers' usual B: Powell's damped BFGS from the identity. */
export function paperBfgs({ problem }: MethodContext): CurvatureKind {
  return problem.start.length <= LARGEST_TEXTBOOK_BFGS ? "textbook-bfgs" : "limited-memory";
}

/** The user's choice of B or else the method's, kept positive definite. A `preference` for exact yields to BFGS. */
export function convexCurvature(context: MethodContext, preference?: "exact"): () => Curvature {
  const kind = preference && context.problem.functions.hessian ? preference : paperBfgs(context);
  return () => new ConvexCurvature(context.curvature(kind), context.checkpoint);
}

/** What every line-search SQP method carries from one iteration to the next, and how its runs end. */
export class SqpState {
  point: Point;
  multipliers: Float64Array;
  private curvature: Curvature;
  private matrix?: SymmetricMatrix;
  /** Where the quasi-Newton matrix was last the identity. */
  private origin: Point;
  private restorationSolver?: StepSolver;
  private isConverged = false;

  constructor(
    private readonly context: MethodContext,
    private readonly setup: SqpSetup,
  ) {
    const { problem, statistics } = context;
    this.point = this.origin = setup.start ?? context.start();
    this.multipliers = problem.startMultipliers?.constraints ?? new Float64Array(problem.constraintLower.length);
    this.curvature = setup.curvature();
    statistics.restarts = 0;
  }

  /** B at the iterate. */
  get hessian(): SymmetricMatrix {
    this.matrix ??= this.curvature.at(this.point, this.multipliers);
    return this.matrix;
  }

  newSolver(): StepSolver {
    return new StepSolver(this.context.checkpoint, this.context.statistics);
  }

  /** Repeats the iteration until it, or the stopping test, ends the run. */
  *run(iteration: () => SqpIteration): MethodRun {
    const { test, statistics } = this.context;
    yield this.record();
    while (!this.isConverged) {
      const outcome = yield* iteration();
      if (!outcome) continue;
      if (outcome.reason !== "stalled") return outcome;
      // Departure: the papers assume that B stays bounded and definite. When it does not, it starts afresh.
      if (this.curvature.isExact || this.point === this.origin || statistics.restarts === MOST_RESTARTS) {
        // The final check confirms infeasibility, or else calls the run stalled.
        return test.isFeasible(outcome.point) ? outcome : { ...outcome, reason: "infeasible" };
      }
      statistics.restarts++;
      this.curvature = this.setup.curvature();
      this.matrix = undefined;
      this.origin = this.point;
    }
    return this.converged(this.multipliers);
  }

  /** Whether the iterate is a solution with these multipliers. */
  isSolution(multipliers: Float64Array): boolean {
    return this.assess(multipliers).isConverged;
  }

  /** A line search. Departure: a first probe whose gain is lost in rounding is taken if it halves the KKT error. */
  search(
    probes: Iterable<Probe>,
    { slope, multipliers }: { slope: number; multipliers: Float64Array },
    judge: (probe: Probe) => Judgement,
  ): PointSearch {
    return searchPoints(probes, (probe) => {
      const judgement = judge(probe);
      const isForgiven =
        judgement.rejection &&
        probe.length === 1 &&
        isProgressBelowRounding(this.context.test, this.point, probe.point, slope, multipliers);
      return isForgiven ? { ...judgement, rejection: undefined, type: "rounding" } : judgement;
    });
  }

  /** Moves to the point that the search accepted, and reports the iteration. Without such a point the run stalls. */
  *advance(search: PointSearch, multipliers: Float64Array): SqpIteration {
    if (search.accepted) this.moveTo(search.accepted.point, multipliers);
    yield this.record(search);
    return search.accepted ? undefined : this.stalled("The line search found no acceptable point.", multipliers);
  }

  /** Lowers the violation until `isRestored`, and reports each step. The multipliers stay as they are. */
  *restore(isRestored: (point: Point) => boolean): SqpIteration {
    const { test, statistics } = this.context;
    this.restorationSolver ??= this.newSolver();
    const restoration = restoreByLeastNorm(this.point, this.restorationSolver, test, isRestored);
    const outcome = yield* relay(restoration, (search) => {
      statistics.restorationIterations = (statistics.restorationIterations ?? 0) + 1;
      this.moveTo(search.accepted?.point ?? this.point, this.multipliers);
      return this.record(search);
    });
    if (outcome.isRestored) return undefined;
    if (!test.isFeasible(this.point)) return this.infeasible(scaled(-1, this.point.excess));
    return this.stalled("Restoration found no point that the filter accepts.");
  }

  moveTo(point: Point, multipliers: Float64Array): void {
    this.point = point;
    this.multipliers = multipliers;
    this.matrix = undefined;
  }

  record(search?: PointSearch, type = search?.accepted?.type): Iteration {
    const { point, multipliers, setup } = this;
    const accepted = search?.accepted;
    const { error, isConverged } = this.assess(multipliers);
    this.isConverged = isConverged;
    const details = { type: accepted?.isCorrected ? `${type}+soc` : type, alpha: accepted?.length, ...setup.columns() };
    return { point, multipliers, error, details, trials: search?.trials, filter: setup.filter?.() };
  }

  converged(multipliers: Float64Array): Outcome {
    return { reason: "converged", point: this.point, multipliers };
  }

  infeasible(weights: Float64Array): Outcome {
    return { reason: "infeasible", point: this.point, multipliers: weights };
  }

  stalled(note: string, multipliers = this.multipliers): Outcome {
    return { reason: "stalled", point: this.point, multipliers, note };
  }

  failed(): Outcome {
    return this.stalled("A subproblem could not be solved.");
  }

  private assess(multipliers: Float64Array): { error: number; isConverged: boolean } {
    return this.setup.assess?.(this.point, multipliers) ?? this.context.test.assess(this.point, multipliers);
  }
}
