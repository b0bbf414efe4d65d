import { Degree } from "../../expression/functions.js";
import { hasLinearRows, withConstantsKept } from "../../problem/reformulation/constant-derivatives.js";
import { startingMultipliers } from "../../problem/start.js";
import { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import { choiceOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import { ANY_PROBLEM, type Method, type MethodContext, type MethodRun } from "../method.js";
import { withSlacks } from "./barrier-form.js";
import { type Iterate, Primal } from "./barrier-iterate.js";
import { BarrierParameter } from "./barrier-parameter.js";
import { BarrierSolver } from "./barrier-solver.js";
import { BarrierStallWatch } from "./barrier-stall-watch.js";
import { Convergence } from "./convergence.js";
import { restore } from "./restoration.js";
import { coldStart, interiorStart, warmStart } from "./starting-iterate.js";

/** The share of the tolerances by which rows may be missed on purpose. */
const LEEWAY = 0.01;

const OPTIONS = {
  barrier: choiceOption("adaptive", ["adaptive", "monotone"], "How the barrier parameter μ is updated."),
  initialBarrier: numberOption(0.1, POSITIVE, "The first μ of a monotone cold start."),
  boundPush: numberOption(0.01, { ...FRACTION, below: 0.5 }, "How far a cold start is moved inside its bounds."),
};

export const interiorPoint: Method<typeof OPTIONS> = {
  id: "interior-point",
  summary: "Primal-dual interior-point method with a filter line search, for problems of any size.",
  reference: "Wächter and Biegler, Mathematical Programming 106 (2006), 25-57",
  accepts: ANY_PROBLEM,
  scaling: "gradient",
  options: OPTIONS,
  run,
};

/** Algorithm A. Section and equation numbers in this folder are those of the reference. */
function* run(context: MethodContext, options: OptionValues<typeof OPTIONS>): MethodRun {
  const { test, statistics } = context;
  const problem = withConstantsKept(context.problem);
  const leeway = LEEWAY * Math.min(test.tolerances.tolerance, test.tolerances.feasibilityTolerance);
  let form = withSlacks(problem, leeway, test.units.constraints);
  statistics.factorizations = 0;
  statistics.restorations = 0;

  let warm: Iterate | undefined;
  if (context.isWarmStart) {
    const point = context.start();
    const multipliers = startingMultipliers(problem);
    const assessment = test.assess(point, multipliers);
    if (assessment.isOptimal) {
      yield { point, multipliers };
      return { reason: "converged", point, multipliers };
    }
    warm = warmStart(form, point, assessment);
  }
  const solver = createSolver(context, options, warm ?? interiorStart(form, problem.start, options.boundPush));
  const convergence = new Convergence(test);
  // With more equalities than unknowns Newton's equations have no solution, so restoration has to find the way.
  const isOverdetermined = form.target.length > form.size;

  for (let hasMoved = true, watch = new BarrierStallWatch(), hasStalledBefore = false; ; ) {
    statistics.factorizations = solver.system.factorizations;
    statistics.factorSize = solver.system.factorSize;
    if (hasMoved) yield solver.report("optimality");
    const answer = convergence.check(solver);
    if (answer) return answer;
    if (convergence.isViolationCostly) {
      form = withSlacks(problem, form.leeway / 100, test.units.constraints);
      solver.search.rules.filter.clear();
      solver.resumeAt({ ...solver.iterate, primal: solver.iterate.primal.within(form) });
    }

    const isFeasible = test.isFeasible(solver.iterate.primal.point);
    watch.observe(solver, hasMoved);
    if (watch.hasStalled && (isFeasible || hasStalledBefore)) return convergence.giveUp(solver.iterate);
    const needsRestoration = !isFeasible && (isOverdetermined || watch.hasStalled || solver.isCrawling);
    hasMoved = !needsRestoration && solver.advance(watch.leastShift);
    if (hasMoved || isFeasible) continue;

    statistics.restorations++;
    const restored = yield* restore(context, solver, isOverdetermined);
    if ("reason" in restored) return restored;
    solver.resumeAt(restored);
    hasMoved = true;
    if (watch.hasStalled) [watch, hasStalledBefore] = [new BarrierStallWatch(), true];
  }
}

/** A cold start has only its primal part. */
function createSolver(
  context: MethodContext,
  options: OptionValues<typeof OPTIONS>,
  from: Iterate | Primal,
): BarrierSolver {
  const { functions } = context.problem;
  const { point, residual } = from instanceof Primal ? from : from.primal;
  const curvature = context.curvature();
  const shape =
    (curvature.isExact && functions.hessian?.allocate()) || curvature.at(point, new Float64Array(residual.length));
  const system = new KktSystem(functions.jacobianPattern, shape, { checkpoint: context.checkpoint });
  const isLinear = hasLinearRows(functions);
  const isQuadraticProgram = isLinear && functions.objectiveDegree !== Degree.General && curvature.isExact;
  // The multipliers of linear rows do not enter the Hessian, so an estimate is not worth a factorization.
  const start = from instanceof Primal ? coldStart(from, isLinear ? undefined : system) : from;
  const hasBounds = start.duals.length > 0;
  const mu = new BarrierParameter(options.initialBarrier, hasBounds && options.barrier === "adaptive");
  const solver = new BarrierSolver(start, mu, system, curvature, isQuadraticProgram);
  if (hasBounds && start === from) mu.value = solver.residuals.averageGap;
  return solver;
}
