import type { Measures, Trial } from "../../globalization/filter/filter.js";
import {
  type Judgement,
  type PointSearch,
  type Probe,
  searchPoints,
} from "../../globalization/line-search/point-search.js";
import { restoreByLeastNorm } from "../../globalization/restoration/least-norm-restoration.js";
import { leaveViolationSaddle } from "../../globalization/restoration/violation-saddle.js";
import { isProgressBelowRounding } from "../../globalization/rounding/rounding-noise.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { normInfinity, scaled } from "../../linalg/vector.js";
import { INFEASIBILITY_TOLERANCE, measureInfeasibility } from "../../problem/check/infeasibility.js";
import type { Point } from "../../problem/point.js";
import { startingMultipliers } from "../../problem/start.js";
import type { Curvature } from "../../subproblems/curvature/curvature.js";
import { type ElasticStep, leastViolationModel, type ViolationNorm } from "../../subproblems/sqp/elastic-step.js";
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
  /** The method's norm of the violation, with its subproblem if that is an LP. */
  readonly norm: Pick<ViolationNorm, "of"> & Partial<ViolationNorm>;
  readonly start?: Point;
  /** The method never asks for the objective's value. */
  readonly ignoresObjective?: boolean;
  /** The first-order error and whether it ends the run. By default the final check's test. */
  readonly assess?: (point: Point, multipliers: Float64Array) => { error: number; isConverged: boolean };
}

const MOST_RESTARTS = 20;
/** A search has broken down when this many in a row backtrack to a length below this. */
const MOST_CRAWLS = 10;
const SLIVER = 1e-4;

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
  private readonly abandoned: Trial[] = [];

  constructor(
    private readonly context: MethodContext,
    private readonly setup: SqpSetup,
  ) {
    const { problem, statistics } = context;
    this.point = this.origin = setup.start ?? context.start();
    this.multipliers = startingMultipliers(problem);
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
    yield this.record();
    while (!this.isConverged) {
      const outcome = yield* iteration();
      if (outcome && (outcome.reason === "converged" || !(yield* this.restart(outcome)))) return this.classify(outcome);
    }
    return this.converged(this.multipliers);
  }

  /** Whether this step, which minimizes the linearized violation, shows that the iterate's is stationary. */
  isInfeasible(step: ElasticStep): boolean {
    return this.gainsNothing(step) && this.context.test.isLocallyInfeasible(this.point, step.rowMultipliers);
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

  /** Lowers the violation until `isRestored`, and reports each step. The multipliers stay as they are. */
  *restore(isRestored: (point: Point) => boolean): SqpIteration {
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
      return this.record(search);
    });
    if (outcome.isRestored) return undefined;
    const weights = scaled(-1, this.point.excess);
    if (test.isLocallyInfeasible(this.point, weights)) return this.infeasible(weights);
    return this.stalled("Restoration found no point that the filter accepts.");
  }

  moveTo(point: Point, multipliers: Float64Array): void {
    this.point = point;
    this.multipliers = multipliers;
    this.matrix = undefined;
  }

  record(search?: PointSearch, type = search?.accepted?.type): Iteration {
    // A constant objective needs no multipliers, and at degenerate constraints a QP's are wild.
    if (normInfinity(this.point.gradient) === 0 && this.context.test.isFeasible(this.point)) {
      this.multipliers = new Float64Array(this.multipliers.length);
    }
    const { point, multipliers, setup } = this;
    const accepted = search?.accepted;
    const { error, isConverged } = this.assess(multipliers);
    this.isConverged = isConverged;
    const details = { type: accepted?.isCorrected ? `${type}+soc` : type, alpha: accepted?.length, ...setup.columns() };
    const trials = [...this.abandoned.splice(0), ...(search?.trials ?? [])];
    return { point, multipliers, error, details, trials, filter: setup.filter?.() };
  }

  /** Keeps the trials of a search that failed for the record of the step that takes its place. */
  abandon(search: PointSearch): void {
    this.abandoned.push(...search.trials);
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

  /**
   * Departure: the papers assume that B and the multipliers stay bounded, and stop wherever the violation is
   * stationary. A run that has stalled since its last start, or sits at a saddle of the violation, starts afresh.
   */
  private *restart({ reason }: Outcome): MethodRun<boolean> {
    const { point, context, setup } = this;
    if (context.statistics.restarts === MOST_RESTARTS) return false;
    const isFeasible = context.test.isFeasible(point);
    const lower = isFeasible ? undefined : leaveViolationSaddle(point, setup.norm.of, !setup.ignoresObjective);
    if (!lower && (reason !== "stalled" || point === this.origin)) return false;
    context.statistics.restarts++;
    this.moveTo(lower ?? point, new Float64Array(this.multipliers.length));
    this.curvature = setup.curvature();
    this.origin = this.point;
    this.crawls = 0;
    setup.restart?.();
    yield this.record(undefined, lower ? "saddle" : "restart");
    return true;
  }

  /** A stall at a stationary point of the violation, in the method's norm or in ℓ2, is a claim of infeasibility. */
  private classify(outcome: Outcome): Outcome {
    const { point } = this;
    if (outcome.reason !== "stalled" || this.context.test.isFeasible(point)) return outcome;
    const least = this.setup.norm.step?.(this.newSolver(), leastViolationModel(point, 1));
    const candidates = [scaled(-1, point.excess), ...(least && this.gainsNothing(least) ? [least.rowMultipliers] : [])];
    const weights = candidates.find((candidate) => measureInfeasibility(point, candidate) <= INFEASIBILITY_TOLERANCE);
    return weights ? this.infeasible(weights) : outcome;
  }

  /** The multipliers alone do not tell: those of any inconsistent linearization look like a stationary point's. */
  private gainsNothing(step: ElasticStep): boolean {
    return step.violation >= (1 - INFEASIBILITY_TOLERANCE) * this.setup.norm.of(this.point.excess);
  }

  private assess(multipliers: Float64Array): { error: number; isConverged: boolean } {
    return this.setup.assess?.(this.point, multipliers) ?? this.context.test.assess(this.point, multipliers);
  }
}
