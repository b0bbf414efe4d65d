import { norm2, scaled } from "../../linalg/vector.js";
import { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import { leastSquaresMultipliers } from "../../subproblems/kkt/least-squares-multipliers.js";
import { booleanOption, FRACTION, numberOption, type OptionValues, POSITIVE } from "../../support/option-schema.js";
import type { Iteration, Method, MethodContext, MethodRun, Outcome } from "../method.js";
import { reduceViolation } from "./least-violation.js";
import { RESIDUAL_DESCENT_OPTIONS, ResidualDescent, type ResidualStep } from "./residual-descent.js";
import { ResidualPoint } from "./residual-point.js";

const OPTIONS = {
  tube: numberOption(0.1, POSITIVE, "ε_p: the most that ‖c‖ may be, and about how far f falls in a step."),
  dualPower: numberOption(2 / 3, { atLeast: 1 / 3 }, "p in ε_d = min(ε_p, 0.1)ᵖ, the tolerance on stationarity."),
  refine: booleanOption(true, "Run again with ever smaller ε_p, until the point is optimal."),
  refinement: numberOption(0.1, FRACTION, "The factor on ε_p between those runs."),
  ...RESIDUAL_DESCENT_OPTIONS,
};
type Options = OptionValues<typeof OPTIONS>;

export const arcTargetFollowing: Method<typeof OPTIONS> = {
  id: "arc-target-following",
  summary: "Short cubic least-squares steps after a falling target for the objective: optimal in theory, slow in use",
  reference: "Cartis, Gould and Toint, SIAM J. Optim. 23 (2013) 1553-1574",
  accepts: ["equalities"],
  scaling: "none",
  options: OPTIONS,
  run,
};

/** ε_p must be well above the rounding error of f − t. */
const NARROWEST_TUBE = 1e-14;

function* run(context: MethodContext, options: Options): MethodRun {
  const { problem, test, statistics, checkpoint } = context;
  let feasibility = new ResidualDescent(context, new ResidualPoint(context.start()), options);
  let system: KktSystem | undefined;
  yield recordOf(feasibility, options.tube, {});

  // Departure: Algorithm 4.1 is one pass of this loop. It takes (f₁ − f*)/ε_p steps, which is millions at ε_p = 1e-6.
  for (let tube = options.tube; ; tube *= options.refinement) {
    statistics.runs = (statistics.runs ?? 0) + 1;
    const gradientTolerance = Math.min(tube, 0.1) ** options.dualPower;

    // Phase 1.
    const failure = yield* reduceViolation(feasibility, {
      isMet: () => feasibility.iterate.norm <= tube,
      gradientTolerance,
      describe: (step) => recordOf(feasibility, tube, step),
    });
    const inTube = feasibility.iterate.point;
    if (failure) return test.isFeasible(inTube) ? { ...failure, reason: "stalled", multipliers: undefined } : failure;
    if (!(inTube.isDefined && inTube.isDifferentiable)) {
      return { reason: "evaluation-error", point: inTube, note: "Phase 1 ended where the objective is undefined." };
    }

    // Phase 2.
    const following = new ResidualDescent(context, new ResidualPoint(inTube, inTube.objective), options);
    // Departure: once the tube is thin enough to be feasible, only stationarity is still to be gained.
    const isThin = options.refine && tube <= test.tolerances.feasibilityTolerance;
    const tolerance = isThin ? Math.min(gradientTolerance, test.tolerances.tolerance) : gradientTolerance;
    const outcome = yield* followTargets(following, tube, tolerance);
    if (!options.refine) return outcome;

    // Departure: c/(f − t) has lost most of its digits by now, so the multipliers are found anew.
    const { point } = outcome;
    if (test.isFeasible(point)) {
      system ??= new KktSystem(problem.functions.jacobianPattern, undefined, { checkpoint });
      const multipliers = leastSquaresMultipliers(system, point.jacobian, point.gradient);
      if (multipliers && test.assess(point, multipliers).isConverged)
        return { reason: "converged", point, multipliers };
      if (tube <= NARROWEST_TUBE * Math.max(1, Math.abs(point.objective)))
        return { reason: "stalled", point, multipliers };
    }
    feasibility = new ResidualDescent(context, new ResidualPoint(point), options);
  }
}

/** Phase 2 of Algorithm 4.1. */
function* followTargets(descent: ResidualDescent, tube: number, tolerance: number): MethodRun {
  // (4.7) in the form (4.12), in which rounding errors do not build up.
  const lowerTarget = (): void => {
    const { point } = descent.iterate;
    const violation = norm2(point.excess);
    descent.aimAt(point.objective - Math.sqrt(Math.max(0, (tube - violation) * (tube + violation))));
  };
  // (4.15).
  const isStationary = ({ norm, scaledGradientNorm }: ResidualPoint): boolean =>
    norm > 0 && scaledGradientNorm <= tolerance;
  const outcome = (reason: Outcome["reason"], note: string): Outcome => {
    const { iterate } = descent;
    return { reason, note, point: iterate.point, multipliers: multipliersOf(iterate) };
  };

  lowerTarget();
  // Departure: the paper tests only after a success, which a stationary start never has.
  while (!isStationary(descent.iterate)) {
    const step = descent.advance();
    if (step.stall) return outcome("stalled", step.stall);
    if (step.isAccepted && !isStationary(descent.iterate)) lowerTarget();
    yield recordOf(descent, tube, step);
  }
  return outcome("converged", `The method's own test holds, with ε_p = ${tube}.`);
}

/** (5.14), in our sign. Departure: (4.18) divides by |f − t|, which is wrong after a step past the target. */
function multipliersOf({ point, gap }: ResidualPoint): Float64Array | undefined {
  return gap === 0 ? undefined : scaled(-1 / gap, point.excess);
}

function recordOf({ iterate, weight }: ResidualDescent, tube: number, step: ResidualStep): Iteration {
  const { point, target, scaledGradientNorm } = iterate;
  const phase = target === undefined ? 1 : 2;
  return {
    point,
    multipliers: multipliersOf(iterate),
    error: scaledGradientNorm,
    details: {
      phase,
      tube,
      target,
      residual: iterate.norm,
      weight: weight.value,
      step: step.length,
      ratio: step.ratio,
    },
    trials: step.trials,
  };
}
