import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, traceSolve } from "../../../test/support/small-problems.js";
import { agreement } from "./piecewise-merit-sqp.js";

const method = "piecewise-merit-sqp";
const run = (problem, methodOptions = {}) => traceSolve(problem, { method, methodOptions });
// The problem of the paper's Figure 3, from the usual start.
const FIGURE = { start: { x: 2, y: 2 }, minimize: "log(1 + x*x) - y", subjectTo: ["(1 + x*x)**2 + y*y == 4"] };

test("θ_sup is 1, interior or absent, by the signs of the two surpluses", () => {
  const judge = (violation, objective) =>
    agreement({ violation: 2, objective: 0 }, { violation, objective }, { violation: 1, objective: 1 }, 0.25);
  const figures = ({ weight, ratio }) => [weight, ratio];
  assertClose(figures(judge(5, -0.5)), [1, 0.5]);
  assertClose(figures(judge(1, 2)), [0.75 / (0.75 + 2.25), 0.25]);
  // Over all reals the supremum would be infinite here, since −0.25 > −1.25.
  assertClose(figures(judge(3, 0)), [-Infinity, 0]);
});

test("the stored pairs stay convex, falling and infeasible", () => {
  const { result, trace } = run(FIGURE);
  assertClose([...result.x, result.objective], [0, Math.sqrt(3), -Math.sqrt(3)], 1e-6);
  assert.ok(trace.some(({ filter }) => filter.length > 2));
  for (const { filter } of trace) {
    const slopes = filter
      .slice(1)
      .map((pair, i) => (pair.objective - filter[i].objective) / (pair.violation - filter[i].violation));
    assert.ok(slopes.every((slope, i) => slope < (slopes[i + 1] ?? 0)));
    assert.ok(filter.every(({ violation }) => violation > 0));
  }
});

test("the weight of the objective both rises and falls", () => {
  const valley = { start: { x: -1.2, y: 1 }, minimize: "(1 - x)**2", subjectTo: ["10*(y - x*x) == 0"] };
  const { trace } = run(valley, { radius: 1 });
  const weights = trace.map(({ details }) => details.weight).filter((weight) => weight !== undefined);
  const changes = weights.slice(1).map((weight, i) => Math.sign(weight - weights[i]));
  assert.ok(changes.includes(1) && changes.includes(-1));
});

test("the normal step takes 0.8 of the radius, and the tangential step keeps what it gained", () => {
  const problem = { start: { x: 0, y: 0 }, minimize: "(x - y - 50)**2", subjectTo: ["x + y == 10"] };
  const { trace } = run(problem, { radius: 1 });
  assertClose([trace[1].details.normal, ...trace[1].x], [0.8, 1, 0.6]); // n = (0.8, 0.8) and t = (0.2, −0.2).
  assert.equal(trace[1].details.radius, 2.5);
  for (const other of [trace, run(FIGURE).trace]) {
    for (const [k, { details }] of other.entries()) {
      if (details.type === "sqp") assert.ok(details.normal <= 0.8 * other[k - 1].details.radius * (1 + 1e-12));
    }
  }
});

test("a rejection leaves a quarter of the step as the radius", () => {
  // Newton's step from 2 on √(1 + x²) goes to −8.
  const { trace } = run({ start: { x: 2 }, minimize: "sqrt(1 + x*x)" });
  assertClose([trace[1].x[0], trace[1].details.step, trace[1].details.radius], [2, 10, 2.5]);
  assert.equal(trace[1].trials[0].rejection, "envelope");
});

test("a trial under the envelope still fails (14) if it gains too little", () => {
  // From 0.99 the step goes to −0.99³, and gains 2% of what it predicts.
  const { trace } = run({ start: { x: 0.99 }, minimize: "sqrt(1 + x*x)" });
  assert.equal(trace[1].trials[0].rejection, "reduction");
});

test("restoration starts when Δ < 0.1 and φ > 100Δ², ends below that, and leaves Δ = 1.6", () => {
  const { result, trace } = run(FIGURE, { radius: 0.01 });
  const violations = trace.map(({ violation }) => violation ** 2 / 2);
  let restorations = 0;
  for (const [k, { details }] of trace.slice(0, -1).entries()) {
    if (details.type !== "sqp") continue;
    const target = 100 * details.radius ** 2;
    const isDue = details.radius < 0.1 && violations[k] > target;
    assert.equal(trace[k + 1].details.type === "restore", isDue);
    if (!isDue) continue;
    restorations++;
    const next = trace.findIndex((later, j) => j > k && later.details.type === "sqp");
    assert.ok(violations[next - 1] < target && violations[next - 2] >= target);
  }
  assert.deepEqual([restorations, result.statistics.restorations, result.status], [1, 1, "optimal"]);

  // A linear objective then takes all the radius that there is.
  const line = { start: { x: 0, y: 0 }, bounds: { y: [-99, 99] }, minimize: "y", subjectTo: ["x + x**3 == 10"] };
  const steps = run(line, { radius: 0.01 }).trace.filter(({ details }) => details.type === "sqp");
  assertClose(steps[1].details.step, 1.6);
});

test("a slack that lags behind a satisfied row calls for restoration too", () => {
  const problem = { start: { x: 0 }, bounds: { x: [0, 1] }, minimize: "x*x - x", subjectTo: ["1e9*x*x >= -1"] };
  const { trace } = traceSolve(problem, { method, iterationLimit: 12 });
  assert.ok(trace.every(({ violation }) => violation === 0));
  const restored = trace.find(({ details }) => details.type === "restore");
  assertClose([restored.details.step, restored.trials[0].violation], [1e9 * restored.x[0] ** 2, 0]);
});

test("inequalities and bounds get the published solution", () => {
  assertClose(run(FOUR_VARIABLE_EXAMPLE).result.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-5);
});
