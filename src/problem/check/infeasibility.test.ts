import assert from "node:assert/strict";
import { test } from "node:test";
import { smallProblem } from "../../../test/support/small-problems.js";
import { Point } from "../point.js";
import { INFEASIBILITY_TOLERANCE, measureInfeasibility } from "./infeasibility.js";

function confirms(subjectTo, x, weights) {
  const problem = smallProblem({ start: { x }, subjectTo });
  return measureInfeasibility(new Point(problem, problem.start), Float64Array.from(weights)) <= INFEASIBILITY_TOLERANCE;
}

test("an inconsistent linearization proves nothing about curved rows", () => {
  // The slopes cancel, 3·2 − 2·3 = 0, but x = 0 is feasible.
  assert.equal(confirms(["x*x == 0", "x**3 == 0"], 1, [-3, 2]), false);
});

test("it is proof for linear rows, wherever the point is", () => {
  assert.equal(confirms(["x == 0", "x == 1"], 5, [-1, 1]), true);
});

test("a minimum of the violation is confirmed, and a point beside it is not", () => {
  assert.equal(confirms(["x*x <= 1", "x >= 2"], 1, [-0.5, 1]), true);
  assert.equal(confirms(["x*x <= 1", "x >= 2"], 0.5, [0, 1]), false);
});
