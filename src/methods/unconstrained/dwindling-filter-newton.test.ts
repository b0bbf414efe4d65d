import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { traceSolve } from "../../../test/support/small-problems.js";
import {
  chainedRosenbrock,
  HYPERBOLA,
  LOGARITHM,
  SADDLE,
  steps,
} from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}) =>
  traceSolve(problem, { method: "dwindling-filter-newton", methodOptions });
const column = (trace, name) => trace.slice(1).map(({ details }) => details[name]);

test("the filter accepts a full step uphill, which a monotone search refuses", () => {
  const { trace, result } = solve(HYPERBOLA);
  assertClose(
    trace.map(({ x }) => x[0]),
    [2, -8, 1 / 8, -1 / 512, 512 ** -3],
    1e-12,
  );
  assert.deepEqual(column(trace, "test"), ["filter", "armijo", "armijo", "armijo"]);
  assert.deepEqual(column(trace, "length"), [1, 1 / 64, 1, 1]);
  assert.equal(result.statistics.largestFilter, 1);
  assert.equal(solve(HYPERBOLA, { capacity: 0 }).trace[1].trials[0].rejection, "armijo");
});

test("negative curvature is followed when it promises more, and resets the ceiling", () => {
  const { trace, result } = solve({ ...SADDLE, start: { x: 0, y: 0.1 } });
  assertClose(trace[1].x, [0, 1.1]);
  assert.deepEqual([trace[1].details.direction, trace[1].details.filter], ["curvature", 0]);
  assertClose(trace[1].details.ceiling, -0.47795);
  assertClose([...result.x, result.objective], [0, 1, -0.5], 1e-6);
});

test("f never rises on a nonconvex iteration, and an Armijo step leaves the filter alone", () => {
  const { trace, result } = solve(chainedRosenbrock(8));
  assert.deepEqual([result.status, result.evaluations.hessian], ["optimal", 0]);
  assert.ok(column(trace, "test").includes("filter") && column(trace, "direction").some((kind) => kind !== "newton"));
  for (const { details, objective, before } of steps(trace)) {
    if (details.direction !== "newton") assert.ok(objective < before.objective);
    if (details.test === "armijo" && details.direction !== "curvature")
      assert.equal(details.filter, before.details.filter);
  }
});

test("a start on a saddle is left", () => {
  assertClose(solve({ ...SADDLE, start: { x: 0, y: 0 } }).result.objective, -0.5);
});

test("extrapolation doubles a step along negative curvature for as long as f falls", () => {
  // The minimum is at x = 10: f(8.1) = −44.1 and f(16.1) = 76.7.
  const well = { start: { x: 0.1 }, minimize: "x**4/200 - x*x" };
  assert.equal(solve(well).trace[1].details.length, 1);
  assert.equal(solve(well, { extrapolate: true }).trace[1].details.length, 8);
});

test("undefined trials shorten the step", () => {
  const { trace, result } = solve(LOGARITHM);
  assert.deepEqual(
    trace[1].trials.map(({ rejection }) => rejection),
    [...Array(4).fill("undefined"), undefined],
  );
  assertClose(result.x, [1], 1e-5);
});
