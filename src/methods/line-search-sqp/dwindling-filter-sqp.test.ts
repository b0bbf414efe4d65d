import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { HS, MARATOS, rejections, runner } from "../../../test/support/line-search-runs.js";
import { smallProblem } from "../../../test/support/small-problems.js";

const run = runner("dwindling-filter-sqp");

test("a rejected full step gives way to q = ρ·d when no row is near", () => {
  // d = −4, ρ = 16 and q = −64.
  const [first] = run({ start: { x: 2 }, minimize: "x*x", subjectTo: ["x <= 10"] }).steps;
  assert.deepEqual([first.along, first.alpha, first.x[0]], ["q", 1 / 32, 0]);
  assert.deepEqual(rejections(first), ["Armijo", undefined]);
});

test("q tilts into the interior", () => {
  // d = (−2, 0), ρ = 4 and d̄ = (0, 4/3).
  const [first] = run({ start: { x: 1, y: 0 }, minimize: "x*x + y", subjectTo: ["-y <= 0"] }).steps;
  assertClose([(first.x[0] - 1) / first.alpha, first.x[1] / first.alpha], [-8, 16 / 3]);
});

test("the LP relaxes the QP, and the dwindling margin admits a step that a fixed one would not", () => {
  const { result, steps } = run({ start: { x: 0 }, minimize: "x*x/2", subjectTo: ["5 - x <= 0"] });
  const [first] = steps;
  assertClose([first.relaxation, first.alpha, first.violation], [4, 1 / 8, 4.875], 1e-8);
  assert.deepEqual([first.along, first.type], ["d", "h"]);
  assertClose([result.x[0], result.objective], [5, 12.5]);
});

test("no trace has a restoration phase, and every entry of the filter is infeasible", () => {
  const steps = [HS.hs6, HS.hs7, HS.hs10, HS.hs11, HS.hs12].flatMap((problem) => run(problem).steps);
  const entries = steps.flatMap(({ filter }) => filter);
  assert.ok(entries.length > 0 && entries.every(({ violation }) => violation > 0));
  assert.ok(steps.every(({ type }) => type !== "restore"));
});

test("the radius grows towards a distant feasible region, which the paper's interval crawls to", () => {
  const distant = { start: { x: 0 }, minimize: "x*x", subjectTo: ["x >= 500"] };
  assert.ok(run(distant).result.iterations < 15);
  run(distant, { largestRadius: 1.5 }, { iterationLimit: 50, status: "iteration-limit" });
});

test("Algorithm 4.1 rescues a full step along a curved constraint", () => {
  const [first] = run(MARATOS, { correction: true }).steps;
  assert.deepEqual([first.type, first.alpha, rejections(first)], ["f+soc", 1, ["Armijo", undefined]]);
  assert.ok(run(MARATOS).steps[0].alpha < 1);
});

test("a problem too large for its dense factors is refused", () => {
  const start = Object.fromEntries(Array.from({ length: 1001 }, (_, j) => [`x${j}`, 0]));
  assert.throws(() => run(smallProblem({ start, minimize: "x0*x0" })), /at most 1000 variables/);
});
