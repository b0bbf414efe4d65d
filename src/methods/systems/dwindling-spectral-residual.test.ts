import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";
import { steps } from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}, options = {}) =>
  traceSolve(problem, { method: "dwindling-spectral-residual", methodOptions, ...options });
const line = (slope) => ({ start: { x: 1 }, subjectTo: [`${slope}*x == 0`] });
const path = ({ trace }) => trace.map(({ x }) => x[0]);
const CUBIC = {
  start: { x: 2, y: -1, z: 1 },
  subjectTo: ["3*x + x**3 - y == 3", "3*y + y**3 - x - z == 2", "3*z + z**3 - y == 3"],
};

test("the empty filter accepts a step that raises f 81-fold", () => {
  const run = solve(line(10));
  assert.deepEqual(path(run), [1, -9, 0]);
  assert.deepEqual([run.trace[1].details.coefficient, run.result.evaluations.constraints], [0.1, 3]);
});

test("without the filter both sides are refused, and the parabola finds the root", () => {
  const [, { trials, details }] = solve(line(10), { capacity: 0 }).trace;
  assert.deepEqual(
    trials.map(({ objective }) => objective),
    [90 ** 2 / 2, 110 ** 2 / 2, 0],
  );
  assert.deepEqual([details.length, details.test], [0.1, "search"]);
});

test("the spectral coefficient keeps its sign, also at its limits", () => {
  const run = solve(line(-1));
  assert.deepEqual([path(run), run.trace[1].details.coefficient], [[1, 2, 0], -1]);
  assert.equal(solve(line(-1), { largestCoefficient: 0.5 }).trace[1].details.coefficient, -0.5);
});

test("the ceiling keeps the filter from accepting just anything", () => {
  assert.equal(path(solve(line(100), { ceiling: Infinity }))[1], -99);
  assertClose(path(solve(line(100)))[1], -9);
});

test("every step is a multiple of F, and only the final check asks for a Jacobian", () => {
  const { problem, calls } = watched(smallProblem(CUBIC));
  const { trace, result } = solve(problem);
  assertClose(result.x, [1, 1, 1], 1e-6);
  for (const { x, details, before } of steps(trace)) {
    const values = new Float64Array(3);
    smallProblem(CUBIC).functions.constraints(Float64Array.from(before.x), values);
    const multiple = -details.length * before.details.coefficient;
    assertClose(
      x,
      before.x.map((value, j) => value + multiple * (values[j] - problem.constraintLower[j])),
    );
  }
  assert.ok(calls.every(({ kind, x }) => kind !== "jacobian" || String(x) === String(result.x)));
});

test("the filter is offered the other side before the line search sees the first", () => {
  // From 0, where F = 1, the entry 0.5 is made at −1. Then σ = 2: F(−2) = 0.6 would pass (8), but not the filter,
  // and nor does F(0) = 1. So (8) accepts only after both have been tried.
  const { trace } = solve({ start: { x: 0 }, subjectTo: ["1 + 0.8*x + 0.3*x*x == 0"] }, {}, { iterationLimit: 2 });
  assertClose(
    trace[2].trials.map(({ objective }) => objective),
    [0.18, 0.5],
  );
  assert.deepEqual([trace[2].details.test, trace[2].details.length, trace[2].details.filter], ["search", 1, 1]);
});

test("an undefined trial is a rejected step", () => {
  const { trace, result } = solve({ start: { x: 2 }, subjectTo: ["10*log(x) == 0"] });
  assert.deepEqual([trace[1].trials[0].rejection, result.status], ["undefined", "optimal"]);
});

test("a system that is not square, an objective, and limits out of order are refused", () => {
  assert.throws(() => solve({ ...CUBIC, subjectTo: ["x*y*z == 1"] }), /as many equations as free variables.* 1 and 3/);
  assert.throws(() => solve({ ...CUBIC, minimize: "x" }), /takes no objective/);
  assert.throws(() => solve(CUBIC, { leastShrink: 0.6 }), /leastShrink must be below largestShrink/);
});
