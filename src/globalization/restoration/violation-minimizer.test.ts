import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve } from "../../../test/support/small-problems.js";
import { USER_UNITS } from "../../problem/check/optimality.js";
import { StoppingTest } from "../../problem/check/stopping-test.js";
import { Point } from "../../problem/point.js";
import { SlackPoint } from "../../problem/reformulation/slack-form.js";
import { createCurvature } from "../../subproblems/curvature/create-curvature.js";
import { ViolationMinimizer } from "./violation-minimizer.js";

function restore(description, hessian = "exact") {
  const problem = smallProblem(description);
  const minimizer = new ViolationMinimizer({
    checkpoint() {},
    statistics: {},
    test: new StoppingTest({ tolerance: 1e-6, feasibilityTolerance: 1e-6 }, USER_UNITS),
    curvature: () => createCurvature(problem, hessian),
  });
  const run = minimizer.restore(
    SlackPoint.at(new Point(problem, problem.start)),
    1,
    ({ violation }) => violation < 1e-14,
  );
  const events = [];
  for (let next = run.next(); ; next = run.next()) {
    if (next.done || events.length === 100) return { ...next.value, events };
    events.push(next.value);
  }
}

test("Gauss-Newton steps on one equation are Newton's steps for its root", () => {
  const { reason, events } = restore({ start: { x: 1 }, subjectTo: ["x*x == 2"] });
  assert.equal(reason, "restored");
  assertClose(
    events.slice(0, 3).map(({ iterate }) => iterate.z[0]),
    [3 / 2, 17 / 12, 577 / 408],
  );
});

test("a large curved residual does not make it crawl", () => {
  const valley = { start: { x: 0.3, u: -500 }, subjectTo: ["100*x*x - u <= 0"] };
  assert.equal(restore(valley).reason, "restored");
  assert.ok(restore(valley).events.length < 20);
  assert.equal(restore(valley, "bfgs").events.length, 100); // Gauss-Newton alone.
});

test("an undefined trial is rejected", () => {
  const { reason, events } = restore({ start: { x: 0.9 }, subjectTo: ["log(x) == -5"] });
  assert.deepEqual([events[0].trial.rejection, events[0].radius, reason], ["undefined", 0.25, "restored"]);
});

test("it ends at the least-squares point of inconsistent rows", () => {
  const { reason, iterate } = restore({ start: { x: 9 }, subjectTo: ["x <= 0", "2*x >= 5"] });
  assert.equal(reason, "infeasible");
  assertClose(iterate.point.x, [2], 1e-5);
});

for (const method of ["trust-funnel", "piecewise-merit-sqp", "augmented-lagrangian-filter"]) {
  describe(method, () => {
    test("a saddle point of the violation is not called infeasible", () => {
      // Every first derivative with respect to y is 0 along y = 0, where the rows conflict.
      const problem = { start: { x: 0, y: 0 }, minimize: "x*x + 9*y*y", subjectTo: ["x - y*y == 1", "x + y*y == 3"] };
      const { result } = traceSolve(problem, { method });
      assert.equal(result.status, "optimal");
      assertClose(result.x.map(Math.abs), [2, 1], 1e-6);
    });

    test("a minimum of the violation is", () => {
      const problem = { start: { x: 3, y: 1 }, minimize: "x", subjectTo: ["x*x + y*y <= 1", "x + y >= 4"] };
      assert.equal(traceSolve(problem, { method }).result.status, "infeasible");
    });
  });
}
