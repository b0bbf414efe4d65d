import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { assertPowerOf, HS, MARATOS, runner } from "../../../test/support/line-search-runs.js";

const run = runner("relaxed-sqp");

test("nothing caps the violation before the first h-step", () => {
  const [first, second, third] = run(HS.hs6).steps;
  assertClose(first.x, [-0.3928994, -0.4970414], 1e-7);
  assert.deepEqual(
    [first.type, first.alpha, second.type, second.cap, third.type, third.alpha],
    ["f", 1, "f", 0, "h", 1],
  );
  assertClose(
    [second.alpha, second.violation, third.cap, third.contraction],
    [0.216, 35.19936, 35.19936, 0.24189],
    1e-5,
  );
  assert.ok(third.objective > second.objective);
});

test("a feasible start is not taken for a stationary point of the violation", () => {
  const { result, steps } = run({ start: { x: 1, y: 0 }, minimize: "y", subjectTo: ["x*x + y*y == 1"] });
  assertClose([...steps[0].x, steps[0].violation], [1, -1, 1]);
  assertClose(result.x, [0, -1], 1e-6);
});

test("contradictory rows are met halfway in one step", () => {
  const problem = { start: { x: 3, y: 1 }, minimize: "y*y", subjectTo: ["x == 1", "x == -1"] };
  const { result, steps } = run(problem, {}, { status: "infeasible" });
  assert.deepEqual(
    steps.map(({ type }) => type),
    ["h"],
  );
  assertClose([steps[0].cap, ...result.x], [Math.sqrt(20), 0, -1], 1e-7);
});

test("each step lowers f under the cap or lowers v, and the cap changes only as h-steps begin", () => {
  for (const problem of [HS.hs6, HS.hs7, { ...MARATOS, start: { x: -2, y: 3 } }]) {
    for (const { type, alpha, cap, violation, objective, x, before } of run(problem).steps) {
      assertPowerOf(0.6, alpha);
      if (type === "f") {
        assert.ok(objective - before.objective <= -1e-10 * violation);
        assert.ok(cap === 0 || violation <= Math.max((before.contraction + 1) / 2, 0.95) * cap);
      } else {
        assert.equal(type, "h");
        assert.ok(violation - before.violation <= -1e-4 * Math.hypot(...x.map((value, j) => value - before.x[j])) ** 2);
      }
      assert.equal(cap, type === "h" && before.type !== "h" ? before.violation : before.cap);
      assert.ok(before.cap === 0 || cap <= before.cap);
    }
  }
});

test("Algorithm 4.1 accepts a corrected step as an f-step", () => {
  const [first] = run(MARATOS, { correction: true }).steps;
  assert.deepEqual([first.type, first.alpha, first.cap], ["f+soc", 1, 0]);
  assert.ok(run(MARATOS).steps[0].alpha < 1);
});

test("preferObjective solves HS27, on which the paper's rule crawls", () => {
  assert.ok(run(HS.hs27, { preferObjective: true }).result.evaluations.objective < 100);
  run(HS.hs27, {}, { evaluationLimit: 200, status: "evaluation-limit" });
});
