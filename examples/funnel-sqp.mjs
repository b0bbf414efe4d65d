// A new method from existing parts: trust-region SQP whose steps must stay inside a shrinking funnel.
import { minimize } from "tamis";
import { Funnel, numberOption, reductionRatio, registerMethod, restoreFeasibility, StepSolver } from "tamis/parts";

registerMethod({
  id: "funnel-sqp",
  options: { radius: numberOption(10, { above: 0 }, "The first trust-region radius.") },

  *run(context, options) {
    const { problem, test, checkpoint, statistics } = context;
    const solver = new StepSolver(checkpoint, statistics);
    const curvature = context.curvature();
    let { radius } = options;
    let point = context.start();
    let multipliers = Float64Array.from(problem.constraintLower, () => 0);
    const funnel = new Funnel(Math.max(100, 1.25 * point.violation), 0.5, 0.5);
    const details = (size) => ({ radius: size, funnel: funnel.bound });
    yield { point, details: details(radius) };

    while (radius > 1e-14) {
      const step = solver.solve({ point, radius, hessian: curvature.at(point, multipliers) });
      if (step.status !== "optimal") {
        const isRestored = (restored) => restored.violation <= 0.99 * funnel.bound;
        const end = yield* restoreFeasibility(context, point, radius, isRestored, details);
        if (end.reason !== "restored") return end;
        funnel.tighten(funnel.bound, end.point.violation);
        ({ point, radius } = end);
        continue;
      }
      const { error, isConverged } = test.assess(point, step.rowMultipliers);
      if (isConverged) return { reason: "converged", point, multipliers: step.rowMultipliers };

      // A step that promises more than the violation is worth must lower f. Any other must move into the funnel.
      const trial = point.moved(step.direction);
      const aimsAtObjective = step.predictedReduction >= point.violation ** 2;
      const isGood = aimsAtObjective
        ? reductionRatio(point.objective, trial.objective, step.predictedReduction) >= 0.01
        : trial.violation <= 0.99 * funnel.bound;
      if (isGood && funnel.admits(trial.violation) && trial.isDefined && trial.isDifferentiable) {
        if (!aimsAtObjective) funnel.tighten(funnel.bound, trial.violation);
        if (step.reachesRadius) radius *= 2;
        point = trial;
        multipliers = Float64Array.from(step.rowMultipliers);
      } else {
        radius = step.length / 2;
      }
      yield { point, multipliers, error, details: details(radius) };
    }
    return { reason: "stalled", point, multipliers };
  },
});

// Problem 71 of Hock and Schittkowski.
export const result = minimize(([a, b, c, d]) => a * d * (a + b + c) + c, [1, 5, 5, 1], {
  lower: 1,
  upper: 5,
  constraints: [
    { fn: ([a, b, c, d]) => a * b * c * d, lower: 25 },
    { fn: ([a, b, c, d]) => a * a + b * b + c * c + d * d, equals: 40 },
  ],
  method: "funnel-sqp",
  printLevel: 1,
});
console.log(result.status, result.x);
