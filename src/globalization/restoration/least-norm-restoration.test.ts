import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { newSolver, startOf } from "../../../test/support/line-search-runs.js";
import { USER_UNITS } from "../../problem/check/optimality.js";
import { StoppingTest } from "../../problem/check/stopping-test.js";
import { restoreByLeastNorm } from "./least-norm-restoration.js";

function restore(description) {
  const stopping = new StoppingTest({ tolerance: 1e-6, feasibilityTolerance: 1e-6 }, USER_UNITS);
  const run = restoreByLeastNorm(startOf(description), newSolver(), stopping, (point) => point.violation < 1e-9);
  const path = [];
  for (let next = run.next(); path.length < 100; next = run.next()) {
    if (next.done) return { ...next.value, path };
    path.push(next.value.accepted.point.x);
  }
  assert.fail("Restoration crawls.");
}

test("the first step is the shortest that meets the rows within the bounds", () => {
  assertClose(restore({ start: { x: 0, y: 0 }, subjectTo: ["x + 2*y == 5"] }).path[0], [1, 2]);
  assertClose(restore({ start: { x: 0, y: 0 }, bounds: { y: [0, 1] }, subjectTo: ["x + 2*y == 5"] }).path[0], [3, 1]);
});

test("inconsistent rows end at their least squares", () => {
  const { isRestored, point } = restore({ start: { x: 9 }, subjectTo: ["x <= 0", "2*x >= 5"] });
  assert.equal(isRestored, false);
  assertClose(point.x, [2], 1e-6);
});

test("a nearly inconsistent linearization does not throw the point away", () => {
  const { isRestored, point } = restore({
    start: { x: 1e-8, y: 0.5 },
    bounds: { x: [0, 0.5] },
    subjectTo: ["x*y >= 1"],
  });
  assert.ok(isRestored && point.x[1] < 100);
});

test("a linear variable is not held back by the damping that the others need", () => {
  assert.ok(restore({ start: { x: 3, u: -3e4 }, subjectTo: ["x*x - u <= 0"] }).isRestored);
});
