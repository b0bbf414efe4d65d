import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, traceSolve } from "../../../test/support/small-problems.js";

const method = "augmented-lagrangian-filter";
const run = (problem, methodOptions = {}) => traceSolve(problem, { method, methodOptions });
const ofType = (trace, type) => trace.filter(({ details }) => details.type === type);
const bounds = { x: [0, Infinity], y: [0, Infinity] };
const PLANE = { start: { x: 0, y: 0 }, bounds, minimize: "(x*x + y*y)/2", subjectTo: ["x + y == 2"] };
const CURVE = { start: { x: 2, y: 2 }, bounds, minimize: "log(1 + x*x) - y", subjectTo: ["(1 + x*x)**2 + y*y == 4"] };

test("without the second-order step it is the method of multipliers", () => {
  const { result, trace } = run(PLANE, { penalty: 1, secondOrderStep: false });
  for (const [k, { x, multipliers, violation, stationarity, details }] of ofType(trace, "outer").entries()) {
    const gap = 3 ** -(k + 1);
    assertClose([...x, ...multipliers], [1 - gap, 1 - gap, 1 - gap]);
    assertClose([violation, stationarity, details.penalty], [2 * gap, 0, 1]);
  }
  assert.deepEqual([result.status, result.statistics.outerIterations], ["optimal", 13]); // 2/3¹⁴ < 1e-6 < 2/3¹³
});

test("with it, one outer iteration solves a quadratic program", () => {
  const { result, trace } = run(PLANE, { penalty: 1 });
  assert.deepEqual(
    trace.map(({ details }) => details.type),
    [undefined, "inner", "outer"],
  );
  assertClose([...result.x, ...result.multipliers.constraints], [1, 1, 1]);
});

test("the filter holds (η, ω) of outer iterates, and each inner loop keeps y and ends when it first may", () => {
  const residual = ([x, y]) => (1 + x * x) ** 2 + y * y - 4;
  const error = ([x, y], [m]) =>
    Math.hypot(Math.min(x, (2 * x) / (1 + x * x) - m * 4 * x * (1 + x * x)), Math.min(y, -1 - m * 2 * y));
  const { result, trace } = run(CURVE, { secondOrderStep: false });
  assertClose(result.x, [0, Math.sqrt(3)], 1e-3);
  assert.ok(trace.some(({ trials }) => trials[0]?.rejection === "filter"));

  const pairs = [];
  let outer = trace[0];
  for (const [k, record] of trace.entries()) {
    const { x, multipliers, details, trials, filter } = record;
    if (details.type === "inner" && trials[0].rejection !== "reduction") {
      assertClose(multipliers, [outer.multipliers[0] - details.penalty * residual(x)]);
      const [violation, objective] = [Math.abs(residual(x)), error(x, multipliers)];
      const isAcceptable = filter.every(
        (entry) => violation <= 0.9 * entry.violation || objective <= entry.objective - 0.1 * violation,
      );
      assert.equal(trials[0].rejection === undefined, isAcceptable);
      if (isAcceptable && trace[k + 1]) assert.equal(trace[k + 1].details.type, "outer");
    }
    if (k > 0 && details.type !== "outer") continue;
    outer = record;
    pairs.push([Math.abs(residual(x)), error(x, multipliers)]);
    for (const { violation, objective } of filter) {
      assert.ok(violation > 0 && pairs.some((pair) => Math.hypot(pair[0] - violation, pair[1] - objective) < 1e-9));
    }
  }
});

test("the penalty rises to twice the estimate (3.12), and not because η missed a target", () => {
  // ‖H‖₁ = 100, and the larger of ‖A‖∞/√2 and ‖A‖₁ is √2.
  const steep = { ...PLANE, minimize: "50*(x*x + y*y)" };
  const penalties = (options) =>
    new Set(ofType(run(steep, { secondOrderStep: false, ...options }).trace, "outer").map((at) => at.details.penalty));
  assertClose([...penalties()], [200 / Math.SQRT2]);
  assert.deepEqual([...penalties({ penaltyEstimate: false })], [10]); // η falls by only a sixth each time.
});

test("the estimate does not feed on the penalty far from feasibility", () => {
  const { result, trace } = run({
    start: { x: 10, y: 10, z: 10 },
    minimize: "(x - 1)**2 + (x - y)**2 + (y - z)**4",
    subjectTo: ["x*(1 + y*y) + z**4 == 8.2426407"],
  });
  assert.equal(result.status, "optimal");
  assert.ok(trace.at(-1).details.penalty < 1e4);
});

test("an infeasible problem ends in restoration, which doubles the penalty", () => {
  const problem = { start: { x: 3, y: 2 }, bounds, minimize: "x + y", subjectTo: ["(x - 1)**2 + (y - 1)**2 == -1"] };
  const { result, trace } = run(problem, { penaltyEstimate: false });
  assert.deepEqual([result.status, trace.at(-1).details.type], ["infeasible", "restore"]);
  assertClose([...result.x, result.violation], [1, 1, 1], 1e-5);
  assert.ok(result.statistics.outerIterations <= 6);
  assert.equal(trace.at(-1).details.penalty, 10 * 2 ** result.statistics.restorations);
  assert.ok(run(problem).trace.at(-1).details.penalty <= 100);
});

test("a feasible start enters the filter with η = 1", () => {
  const { trace } = run({ ...PLANE, start: { x: 2, y: 0 } });
  assert.deepEqual(trace[0].filter, [{ violation: 1, objective: 2 }]);
});

test("a second-order step may not undo the inner loop among feasible points", () => {
  // The inner step goes from 3 to 2, and Newton's step from there to −8, −3, and then −0.5.
  const { result, trace } = run({ start: { x: 3 }, minimize: "sqrt(1 + x*x)" });
  assert.deepEqual(
    trace[2].trials.map(({ rejection }) => rejection),
    ["uphill", "uphill", undefined],
  );
  assertClose([trace[2].x[0], result.x[0]], [-0.5, 0], 1e-6);
});

test("a second-order step ends where it would break an inactive inequality", () => {
  const { trace } = run({ start: { x: 0, y: 0 }, minimize: "(x - 9)**2 + (y - 9)**2", subjectTo: ["x + y <= 6"] });
  assertClose([...trace[1].x, ...trace[2].x, trace[2].details.step], [1, 1, 3, 3, 0.25]);
});

test("inequalities and bounds get the published solution", () => {
  assertClose(run(FOUR_VARIABLE_EXAMPLE).result.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-5);
});
