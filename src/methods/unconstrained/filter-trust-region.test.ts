import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";
import {
  chainedRosenbrock,
  HYPERBOLA,
  LOGARITHM,
  SADDLE,
  steps,
  withModelCurvature,
} from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}, options = {}) =>
  traceSolve(problem, { method: "filter-trust-region", methodOptions, ...options });

test("the filter accepts a long step uphill, and then refuses the next", () => {
  const [, first, second, third] = solve(HYPERBOLA).trace;
  assertClose(first.x, [-8]);
  assertClose(first.details.ratio, -1.3028, 1e-4);
  assert.deepEqual([first.details.test, first.details.filter], ["filter", 1]);
  assertClose(second.trials[0].objective, Math.hypot(1, 512));
  assert.deepEqual([second.trials[0].rejection, second.details.radius], ["filter", 1]);
  assertClose(third.x, [-7]);
  assert.equal(third.details.filter, 1);
});

test("a convex quadratic takes one iteration, and eight without the filter", () => {
  // Radii of 1, 2, …, 64 cover 127 of the 141.4.
  const bowl = { start: { x: 100, y: 100 }, minimize: "(x*x + y*y)/2" };
  for (const subproblem of ["krylov", "factorization"]) {
    assert.equal(solve(bowl, { subproblem }).result.iterations, 1);
    assert.equal(solve(bowl, { subproblem, capacity: 0 }).result.iterations, 8);
  }
});

for (const subproblem of ["krylov", "factorization"]) {
  test(`by ${subproblem}, the radius binds just when the model is nonconvex or the last step was rejected`, () => {
    const { trace, result } = solve(chainedRosenbrock(8), { subproblem });
    assert.equal(result.status, "optimal");
    assert.equal(result.evaluations.hessian > 0, subproblem === "factorization");
    const seen = new Set();
    for (const { details, objective, before } of steps(trace)) {
      const isInside = details.step <= before.details.radius * (1 + 1e-9);
      const wasRejected = before.trials[0]?.rejection !== undefined;
      if (details.model === "nonconvex" || wasRejected) assert.ok(isInside);
      if (!isInside) assert.equal(details.radius, before.details.radius);
      const resets = details.model === "nonconvex" && details.test !== undefined;
      if (resets) assert.deepEqual([details.filter, details.ceiling], [0, objective]);
      else assert.equal(details.ceiling, before.details.ceiling);
      assert.ok(objective <= details.ceiling);
      seen.add(resets ? "reset" : wasRejected ? "retry" : isInside ? "inside" : "outside");
    }
    assert.equal(seen.size, 4);
  });
}

test("Example 3.1: the iterates alternate between 5/4 and a sequence that tends to a critical point", () => {
  const slope = (x) => 12 * x * x * (x - 1);
  let left = -1 / 8;
  const curvature = (x) => {
    if (x < 0) left = x;
    return slope(x) / (x - (x < 0 ? 5 / 4 : left / 2));
  };
  const problem = withModelCurvature(left, { value: (x) => x ** 3 * (3 * x - 4), slope, curvature });
  const { trace } = solve(problem, { radius: 3, shrink: 0.5 }, { iterationLimit: 6 });
  assertClose(
    trace.map(({ x }) => x[0]),
    [-1 / 8, 5 / 4, -1 / 16, 5 / 4, -1 / 32, 5 / 4, -1 / 64],
  );
});

test("a trial above the ceiling costs no gradient", () => {
  // Newton's step from 20 is to −8,000, and the ceiling is about 1,020.
  const { problem, calls } = watched(smallProblem({ ...HYPERBOLA, start: { x: 20 } }));
  assert.equal(solve(problem).trace[1].trials[0].rejection, "above the ceiling");
  assert.deepEqual(
    calls.filter(({ x }) => x[0] < -7000).map(({ kind }) => kind),
    ["objective"],
  );
});

test("an undefined trial is a rejected step", () => {
  const { trace, result } = solve(LOGARITHM);
  assert.equal(trace[1].trials[0].rejection, "undefined");
  assertClose(result.x, [1], 1e-5);
});

test("negative curvature that the gradient never points to is found", () => {
  for (const subproblem of ["krylov", "factorization"])
    assertClose(solve(SADDLE, { subproblem }).result.objective, -0.5);
});

test("a full filter leaves a pure trust-region method", () => {
  const { trace, result } = solve(HYPERBOLA, { capacity: 1 });
  assert.deepEqual([result.status, result.statistics.largestFilter], ["optimal", 1]);
  for (const { details, before } of steps(trace).slice(1)) {
    assert.ok(details.test !== "filter" && details.step <= before.details.radius * (1 + 1e-9));
  }
});

test("one step uphill too many returns to the lowest iterate, and closes the filter", () => {
  const { trace, result } = solve(HYPERBOLA, { uphillLimit: 0 });
  assert.deepEqual([trace[1].x, trace[1].trials[0].rejection], [[2], "uphill limit"]);
  assert.deepEqual([trace[2].details.test, result.status], ["ratio", "optimal"]);
  assertClose(trace[2].x, [1]);
});
