import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { HS, runner } from "../../../test/support/line-search-runs.js";

const run = runner("interior-filter-sqp");
const FROM_IDENTITY = { hessian: "textbook-bfgs" };

test("a trial is judged by the Lagrangian and not by the objective", () => {
  // Δ = −3/4 and π = 7/16, so L̄⁺ = −5/4 + (7/16)·(9/16).
  const { result, steps } = run({ start: { x: 2 }, minimize: "-x", subjectTo: ["1 - x*x >= 0"] }, {}, FROM_IDENTITY);
  const [{ x, alpha, multipliers, trials, interior }] = steps;
  assertClose([x[0], alpha, multipliers[0]], [1.25, 1, 0.4375], 1e-7);
  assertClose([trials[0].violation, trials[0].objective], [0.5625, -1.00390625], 1e-7);
  assert.ok(interior > 0);
  assertClose(result.x, [1], 1e-6);
});

test("slacks move linearly, so that a feasible trial may have θ > 0", () => {
  const problem = { start: { x: 0 }, minimize: "(x - 1)**2/2", subjectTo: ["4 - x*x >= 0"] };
  const [first] = run(problem, {}, FROM_IDENTITY).steps;
  assertClose([first.x[0], first.violation, first.trials[0].violation], [1, 0, 1], 1e-7);
});

test("the multipliers move with the step length", () => {
  // From B = I: Δ = (−20, 0) and π = 3, and x² allows α = 1/16 at most.
  const problem = { start: { x: 1, y: 0 }, minimize: "10*x*x + 3*y", subjectTo: ["y >= 0"] };
  const { steps } = run(problem, {}, FROM_IDENTITY);
  assertClose([steps[0].alpha, steps[0].multipliers[0]], [1 / 16, 3 / 16], 1e-7);
  for (const { alpha, multipliers, before } of steps) {
    assertClose(multipliers[0], before.multipliers[0] + alpha * (3 - before.multipliers[0]), 1e-6);
  }
});

test("only with a memory does the search accept a worse point", () => {
  const path = ({ steps }) => steps.map(({ x }) => x);
  const rises = ({ steps }) => steps.some(({ objective, before }) => objective > before.objective);
  const monotone = run(HS.hs1);
  assert.deepEqual(path(run(HS.hs1, { variant: "nonmonotone", memory: 0 })), path(monotone));
  assert.deepEqual([rises(monotone), rises(run(HS.hs1, { variant: "nonmonotone" }))], [false, true]);
});

test("the merit variant keeps no filter and never lowers its penalty", () => {
  const { result, steps } = run(HS.hs11, { variant: "merit" });
  assert.ok(steps.every(({ filter, penalty, before }) => filter.length === 0 && penalty >= before.penalty));
  assert.ok(steps.at(-1).penalty > 0);
  assertClose(result.objective, -8.498464223, 1e-6);
});

test("Algorithm 2 restores along the QP's direction, within its reach", () => {
  // Newton's step for atan overshoots, and with these margins α_min is nearly 1.
  const problem = { start: { x: 3 }, subjectTo: ["atan(x) == 0"] };
  const [first] = run(problem, { violationMargin: 0.9, objectiveMargin: 0.9, minimumStepFactor: 1 }).steps;
  // Δ = −10·atan 3, and the reach is (1 + |x|)/10.
  assert.deepEqual([first.type, first.alpha, first.trials[0].rejection], ["restore", 1 / 64, "no progress"]);
});

test("an inconsistent QP goes to the shared restoration", () => {
  const { result, steps } = run({ start: { x: 0.1 }, minimize: "(x - 3)**2", subjectTo: ["x*x >= 1", "x <= 2"] });
  assert.equal(steps[0].type, "restore");
  assertClose(result.x, [2], 1e-6);
});
