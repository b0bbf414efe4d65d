import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem } from "../../../test/support/small-problems.js";
import { symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { Point } from "../point.js";
import { presolve } from "./presolve.js";
import { gradientScales, scaleProblem } from "./scaling.js";

const vector = (...values) => Float64Array.from(values);

function hessianOf({ functions: { hessian }, start }, weights) {
  const matrix = hessian.allocate();
  hessian.evaluate(start, 1, weights, matrix);
  return symmetricToDense(matrix);
}

test("fixed variables and the rows they satisfy are removed, derivatives included", () => {
  const { problem, undo } = presolve(
    smallProblem({
      start: { x: 1, y: 7, z: 3 },
      bounds: { y: [2, 2] },
      minimize: "x*y*z",
      subjectTo: ["y*y <= 4", "y*z*z >= 1", "x <= Infinity"],
    }),
    1e-6,
  );
  const point = new Point(problem, problem.start);
  assertClose([point.objective, ...point.gradient, ...point.constraints, ...point.jacobian.values], [6, 6, 2, 18, 12]);
  assertClose(hessianOf(problem, vector(10)), [0, 2, 2, 40]);
  assert.deepEqual(undo({ x: vector(4, 5), multipliers: vector(9) }), {
    x: vector(4, 2, 5),
    multipliers: vector(0, 9, 0),
  });
});

test("parallel rows merge, and the multiplier returns to the row whose bound holds", () => {
  const subjectTo = ["x + y >= 1", "-2*x - 2*y + 2 <= -4", "0.5*x + 0.5*y <= 4"];
  const { problem, undo } = presolve(smallProblem({ start: { x: 0, y: 0 }, subjectTo }), 1e-6);
  assertClose([...problem.constraintLower, ...problem.constraintUpper], [3, 8]);
  assertClose(undo({ x: vector(0, 0), multipliers: vector(6) }).multipliers, [0, -3, 0]);
  assertClose(undo({ x: vector(0, 0), multipliers: vector(-6) }).multipliers, [0, 0, -12]);
});

test("rows that contradict each other both stay", () => {
  const { problem } = presolve(smallProblem({ start: { x: 0 }, subjectTo: ["x >= 1", "x <= 0"] }), 1e-6);
  assert.equal(problem.constraintLower.length, 2);
});

test("gradient scales are powers of two that bring each slope to at most 100", () => {
  const problem = smallProblem({ start: { x: 1 }, minimize: "500*x*x", subjectTo: ["3*x <= 1", "401*x >= 1"] });
  assert.deepEqual(gradientScales(new Point(problem, problem.start)), {
    objective: 1 / 16,
    constraints: vector(1, 1 / 8),
  });
});

test("scaling carries through to second derivatives, and is undone onto the exact bound", () => {
  const original = smallProblem({
    start: { x: 2, y: 3 },
    bounds: { x: [0.7, 9] },
    minimize: "x*x*y",
    subjectTo: ["y*y <= 1"],
  });
  const { problem, undo } = scaleProblem(original, { objective: 2, constraints: vector(4), variables: vector(0.1, 2) });
  assertClose(new Point(problem, problem.start).gradient, [240, 4]);
  assertClose(hessianOf(problem, vector(1)), [1200, 40, 40, 2]);
  assert.deepEqual(undo({ x: vector(problem.lower[0], 1), multipliers: vector(3) }), {
    x: vector(0.7, 0.5),
    multipliers: vector(6),
  });
});
