import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { assertPowerOf, HS, runner } from "../../../test/support/line-search-runs.js";

const run = runner("line-search-filter-sqp");

test("an inconsistent linearization gets an elastic step", () => {
  // 0.99 − 0.2d = t = d − 1.9 at the kink.
  const { result, steps } = run({ start: { x: 0.1 }, minimize: "(x - 3)**2", subjectTo: ["1 - x*x <= 0", "x <= 2"] });
  const [first] = steps;
  assertClose([first.x[0] - 0.1, first.elastic], [2.408333, 0.508333], 1e-6);
  assertClose(Math.abs(first.multipliers[0]) + Math.abs(first.multipliers[1]), 111);
  assert.deepEqual([first.type, first.alpha], ["f", 1]);
  assertClose([result.x[0], result.objective], [2, 1]);
});

test("null iterations raise b until there is a step, and an uphill step goes to restoration unsearched", () => {
  const { result, steps } = run({ start: { x: -1 }, minimize: "200*x", subjectTo: ["-x <= 0"] });
  assert.deepEqual(
    steps.slice(0, 9).map(({ type, x, elastic, before }) => [type, x[0], elastic, before.penalty]),
    Array.from({ length: 9 }, (_, k) => ["null", -1, 1, 111 + 11 * k]),
  );
  assert.deepEqual([steps[9].type, steps[9].penalty, steps[9].trials.length], ["restore", 210, 1]);
  assertClose(result.x, [0]);
});

test("null iterations end where the violation is stationary, and hurry where the multiplier is large", () => {
  run({ start: { x: 0 }, minimize: "x*x", subjectTo: ["x*x <= -1"] }, {}, { status: "infeasible" });
  assert.ok(run({ start: { x: -1 }, minimize: "1e7*x", subjectTo: ["-x <= 0"] }).result.iterations < 120);
});

test("every trace keeps the rules for t, b, α and the filter", () => {
  const seen = new Set();
  for (const problem of [HS.hs1, HS.hs10, HS.hs11, HS.hs12]) {
    const { result, steps } = run(problem);
    for (const { type, elastic, penalty, alpha, filter, before } of steps) {
      seen.add(type);
      assert.ok([0, 11].includes(penalty - before.penalty));
      if (type === "restore") continue;
      assert.ok(elastic >= 0 && elastic <= before.violation);
      assertPowerOf(0.5, alpha);
      if (type === "f") assert.deepEqual(filter, before.filter);
      if (type === "h") assert.ok(filter.some((entry) => entry.violation === before.violation));
    }
    // One QP per iteration, and perhaps one more that finds the last point optimal.
    if (!result.statistics.restorationIterations) assert.ok(result.statistics.qpSolves - steps.length <= 1);
  }
  assert.deepEqual([...seen].sort(), ["f", "h", "restore"]);
});

test("searchUphill spares the restorations that uphill steps cause", () => {
  assert.ok(run(HS.hs11).result.statistics.restorationIterations > 0);
  assert.equal(run(HS.hs11, { searchUphill: true }).result.statistics.restorationIterations, undefined);
});
