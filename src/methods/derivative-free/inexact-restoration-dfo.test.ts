import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { traceSolve } from "../../../test/support/small-problems.js";
import { forbidding, PRESOLVED } from "../../../test/support/values-only.js";
import { solveProblem } from "../../solver/solve.js";
import { restorationEnvelope } from "./restoration-dfo-options.js";

const method = "inexact-restoration-dfo";
const solve = (description, options = {}) =>
  traceSolve(forbidding(description, "objective").problem, { method, ...options });
/** Problem 14 of Hock and Schittkowski. */
const ELLIPSE = {
  start: { x: 2, y: 2 },
  minimize: "(x - 2)**2 + (y - 1)**2",
  subjectTo: ["x - 2*y == -1", "x*x/4 + y*y <= 1"],
};
const CIRCLE = { start: { x: 3, y: 1 }, minimize: "x + 2*y", subjectTo: ["x*x + y*y == 5"] };

test("every variant solves problem 14 with the constraints' derivatives alone", () => {
  for (const methodOptions of [{}, { filter: "flat" }, { criticalityTest: "projection" }]) {
    const { result } = solve(ELLIPSE, { methodOptions });
    assert.equal(result.status, "optimal");
    assertClose(result.objective, 9 - (23 * Math.sqrt(7)) / 8, 1e-6);
    assert.ok(result.evaluations.jacobian > 0);
  }
});

test("restoration takes several steps and one value of the objective", () => {
  const { problem, count } = forbidding({ ...CIRCLE, start: { x: 0.1, y: 0.01 } }, "objective");
  const rows = [];
  const onIteration = ({ details }) =>
    void rows.push({ type: details.type, values: count("objective"), steps: count("constraints") });
  solveProblem(problem, { method, onIteration });
  const restorations = rows.flatMap((row, k) =>
    row.type === "restore" ? [[row.values - rows[k - 1].values, row.steps - rows[k - 1].steps]] : [],
  );
  assert.ok(restorations.some(([values, steps]) => values === 1 && steps > 2));
});

test("a restoration lowers h by a tenth, and a step then lowers f along the tangent", () => {
  const { result, trace } = solve(CIRCLE);
  assert.equal(result.status, "optimal");
  assertClose(result.x, [-1, -2], 1e-3);
  const ofType = (type) => trace.flatMap((row, k) => (row.details.type === type ? [[trace[k - 1], row]] : []));
  assert.ok(ofType("restore").length > 2 && ofType("accept").length > 2);
  for (const [x, z] of ofType("restore")) assert.ok(z.violation < 0.9 * x.violation);
  for (const [z, next] of ofType("accept")) {
    assertClose(z.x[0] * (next.x[0] - z.x[0]) + z.x[1] * (next.x[1] - z.x[1]), 0, 1e-12);
    assert.ok(next.objective < z.objective);
  }
});

test("the two rules differ as the paper's (3) and (4) do", () => {
  const passes = (objective, violation) =>
    ["flat", "slanting"].map((rule) =>
      restorationEnvelope(rule, 0.1)({ objective, violation }, { objective: 1, violation: 1 }),
    );
  assert.deepEqual(passes(0.85, 2), [true, false]);
  assert.deepEqual(passes(0.905, 0.92), [false, true]);
});

test("an entry is stored exactly when f has not fallen, and δ shrinks without trials and stays within Δ", () => {
  const outcomes = new Set();
  for (const description of [CIRCLE, ELLIPSE]) {
    const { trace } = solve(description);
    let entry = trace[0];
    for (const [k, row] of trace.entries()) {
      assert.ok(row.details.sampling <= row.details.radius);
      assert.ok(row.filter.every(({ violation }) => violation > 0));
      if (row.details.type === "sample") outcomes.add(`${row.trials.length} trials`);
      if (row.details.type !== "accept") continue;
      const isStored = trace[k + 1].filter.some(({ objective }) => objective === entry.objective);
      const hasRestoredTwice =
        trace.slice(entry.iteration + 1, k).filter(({ details }) => details.type === "restore").length > 1;
      if (!hasRestoredTwice) assert.equal(isStored, row.objective >= entry.objective);
      outcomes.add(isStored);
      entry = row;
    }
  }
  assert.deepEqual(outcomes, new Set([true, false, "0 trials"]));
});

test("presolve, scaling and the final check do not ask for the gradient", () => {
  const { result } = solve(PRESOLVED, { scaling: "gradient" });
  assert.equal(result.status, "optimal");
  assertClose(result.x, [1.5, 0.5, 2], 1e-4);
});

test("restoration that ends at a minimum of the violation means infeasible", () => {
  const { result } = solve({ start: { x: 1, y: 2 }, minimize: "x", subjectTo: ["x*x + y*y <= 1", "x + y >= 3"] });
  assert.equal(result.status, "infeasible");
});

test("a start at a maximum of the violation is not called infeasible", () => {
  const { result } = solve({ ...CIRCLE, start: { x: 0, y: 0 } });
  assert.equal(result.status, "optimal");
  assertClose(result.x, [-1, -2], 1e-3);
});
