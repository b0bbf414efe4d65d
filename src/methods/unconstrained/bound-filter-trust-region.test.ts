import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";
import { chainedRosenbrock, HYPERBOLA, SADDLE, steps } from "../../../test/support/unconstrained-problems.js";

const method = "bound-filter-trust-region";

test("a step to a bound is accepted uphill, and the step to the other bound is refused", () => {
  const { trace } = traceSolve({ ...HYPERBOLA, bounds: { x: [-5, 5] } }, { method });
  const [, first, second, third] = trace;
  assert.deepEqual([first.x, first.details.step, first.details.filter], [[-5], 7, 1]);
  assertClose(first.details.ratio, -0.7035, 1e-4);
  assert.deepEqual([second.details.step, second.trials[0].rejection, second.details.radius], [10, "filter", 1]);
  assert.deepEqual([third.x, third.details.filter], [[-4], 1]);
  for (const { details } of trace) assertClose(details.ceiling, 1000 + Math.sqrt(5));
});

for (const subproblem of ["krylov", "factorization"]) {
  const solve = (problem, methodOptions = {}) =>
    traceSolve(problem, { method, methodOptions: { subproblem, ...methodOptions } });

  test(`by ${subproblem}, a quadratic takes one step, and three within boxes without the filter`, () => {
    const bowl = { start: { x: 5, y: 5 }, bounds: { x: [0, 10], y: [0, 10] }, minimize: "(x + 1)**2 + (y - 3)**2" };
    const path = ({ trace }) => trace.slice(1).flatMap(({ x }) => x);
    assertClose(path(solve(bowl)), [0, 3]);
    assertClose(path(solve(bowl, { capacity: 0 })), [4, 4, 2, 3, 0, 3]);
  });

  test(`by ${subproblem}, f is evaluated only in the box, and only nonconvex steps lower the ceiling`, () => {
    const bounds = { x0: [-2, 0.9], x3: [-2, 2], x6: [-1.5, 0.8] };
    const { problem, calls } = watched(smallProblem({ ...chainedRosenbrock(8), bounds }));
    const { trace, result } = solve(problem);
    assert.equal(result.status, "optimal");
    assert.equal(result.evaluations.hessian > 0, subproblem === "factorization");
    for (const { x } of calls) assert.ok(x.every((value, j) => value >= problem.lower[j] && value <= problem.upper[j]));
    const lowering = steps(trace).filter(({ details, before }) => details.ceiling !== before.details.ceiling);
    assert.ok(lowering.length > 0);
    for (const { details, objective } of lowering) {
      assert.deepEqual([details.model, details.filter, details.ceiling], ["nonconvex", 0, objective]);
    }
  });

  test(`by ${subproblem}, a concave function stops at a vertex, and a saddle is left`, () => {
    const dome = { start: { x: 0.1, y: -0.2 }, bounds: { x: [-1, 3], y: [-2, 1] }, minimize: "-x*x - y*y" };
    const { result } = solve(dome);
    assert.deepEqual([result.status, result.x], ["optimal", [3, -2]]);
    assertClose(solve({ ...SADDLE, bounds: { x: [-3, 3], y: [-3, 3] } }).result.objective, -0.5);
  });
}

test("the filter holds projected gradients", () => {
  // The slope of 1000 in y would make the margin γ‖g‖ of an entry wider than any slope in x.
  const onBound = { start: { x: 2, y: 0 }, bounds: { x: [-5, 5], y: [0, 1] }, minimize: "sqrt(1 + x*x) + 1000*y" };
  const tests = (problem) => traceSolve(problem, { method }).trace.map(({ details }) => details.test);
  assert.deepEqual(tests(onBound), tests({ ...HYPERBOLA, bounds: { x: [-5, 5] } }));
});
