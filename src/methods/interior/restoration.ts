import type { Measures } from "../../globalization/filter/filter.js";
import { normInfinity } from "../../linalg/vector.js";
import { perturbed } from "../../problem/start.js";
import { Random } from "../../support/random.js";
import type { MethodContext, MethodRun, Outcome } from "../method.js";
import type { Iterate, Primal } from "./barrier-iterate.js";
import { BarrierParameter } from "./barrier-parameter.js";
import { BarrierSolver } from "./barrier-solver.js";
import { BarrierStallWatch } from "./barrier-stall-watch.js";
import { RestorationProblem } from "./restoration-problem.js";
import { interiorStart } from "./starting-iterate.js";

/** κ_resto: the share of the violation that may remain. */
const REQUIRED_REDUCTION = 0.9;
/** The relative size of a move off a saddle. */
const NUDGE = 0.01;
/** Restoration has no reason to leave a feasible point, so it gets only this many at which the objective is undefined. */
const MOST_UNDEFINED = 5;

/**
 * The restoration phase of §3.3: the same iteration, applied to the violation, until the filter of `main` accepts a
 * point. With `untilFeasible` it goes on to a feasible one. An `Outcome` means that the violation will not fall.
 */
export function* restore(
  context: MethodContext,
  main: BarrierSolver,
  untilFeasible: boolean,
): MethodRun<Iterate | Outcome> {
  const { test } = context;
  const { primal: from, duals } = main.iterate;
  const { system } = main;
  const { rules } = main.search;
  const measure = (primal: Primal): Measures => ({
    violation: primal.violation,
    objective: primal.barrierObjective(main.mu.value),
  });
  rules.filter.add(measure(from));
  const isRestored = (primal: Primal): boolean =>
    !untilFeasible &&
    primal.violation <= REQUIRED_REDUCTION * from.violation &&
    rules.filter.accepts(measure(primal), rules.envelope);

  const problem = new RestorationProblem(from);
  const mu = new BarrierParameter(Math.max(main.mu.value, normInfinity(from.residual)), false);
  const noMultipliers = new Float64Array(system.rows);
  problem.centerOn(from.point.x, mu.value);
  const solver = new BarrierSolver(problem.lift(from, duals, noMultipliers), mu, system, context.curvature());
  for (let watch = new BarrierStallWatch(), canEscape = true, wasStationary = false, undefinedPoints = 0; ; ) {
    const before = mu.value;
    const hasMoved = solver.advance();
    context.statistics.factorizations = system.factorizations;
    const { multipliers } = solver.iterate;
    const primal = problem.withoutElastics(solver.iterate.primal);
    const { point } = primal;
    if (hasMoved && (test.isFeasible(point) || isRestored(primal)) && point.isDefined && point.isDifferentiable) {
      return { primal, multipliers: noMultipliers, duals };
    }
    if (test.isFeasible(point) && ++undefinedPoints > MOST_UNDEFINED) {
      return { reason: "stalled", point: from.point, note: "Restoration led to where the objective is undefined." };
    }
    if (hasMoved) yield { ...solver.report("restoration"), multipliers: undefined, isRestoring: true };

    watch.observe(solver, hasMoved);
    // One more step from a stationary point shows the curvature there.
    const isStationary = test.isLocallyInfeasible(point, multipliers);
    if (watch.hasStalled || (isStationary && wasStationary)) {
      // Whether a stall is a proof of infeasibility is for the final check to say.
      if (!canEscape || solver.shifts.primal === 0) return { reason: "infeasible", point, multipliers };
      // Departure: negative curvature marks a saddle or a maximum of the violation, which a nudge can leave.
      const nudged = interiorStart(from.form, perturbed(point.x, point.problem, NUDGE, new Random(1)), NUDGE / 100);
      solver.resumeAt(problem.lift(nudged, duals, noMultipliers));
      [watch, canEscape] = [new BarrierStallWatch(), false];
    } else if (!hasMoved) {
      solver.moveTo(problem.lift(primal, solver.iterate.duals, multipliers));
    }
    wasStationary = isStationary;
    if (mu.value !== before) {
      problem.centerOn(point.x, mu.value);
      solver.residuals.measure(solver.iterate);
    }
  }
}
