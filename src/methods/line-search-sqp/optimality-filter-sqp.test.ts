import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { HS, runner } from "../../../test/support/line-search-runs.js";
import { smallProblem, watched } from "../../../test/support/small-problems.js";

const run = runner("optimality-filter-sqp");
const cosine = { start: { x: 2, y: 0 }, minimize: "-cos(x)", subjectTo: ["y == 0"] };

test("the iterates do not depend on the objective's value, and each trial costs a gradient", () => {
  const { problem, calls } = watched(smallProblem(HS.hs7));
  const { steps } = run(problem);
  const distinct = (kind) => new Set(calls.filter((call) => call.kind === kind).map(({ x }) => `${x}`)).size;
  assert.equal(distinct("objective"), 1); // The final check's.
  assert.equal(distinct("gradient"), 1 + steps.flatMap(({ trials }) => trials).length);

  const functions = Object.assign(Object.create(problem.functions), { objective: () => Number.NaN });
  const blind = run({ ...problem, functions }, {}, { status: "evaluation-error" });
  assert.deepEqual(
    blind.steps.map(({ x }) => x),
    steps.map(({ x }) => x),
  );
});

test("Newton's step is damped by the Armijo test on ω, and the filter gains nothing", () => {
  const { result, steps } = run({ start: { x: 2, y: 0 }, minimize: "sqrt(1 + x*x)", subjectTo: ["y == 0"] });
  assertClose([steps[0].slope, steps[0].alpha], [-0.8, 1 / 4]);
  assertClose(
    steps.slice(0, 3).map(({ x }) => x[0]),
    [-0.5, 0.125, -0.001953125],
  );
  assert.ok(steps.every(({ filter }) => filter.length === 0));
  assertClose(result.objective, 1);
});

test("without the shift, f rises between feasible points and the run ends at a maximum", () => {
  const { result, steps } = run(cosine, { shiftHessian: false });
  assertClose([steps[0].alpha, steps[0].x[0]], [0.5, 2 - Math.tan(2) / 2]);
  assertClose(result.x[0], Math.PI, 1e-6);
});

test("the slope is −2ω, and the filter holds ω and not f", () => {
  // The objective of HS39 is negative at each iterate.
  const problem = smallProblem(HS.hs39);
  const { steps } = run(problem);
  for (const { before, multipliers, slope } of steps.filter(({ type }) => type !== "restore")) {
    const [a, , c, d] = before.x;
    const [p, q] = multipliers;
    const residual = [-1 + 3 * a * a * p - 2 * a * q, q - p, 2 * c * p, 2 * d * q];
    assertClose(slope, -(Math.hypot(...residual) ** 2), 1e-8);
  }
  const entries = steps.flatMap(({ filter }) => filter);
  assert.ok(entries.length > 0 && entries.every(({ objective }) => objective >= 0));
});

test("a start where the rows contradict each other is left", () => {
  assertClose(run(HS.hs61).result.objective, -143.646142, 1e-7);
});

test("bounds are refused", () => {
  assert.throws(() => run({ ...cosine, bounds: { x: [0, 3] } }), /does not take problems with bounds/);
});
