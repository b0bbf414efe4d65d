import { clamp } from "../linalg/vector.js";
import { Random } from "../support/random.js";
import { Interruption } from "./budget.js";
import { Point } from "./point.js";
import type { Bounds, Problem } from "./problem.js";

/** x moved off its bounds by `margin`, relative to the bound's size but never more than that share of the range. */
export function pushedInside(x: Float64Array, { lower, upper }: Bounds, margin: number): Float64Array {
  return x.map((value, j) => {
    const gap = (bound: number): number =>
      Number.isFinite(bound) ? margin * Math.min(Math.max(1, Math.abs(bound)), upper[j] - lower[j]) : 0;
    return clamp(value, lower[j] + gap(lower[j]), upper[j] - gap(upper[j]));
  });
}

/** x with each entry moved at random by up to `size`·max(1, |entry|), and reflected back off its bounds. */
export function perturbed(x: Float64Array, { lower, upper }: Bounds, size: number, random: Random): Float64Array {
  return x.map((value, j) => {
    const move = random.uniform(-size, size) * Math.min(Math.max(1, Math.abs(value)), upper[j] - lower[j]);
    const isInside = value + move >= lower[j] && value + move <= upper[j];
    return clamp(isInside ? value + move : value - move, lower[j], upper[j]);
  });
}

/** `point` itself if the functions and their gradients are defined there, or else a point nearby where they are. */
export function definedPointNear(
  point: Point,
  isUsable = (candidate: Point): boolean => candidate.isDefined && candidate.isDifferentiable,
): Point {
  if (isUsable(point)) return point;
  for (const x of alternatives(point)) {
    const candidate = new Point(point.problem, x);
    if (isUsable(candidate)) return candidate;
  }
  throw new Interruption("evaluation-error");
}

/** Where to try when the functions are undefined at a point. */
export function* alternatives({ x, problem }: Point): Generator<Float64Array> {
  const inside = pushedInside(x, problem, 0.01);
  yield inside;
  const random = new Random(1);
  for (const size of [0.01, 0.1, 1, 10]) {
    // Logarithms, roots and quotients mostly want positive arguments, so try upwards first.
    const raised = inside.map((value) => value + random.uniform(size / 2, size) * Math.max(1, Math.abs(value)));
    yield pushedInside(raised, problem, 0.01);
    for (let trial = 0; trial < 4; trial++) yield pushedInside(perturbed(inside, problem, size, random), problem, 0.01);
  }
  // An overflow is cured by going towards the origin.
  for (const factor of [0.5, 0.1, 1e-3])
    yield pushedInside(
      x.map((value) => factor * value),
      problem,
      0.01,
    );
}

/** The constraints' multipliers that the problem starts with, or else zeros. */
export function startingMultipliers({ startMultipliers, constraintLower }: Problem): Float64Array {
  return startMultipliers?.constraints ?? new Float64Array(constraintLower.length);
}
