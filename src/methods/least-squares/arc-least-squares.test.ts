import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve } from "../../../test/support/small-problems.js";
import { ROSENBROCK } from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}, options = {}) =>
  traceSolve(problem, { method: "arc-least-squares", methodOptions, ...options });
const SINGULAR = { start: { x: 1 }, subjectTo: ["x*x == 0"] };
/** From 1 with r = x²: g = 2 and B = 4 + 2, so the step −s has s² + 6s = 2. */
const FIRST_ITERATE = 4 - Math.sqrt(11);

test("a singular root is followed until the residual is small, long after the gradient is", () => {
  for (const problem of [SINGULAR, { start: { x: 1 }, minimize: "(x*x)**2/2" }]) {
    const { trace, result } = solve(problem);
    assertClose(trace[1].x, [FIRST_ITERATE]);
    assert.equal(
      trace.findIndex(({ x }) => 2 * x[0] ** 3 < 1e-6),
      13,
    );
    assert.deepEqual([result.status, result.iterations], ["optimal", 18]);
    assert.ok(trace[18].details.residual <= 1e-6);
  }
});

test("a residual that cannot vanish ends on the scaled gradient", () => {
  const { trace, result } = solve({ start: { x: 3 }, minimize: "((x - 1)**2 + (x + 1)**2)/2" });
  assertClose(trace[1].x, [4 - Math.sqrt(7)]); // s² + 2s = 6
  assert.deepEqual([result.status, result.iterations], ["optimal", 5]);
  assertClose([result.x[0], trace[5].details.residual], [0, Math.SQRT2], 1e-6);
});

test("the second term may be left out, or come from differences", () => {
  assertClose(solve(SINGULAR, { secondTerm: "none" }).trace[1].x, [3 - Math.sqrt(6)]); // s² + 4s = 2
  const problem = smallProblem(SINGULAR);
  const firstOrder = { ...problem, functions: Object.create(problem.functions, { hessian: { value: undefined } }) };
  for (const { trace, result } of [solve(SINGULAR, { secondTerm: "differences" }), solve(firstOrder)]) {
    assertClose(trace[1].x, [FIRST_ITERATE], 1e-6);
    assert.deepEqual([result.status, result.evaluations.hessian], ["optimal", 0]);
  }
});

test("products and factorizations take the same path", () => {
  const [byProducts, byFactors] = ["krylov", "factorization"].map((subproblem) => solve(ROSENBROCK, { subproblem }));
  for (let k = 1; k < 6; k++) assertClose(byProducts.trace[k].x, byFactors.trace[k].x, 1e-6);
  assert.deepEqual([byProducts.result.status, byProducts.result.evaluations.hessian], ["optimal", 0]);
});

test("any shape and rank will do", () => {
  const start = { x: 3, y: 1, z: -2 };
  for (const subjectTo of [
    ["x*y*z == 1"],
    ["(x + y + z)**3 == 1", "exp(x + y + z - 1) == 1", "(x + y + z)**5 == 1", "x + y + z == 1"],
  ]) {
    assert.equal(solve({ start, subjectTo }).result.status, "optimal");
  }
});

test("equations in conflict are infeasible, at their least-squares point", () => {
  const { result } = solve({ start: { x: 3 }, subjectTo: ["x**3 == 7", "x**3 == 9"] });
  assert.equal(result.status, "infeasible");
  assertClose(result.x, [2], 1e-8);
});

test("neither a hilltop of the residual nor a gentle slope is called infeasible", () => {
  assert.equal(solve({ start: { x: 0 }, subjectTo: ["x*x == 1"] }).result.status, "optimal");
  assert.equal(solve({ start: { x: 0 }, subjectTo: ["x/10000000 == 1"] }).result.status, "optimal");
});

test("an undefined trial is a rejected step", () => {
  const { trace, result } = solve({ start: { x: 10 }, subjectTo: ["log(x) == 0"] }, { weight: 1e-4 });
  assert.equal(trace[1].trials[0].rejection, "undefined");
  assertClose(result.x, [1], 1e-5);
});

test("any other objective is refused", () => {
  assert.throws(() => solve({ start: { x: 1 }, minimize: "exp(x) - x" }), /needs a sum of squares/);
  assert.throws(() => solve({ ...SINGULAR, minimize: "x*x" }), /equations with no objective/);
});
