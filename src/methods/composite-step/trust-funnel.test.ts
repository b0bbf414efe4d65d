import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, traceSolve } from "../../../test/support/small-problems.js";

const method = "trust-funnel";
const run = (problem, methodOptions = {}) => traceSolve(problem, { method, methodOptions });
const CIRCLE = { start: { x: 0, y: 1 }, minimize: "-x", subjectTo: ["x*x + y*y == 1"] };

test("a tangent step that stays in the funnel is an f-iteration, and leaves the funnel alone", () => {
  const { result, trace } = run(CIRCLE, { funnelFloor: 1 });
  assertClose(trace[1].x, [1, 1]);
  assert.deepEqual(trace[1].trials, [{ violation: 0.5, objective: -1, rejection: undefined }]);
  const { type, normal, radiusF, radiusC, funnel } = trace[1].details;
  assert.deepEqual([type, normal, radiusF, radiusC, funnel], ["f", 0, 2.5, 1, 1]);
  assert.equal(result.status, "optimal");
  assertClose(result.x, [1, 0], 1e-6);
});

test("the same step outside a narrower funnel is a failed c-iteration, which shrinks only its own radius", () => {
  const { trace } = run(CIRCLE, { funnelFloor: 0.1 });
  const { type, radiusF, radiusC } = trace[1].details;
  assert.deepEqual([type, radiusF, radiusC], ["c", 1, 0.5]);
  assert.deepEqual(trace[1].trials, [{ violation: 0.5, objective: Number.NaN, rejection: "funnel" }]);
  assertClose(trace[1].x, [0, 1]);
  assertClose(trace[2].x, [0.5, 1]);
});

test("iterates stay in the funnel, which narrows by (2.39) on accepted c-iterations and at no other time", () => {
  const problem = { start: { x: 2, y: 2 }, minimize: "log(1 + x*x) - y", subjectTo: ["(1 + x*x)**2 + y*y == 4"] };
  const { result, trace } = run(problem, { funnelShare: 0.1 });
  let narrowings = 0;
  for (let k = 1; k < trace.length; k++) {
    const [before, after] = [trace[k - 1], trace[k]].map(({ violation }) => violation ** 2 / 2);
    const [old, { funnel, type }] = [trace[k - 1].details.funnel, trace[k].details];
    const isNarrowed = type === "c" && !trace[k].trials[0].rejection;
    assertClose(funnel, isNarrowed ? Math.max(0.1 * old, (before + after) / 2) : old);
    assert.ok(after <= funnel && funnel <= old && trace[k].filter.length === 0);
    if (isNarrowed) narrowings++;
  }
  assert.ok(narrowings > 0 && narrowings < trace.length - 1);
  assertClose(result.x, [0, Math.sqrt(3)], 1e-6);
});

test("a variable on its bound is released only when the rest is solved", () => {
  const { result, trace } = run({ start: { x: 0, y: 0 }, bounds: { x: [0, 9] }, minimize: "(x - 1)**2 + (y - 1)**2" });
  assert.deepEqual(
    trace.slice(1).map(({ x, details }) => [details.space, ...x]),
    [
      ["active", 0, 1],
      ["full", 1, 1],
    ],
  );
  assert.equal(result.status, "optimal");
});

test("a subspace with no feasible point is left, and not taken for an infeasible problem", () => {
  const { result } = run({
    start: { x: 0, y: 0.5 },
    bounds: { x: [0, 9] },
    minimize: "x",
    subjectTo: ["x - y*y == 1"],
  });
  assert.equal(result.status, "optimal");
  assertClose(result.x, [1, 0], 1e-6);
});

test("the violation's radius grows along a linear constraint only in our variant", () => {
  const far = { start: { x: 0, y: 0 }, minimize: "(x - 30)**2 + (y - 30)**2", subjectTo: ["x - y == 0"] };
  assert.equal(run(far).result.iterations, 30);
  assert.equal(run(far, { violationRadiusFollows: "step" }).result.iterations, 5); // 1 + 2.5 + 6.25 + 15.625 < 30
});

test("inequalities and bounds get the published solution", () => {
  const { result } = run(FOUR_VARIABLE_EXAMPLE);
  assert.equal(result.status, "optimal");
  assertClose(result.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-5);
});
