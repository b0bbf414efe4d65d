import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { assertPowerOf, HS, MARATOS, rejections, runner } from "../../../test/support/line-search-runs.js";

const run = runner("penalty-free-sqp");

test("one correction rescues a Maratos step", () => {
  const { result, steps } = run(MARATOS);
  const [first] = steps;
  assertClose([first.ceiling, ...first.x], [Math.sin(0.1), 1.000012, 0.000001], 1e-6);
  assert.deepEqual([first.type, first.alpha, rejections(first)], ["f+soc", 1, ["Armijo", undefined]]);
  assert.equal(result.iterations, 2);
  assertClose([...result.x, result.objective], [1, 0, -1], 1e-6);
});

test("from a feasible start the ceilings are b₀/(j + 1)", () => {
  const { result, steps } = run(HS.hs12);
  assertClose([steps[0].alpha, ...steps[0].x], [0.216, 1.512, 1.512]);
  assert.equal(steps[0].trials.length, 4); // The Jacobian is zero, so the QP of the correction is inconsistent.
  assertClose(
    steps.slice(0, 4).map(({ ceiling }) => ceiling),
    [0.1, 0.05, 0.1 / 3, 0.025],
  );
  assertClose([...result.x, result.objective], [2, 3, -30], 1e-6);
});

test("each step stays under a ceiling that the history of h and N determines", () => {
  for (const problem of [HS.hs6, HS.hs7, HS.hs10, HS.hs11, HS.hs12]) {
    const { steps } = run(problem);
    const history = steps.map(({ before }) => before.violation);
    const first = Math.min(0.1 * Math.max(1, history[0]), steps[0].residual + history[0]);
    let j = 0;
    steps.forEach(({ ceiling, residual, alpha, type, violation, objective, filter, before }, k) => {
      const [allowance, recent] = [first / (j + 1), Math.max(0, ...history.slice(Math.max(0, k - 4), k))];
      if (j >= 1) assert.ok(history[k] <= 2 * allowance); // (17)
      const isRelaxed = history[k] < 0.2 * Math.min(allowance, residual);
      const target = isRelaxed ? Math.min(allowance, residual) : history[k];
      if (isRelaxed && target >= recent) j++;
      assertClose(ceiling, Math.max(target, recent), 1e-12);
      assert.ok(violation <= (1 - 0.1 * alpha) * ceiling);
      assertPowerOf(0.6, alpha);
      if (type.startsWith("f")) assert.ok(objective < before.objective);
      assert.ok(filter.length === 0 && type !== "restore");
    });
  }
});

test("it repeats the published counts of iterations and evaluations", () => {
  const counts = [HS.hs10, HS.hs11, HS.hs39].map((problem) => {
    const { steps } = run(problem);
    return [steps.length, 1 + steps.flatMap(({ trials }) => trials).length];
  });
  assert.deepEqual(counts, [
    [11, 12],
    [7, 8],
    [12, 13],
  ]);
});

test("an inconsistent QP starts the elastic mode at γ = 100‖∇f‖", () => {
  const { result, steps } = run({ start: { x: 0.1 }, minimize: "(x - 3)**2", subjectTo: ["x*x >= 1", "x <= 2"] });
  assertClose(steps[0].penalty, 580);
  assertClose(result.x, [2]);
});
