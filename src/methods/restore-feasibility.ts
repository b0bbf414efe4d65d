import { PHASE_ONE_RULES, phaseOne } from "../globalization/restoration/phase-one.js";
import type { Point } from "../problem/point.js";
import { StepSolver } from "../subproblems/sqp/step-solver.js";
import { type Iteration, type MethodContext, type MethodRun, type Outcome, relay } from "./method.js";

/** Where restoration ended, and its radius there. */
export interface Restored {
  readonly reason: "restored";
  readonly point: Point;
  readonly radius: number;
}

/**
 * Lowers the violation, by filterSQP's phase I, until the QP is consistent and `isRestored` agrees. Any answer other
 * than `restored` is an outcome that the method can return as it is. `details` fills the method's columns of the log.
 *
 * @example
 * ```ts
 * import { minimize } from "tamis";
 * import { registerMethod, restoreFeasibility } from "tamis/parts";
 *
 * registerMethod({
 *   id: "any-feasible-point",
 *   *run(context) {
 *     yield { point: context.start() };
 *     const end = yield* restoreFeasibility(context, context.start(), 1, (point) => context.test.isFeasible(point));
 *     return end.reason === "restored" ? { reason: "converged", point: end.point } : end;
 *   },
 * });
 * const constraints = [{ fn: ([x]: number[]) => x * x, equals: 4 }];
 * console.log(minimize(() => 0, [1], { constraints, method: "any-feasible-point" }).x); // [2]
 * ```
 */
export function* restoreFeasibility(
  context: MethodContext,
  start: Point,
  radius: number,
  isRestored: (point: Point) => boolean,
  details?: (radius: number, stepLength: number) => Iteration["details"],
): MethodRun<Restored | Outcome> {
  const { test, checkpoint, statistics } = context;
  const solver = new StepSolver(checkpoint, statistics);
  const parts = { test, rules: PHASE_ONE_RULES, solver, curvature: context.curvature(), isRestored };
  const end = yield* relay(phaseOne(start, radius, parts), (state) => ({
    point: state.point,
    details: details?.(state.radius, state.step.length),
    trials: state.search.candidates.map(({ trial }) => trial),
    filter: state.filter,
    isRestoring: true,
  }));
  const { reason, point, multipliers } = end;
  return reason === "restored" ? { reason, point, radius: end.radius } : { reason, point, multipliers };
}
