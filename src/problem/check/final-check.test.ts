import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem } from "../../../test/support/small-problems.js";
import { finalCheck } from "./final-check.js";

const criteria = { tolerance: 1e-6, feasibilityTolerance: 1e-6, objectiveLimit: 1e20 };

/** Checks a claim about the problem's start. */
function check(description, multipliers = [], reason = "converged") {
  const problem = smallProblem(description);
  return finalCheck(problem, { x: problem.start, multipliers: Float64Array.from(multipliers) }, reason, criteria);
}

test("a KKT point is optimal whatever the method says, and gets its bound multipliers", () => {
  const problem = { start: { x: 1, y: 0 }, bounds: { y: [0, 9] }, minimize: "x*x + 5*y", subjectTo: ["x + y >= 1"] };
  const verdict = check(problem, [2], "time-limit");
  assert.equal(verdict.status, "optimal");
  assertClose(verdict.multipliers.bounds, [0, 3]);
});

test("one huge slope at a bound does not excuse another variable", () => {
  const verdict = check({ start: { x: 0, y: 1.25 }, bounds: { x: [0, 1] }, minimize: "1e9*x + (y - 1)**2" });
  assert.deepEqual([verdict.status, verdict.stationarity], ["stalled", 0.5]);
});

test("huge multipliers that cancel do not excuse a slope", () => {
  const problem = { start: { x: 0, y: 0 }, minimize: "x - y", subjectTo: ["x + y == 0", "x + y + x**3 == 0"] };
  assert.equal(check(problem, [1e15, -1e15]).status, "stalled");
});

test("a multiplier of the wrong sign, or on a slack row, is no proof", () => {
  assert.equal(check({ start: { x: 1 }, minimize: "x", subjectTo: ["x <= 1"] }, [1]).status, "stalled");
  assert.equal(check({ start: { x: 2 }, minimize: "x", subjectTo: ["x >= 1"] }, [1]).status, "stalled");
});

test("being close to a bound is not enough when the slope is huge", () => {
  const problem = { start: { x: 1e-12 }, bounds: { x: [0.5e-12, 1.5e-12] }, minimize: "1e12*x" };
  assert.equal(check(problem).status, "stalled");
});

test("a gradient that the rounding of x explains is forgiven, and a larger one is not", () => {
  const steep = (x) => check({ start: { x }, minimize: "1e13*(x*x - 2)**2" }).status;
  assert.deepEqual([steep(Math.SQRT2), steep(Math.SQRT2 + 1e-9)], ["optimal", "stalled"]);
});

test("a nearly stationary point is acceptable only if the method could go no further", () => {
  const problem = { start: { x: 1e-5 }, minimize: "x*x" };
  assert.deepEqual([check(problem).status, check(problem, [], "aborted").status], ["acceptable", "aborted"]);
});

test("a claim of infeasibility stands only at a stationary point of the violation", () => {
  const claim = (x) => check({ start: { x }, subjectTo: ["x*x <= -1"] }, [-1], "infeasible").status;
  assert.deepEqual([claim(0), claim(0.1)], ["infeasible", "stalled"]);
  // A flat row is not a stationary one: a step of the size of x removes the violation.
  assert.equal(check({ start: { x: 1e9 }, subjectTo: ["1e-9*x <= 0"] }, [-1], "infeasible").status, "stalled");
});

test("a claim of unboundedness needs a feasible point past the limit", () => {
  const claim = (x, y) => check({ start: { x, y }, minimize: "x", subjectTo: ["y == 0"] }, [0], "unbounded").status;
  assert.deepEqual([claim(-1e21, 0), claim(-1e21, 1), claim(-1e10, 0)], ["unbounded", "stalled", "stalled"]);
});

test("a variable that has run away is not optimal because its rounding is coarse", () => {
  assert.equal(check({ start: { x: -1e17, y: -1e17 }, minimize: "x + y + cos(x - y)" }).status, "stalled");
});
