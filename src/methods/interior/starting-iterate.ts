import { gather } from "../../linalg/indices.js";
import { clamp, filled, joined, normInfinity } from "../../linalg/vector.js";
import type { Assessment } from "../../problem/check/stopping-test.js";
import { Point } from "../../problem/point.js";
import { definedPointNear, pushedInside } from "../../problem/start.js";
import type { KktSystem } from "../../subproblems/kkt/kkt-system.js";
import { leastSquaresMultipliers } from "../../subproblems/kkt/least-squares-multipliers.js";
import type { BarrierForm } from "./barrier-form.js";
import { type Iterate, Primal } from "./barrier-iterate.js";

/** λ_max. */
const LARGEST_ESTIMATE = 1e3;

/** §3.6: x and the slacks at least `margin` inside their bounds, relative to the size of each bound. */
export function interiorStart(form: BarrierForm, x: Float64Array, margin: number): Primal {
  const { problem, extras } = form;
  const point = definedPointNear(new Point(problem, pushedInside(x, problem, margin)));
  const slacks = pushedInside(gather(point.constraints, extras.row), { ...problem, ...extras }, margin);
  return new Primal(form, point, joined(point.x, slacks));
}

/** The y that best satisfies (4a) for these duals, by (36); zero if that is implausibly large. */
function estimateMultipliers(primal: Primal, duals: Float64Array, system: KktSystem): Float64Array {
  const { form, point } = primal;
  const { variables, extras, bounds } = form;
  const none = new Float64Array(system.rows);
  if (system.rows === 0) return none;
  const force = joined(point.gradient, new Float64Array(extras.row.length));
  for (let b = 0; b < duals.length; b++) force[bounds.variable[b]] -= bounds.sign[b] * duals[b];
  if (normInfinity(force) === 0) return none;
  // A slack adds (y + force)² to the sum of squares. Shifting y by that force leaves a plain y².
  const shift = new Float64Array(system.rows);
  const rowDiagonal = new Float64Array(system.rows);
  extras.row.forEach((row, k) => {
    shift[row] = -force[variables + k];
    rowDiagonal[row] = 1;
  });
  const gradient = point.lagrangianGradient(shift, 0).map((entry, j) => entry + force[j]);
  const estimate = leastSquaresMultipliers(system, point.jacobian, gradient, rowDiagonal)?.map((y, i) => y + shift[i]);
  return estimate && normInfinity(estimate) <= LARGEST_ESTIMATE ? estimate : none;
}

export function coldStart(primal: Primal, system: KktSystem | undefined): Iterate {
  // Departure: the paper starts z at 1, which would swamp an objective whose slopes are all much smaller.
  const duals = filled(primal.gaps.length, clamp(normInfinity(primal.point.gradient), 1e-3, 1));
  const multipliers = system ? estimateMultipliers(primal, duals, system) : new Float64Array(primal.residual.length);
  return { primal, multipliers, duals };
}

/** An earlier answer, moved inside by no more than its error in this problem warrants. */
export function warmStart(form: BarrierForm, point: Point, { error, multipliers }: Assessment): Iterate {
  const margin = clamp(0.01 * Math.max(error, point.largestViolation) || 1, 1e-9, 1e-3);
  const primal = interiorStart(form, point.x, margin);
  const { variable, sign } = form.bounds;
  const given = joined(
    form.problem.startMultipliers?.bounds ?? multipliers.bounds,
    gather(multipliers.constraints, form.extras.row),
  );
  const duals = primal.gaps.map((gap, b) => Math.max(sign[b] * given[variable[b]], margin * Math.min(1, 0.1 / gap)));
  return { primal, multipliers: multipliers.constraints, duals };
}
