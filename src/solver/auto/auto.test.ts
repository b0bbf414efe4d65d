import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, smallProblem } from "../../../test/support/small-problems.js";
import { solveProblem } from "../solve.js";

const solve = (description, options = {}) => solveProblem(smallProblem(description), options);
const methodsOf = ({ attempts }) => attempts.map(({ method }) => method);
const ROSENBROCK = { start: { x: -1.2, y: 1 }, minimize: "100*(y - x*x)**2 + (1 - x)**2" };

test("the first method follows the problem's size and structure", () => {
  const names = Array.from({ length: 101 }, (_, j) => `x${j}`);
  const large = {
    start: Object.fromEntries(names.map((name) => [name, 1])),
    minimize: names.map((name) => `exp(${name}) - ${name}`).join("+"),
  };
  assert.equal(methodsOf(solve(FOUR_VARIABLE_EXAMPLE))[0], "filter-sqp");
  assert.deepEqual(methodsOf(solve(ROSENBROCK)), ["bound-filter-trust-region"]);
  assert.deepEqual(methodsOf(solve(ROSENBROCK, { hessian: "bfgs" })), ["filter-sqp"]);
  assert.deepEqual(methodsOf(solve(large)), ["interior-point"]);
});

test("a saddle that gradients cannot leave is left, with or without Hessians", () => {
  // On y = 0 the gradient has no part in y. The minima are at y² = 1/2.
  const saddle = { start: { x: 1, y: 0 }, minimize: "x*x - y*y + y**4", subjectTo: ["x >= 0.5"] };
  for (const hessian of ["exact", "bfgs"]) {
    const result = solve(saddle, { hessian });
    assert.equal(result.status, "optimal");
    assertClose([result.x[0], result.x[1] ** 2, result.objective], [0.5, 0.5, 0], 1e-5);
  }
});

test("infeasible is said only after a second method agrees, and every attempt is counted", () => {
  const result = solve({ start: { x: 1, y: 2 }, minimize: "x", subjectTo: ["x*x + y*y <= 1", "x + y >= 3"] });
  assert.equal(result.status, "infeasible");
  assert.deepEqual(methodsOf(result).slice(0, 2), ["filter-sqp", "interior-point"]);
  assert.match(result.attempts[1].reason, /second opinion/);
  assert.equal(
    result.iterations,
    result.attempts.reduce((sum, { iterations }) => sum + iterations, 0),
  );
});

test("a local minimum of the violation does not end the search", () => {
  // |x³ − 3x + 3| has a local minimum of 1 at x = 1, and its only root near −2.1038.
  const result = solve({ start: { x: 1 }, minimize: "x", subjectTo: ["x**3 - 3*x == -3"] });
  assert.equal(result.attempts[0].status, "infeasible");
  assert.equal(result.status, "optimal");
  assertClose(result.x, [-2.103803], 1e-5);
});

test("an objective that is tiny everywhere is still minimized", () => {
  assertClose(solve({ ...ROSENBROCK, minimize: `1e-12*(${ROSENBROCK.minimize})` }).x, [1, 1], 1e-4);
});

test("a nonconvex problem that bounds hold gets a second look, and a convex one does not", () => {
  const box = { start: { x: 0.2, y: 0.3 }, bounds: { x: [-1, 1], y: [-1, 1] } };
  assert.deepEqual(methodsOf(solve({ ...box, minimize: "x + y*y - x*x/4" })), ["filter-sqp", "interior-point"]);
  assert.deepEqual(methodsOf(solve({ ...box, minimize: "x + y*y + x*x/4" })), ["filter-sqp"]);
});

test("the attempts share one budget", () => {
  const infeasible = { start: { x: 1, y: 2 }, minimize: "x", subjectTo: ["x*x + y*y == -1"] };
  const result = solve(infeasible, { iterationLimit: 20 });
  assert.ok(result.attempts.length > 1);
  assert.equal(result.iterations, 20);
});
