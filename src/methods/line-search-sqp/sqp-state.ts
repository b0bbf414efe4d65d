import type { Measures } from "../../globalization/filter.js";
import {
  type Judgement,
  type PointSearch,
  type Probe,
  searchPoints,
} from "../../globalization/line-search/point-search.js";
import { restoreByLeastNorm } from "../../globalization/restoration/least-norm-restoration.js";
import { leaveViolationSaddle } from "../../globalization/restoration/violation-saddle.js";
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
  /** Makes the acceptance rule forget what it has seen. */
  readonly restart?: () => void;
  /** The method's norm of the violation. */
  readonly norm: (excess: Float64Array) => number;
  readonly start?: Point;
  /** The method never asks for the objective's value. */
  readonly ignoresObjective?: boolean;
  /** The first-order error and whether it ends the run. By default the final check's test. */
  readonly assess?: (point: Point, multipliers: Float64Array) => { error: number; isConverged: boolean };
}

/** Past this many variables the papers' dense BFGS matrix gives way to a limited-memory one. */
const LARGEST_TEXTBOOK_BFGS = 1000;
const MOST_RESTARTS = 20;
/** A search has broken down when this many in a row backtrack to a length below this. */
const MOST_CRAWLS = 10;
const SLIVER = 1e-4;

/** The papers' usual B: Powell's damped BFGS from the identity. */
export function paperBfgs({ problem }: MethodContext): CurvatureKind {
  return problem.start.length <= LARGEST_TEXTBOOK_BFGS ? "textbook-bfgs" : "limited-memory";
}

/** The user's choice of B or else the method's, kept positive definite. A `preference` for exact yields to BFGS. */
export function convexCurvature(context: MethodContext, preference?: "exact", stiffens = false): () => Curvature {
  const kind = preference && context.problem.functions.hessian ? preference : paperBfgs(context);
  return () => new ConvexCurvature(context.curvature(kind), context.checkpoint, stiffens);
}

/** What every line-search SQP method carries from one iteration to the next, and how its runs end. */
export class SqpState {
  point: Point;
  multipliers: Float64Array;
  private curvature: Curvature;
  private matrix?: SymmetricMatrix;
  /** The point of the latest start or restart. */
  private origin: Point;
  private restorationSolver?: StepSolver;
  private isConverged = false;
  /** How many searches in a row have kept only a sliver of the step. */
  private crawls = 0;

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
    const { norm, ignoresObjective } = this.setup;
    yield this.record();
    while (!this.isConverged) {
      const outcome = yield* iteration();
      if (!outcome) continue;
      if (outcome.reason === "converged") return outcome;
      const isFeasible = test.isFeasible(this.point);
      const mayRestart = statistics.restarts < MOST_RESTARTS;
      // Departure: the papers stop wherever the violation is stationary, which may be at its saddle or its maximum.
      const lower = mayRestart && !isFeasible ? leaveViolationSaddle(this.point, norm, !ignoresObjective) : undefined;
      // Departure: they also assume that B and the multipliers stay bounded. If the search breaks down, all start afresh.
      if (!lower && (outcome.reason !== "stalled" || this.point === this.origin || !mayRestart)) {
        // The final check confirms infeasibility, or else calls the run stalled.
        return isFeasible ? outcome : { ...outcome, reason: "infeasible" };
      }
      statistics.restarts++;
      this.moveTo(lower ?? this.point, new Float64Array(this.multipliers.length));
      this.curvature = this.setup.curvature();
      this.origin = this.point;
      this.crawls = 0;
      this.setup.restart?.();
      yield this.record(undefined, lower ? "saddle" : "restart");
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
    const { accepted, trials } = search;
    if (accepted) this.moveTo(accepted.point, multipliers);
    yield this.record(search);
    if (!accepted) return this.stalled("The line search found no acceptable point.", multipliers);
    this.crawls = trials.length > 1 && accepted.length < SLIVER ? this.crawls + 1 : 0;
    return this.crawls < MOST_CRAWLS ? undefined : this.stalled("The line search kept only a sliver of each step.");
  }

  /**
   * Lowers the violation until `isRestored`, and reports each step. The multipliers stay as they are.
   * The trials of the `failed` search that led here are reported with the first step.
   */
  *restore(isRestored: (point: Point) => boolean, failed?: PointSearch): SqpIteration {
    let earlier = failed?.trials ?? [];
    const { test, statistics } = this.context;
    this.restorationSolver ??= this.newSolver();
    const restoration = restoreByLeastNorm(
      this.point,
      this.restorationSolver,
      test,
      isRestored,
      !this.setup.ignoresObjective,
    );
    const outcome = yield* relay(restoration, (search) => {
      statistics.restorationIterations = (statistics.restorationIterations ?? 0) + 1;
      this.moveTo(search.accepted?.point ?? this.point, this.multipliers);
      const trials = [...earlier, ...search.trials];
      earlier = [];
      return this.record({ ...search, trials });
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
