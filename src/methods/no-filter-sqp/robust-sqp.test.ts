import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { HS, MARATOS, runner } from "../../../test/support/line-search-runs.js";

const run = runner("robust-sqp");
const firsts = ({ steps }, count) => steps.slice(0, count).map(({ x }) => x[0]);

test("a small penalty shortens even the step to a linear equality, and then rises", () => {
  const line = run({ start: { x: 0 }, minimize: "3*x", subjectTo: ["x == 10"] });
  assertClose(firsts(line, 3), [1, 10]);
  assertClose(line.steps[0].penalty, 4);
});

test("an inequality outside J cuts d₁ short", () => {
  const [first] = run({ start: { x: 0, y: 0 }, subjectTo: ["x + y == 2", "x <= 0.25"] }).steps;
  assertClose([first.share, ...first.x], [0.25, 0.25, 0.25]);
});

test("Sahba's problem is solved through an inconsistent linearization", () => {
  const { result, steps } = run({
    start: { x: 0, y: 5 },
    minimize: "x*y",
    subjectTo: [
      "sin(x) <= 0",
      "cos(x) >= 0",
      `x*x + y*y <= ${Math.PI / 2}`,
      `x >= ${-Math.PI}`,
      `y >= ${-Math.PI / 2}`,
    ],
  });
  assertClose([...steps[0].x, ...steps[1].x], [-Math.PI, 2.6570796, -1.111626, 2.3552025], 1e-6);
  assert.ok(result.iterations <= 8 && steps.every(({ penalty }) => penalty === 1));
  assertClose([...result.x, result.objective], [-0.886227, 0.886227, -Math.PI / 4], 1e-6);
});

test("Example 2.2, whose linearization is inconsistent everywhere but at the solution", () => {
  const problem = { start: { x: 1 }, subjectTo: ["1 - exp(x) == 0", "x == 0"] };
  assertClose(firsts(run(problem), 3), [0.2689414, 0.0187789, 0.0000884], 1e-7);
  // In ℓ1, d₁ = max(e⁻ˣ − 1, −r(eˣ + 1)/B) for x > 0, and min(−x, r(eˣ + 1)/B) for x < 0.
  assertClose(firsts(run(problem, { norm: "sum" }), 1), [Math.exp(-1)]);
  assertClose(firsts(run({ ...problem, start: { x: -3 } }, { norm: "sum" }), 1), [Math.exp(-3) - 2]);
});

test("Example 2.3 ends at its infeasible stationary point", () => {
  const problem = { start: { x: 2 }, subjectTo: ["-x*x - 1 >= 0", "-x >= 0"] };
  assertClose(firsts(run(problem, {}, { status: "infeasible" }), 3), [1, 0]);
});

test("Example 4.8 ends at an infeasible stationary point, or heads for a singular one", () => {
  const problem = { minimize: "x + y*y/2", subjectTo: ["x*x/2 == 0", "x + y**3 == 1.5"] };
  const { result } = run({ ...problem, start: { x: 2, y: 0 } }, {}, { status: "infeasible" });
  assertClose([...result.x, result.violation], [1, 0, 0.5], 1e-4);
  assertClose(run({ ...problem, start: { x: 1, y: 1 } }).result.x, [0, 1.144714], 2e-3);
});

test("a feasible point gets the usual SQP step, and a penalty that rises at least doubles", () => {
  // With B = I and the constraint inactive, that step is −∇f = (7, 7).
  const [first] = run(HS.hs12).steps;
  assertClose(first.x, [7 * first.alpha, 7 * first.alpha]);
  const steps = [HS.hs7, HS.hs11, HS.hs39].flatMap((problem) => run(problem).steps);
  const rises = steps.filter(({ penalty, before }) => penalty !== before.penalty);
  assert.ok(rises.length > 0 && rises.every(({ penalty, before }) => penalty >= 2 * before.penalty + 1));
});

test("the correction lets a full step follow a curved constraint", () => {
  const [first] = run(MARATOS).steps;
  assert.deepEqual([first.type, first.alpha], ["merit+soc", 1]);
  assert.ok(first.violation < 1e-4); // x + d alone violates the row by sin² 0.1.
});
