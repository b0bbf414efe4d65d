import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem } from "../../../test/support/small-problems.js";
import { multiplySymmetric, symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { dot } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import { Random } from "../../support/random.js";
import { createCurvature, textbookCurvature } from "./create-curvature.js";
import { DenseApproximation, LARGEST_DENSE_APPROXIMATION } from "./dense-approximation.js";
import { LimitedMemoryApproximation } from "./limited-memory-approximation.js";
import { BFGS, DAMPED_BFGS, dampPair, SR1 } from "./secant-updates.js";

const vector = (...entries) => Float64Array.from(entries);
const range = (count) => Int32Array.from({ length: count }, (_, j) => j);
const visit = (curvature, problem, points, multipliers = []) =>
  symmetricToDense(points.map((x) => curvature.at(new Point(problem, vector(...x)), vector(...multipliers))).at(-1));

test("Powell's damping lifts sᵀy to a fifth of sᵀBs", () => {
  // sᵀBs = 1 and sᵀy = −1, so θ = 0.8/2.
  assertClose(dampPair({ step: vector(1, 0), change: vector(-1, 5) }, vector(1, 0)).change, [0.2, 2]);
  assertClose(dampPair({ step: vector(1, 0), change: vector(0.3, 5) }, vector(1, 0)).change, [0.3, 5]);
});

test("textbook BFGS starts from the identity and is not rescaled", () => {
  const problem = smallProblem({ start: { x: 0, y: 0 }, minimize: "x**2 + x*y" });
  // s = (1, 0) and y = (2, 1): I − e₁e₁ᵀ + yyᵀ/2.
  assertClose(
    visit(textbookCurvature(problem), problem, [
      [0, 0],
      [1, 0],
    ]),
    [2, 1, 1, 1.5],
  );
});

test("SR1 recovers an indefinite Hessian of the Lagrangian, and leaves out a linear variable", () => {
  const problem = smallProblem({ start: { x: 0, t: 0, y: 0 }, minimize: "t", subjectTo: ["x**2 + 3*x*y - y**2 <= 1"] });
  const points = [
    [0, 0, 0],
    [1, 5, 0.5],
    [2, -1, -3],
    [0.5, 2, 1],
  ];
  for (const kind of ["sr1", "limited-memory-sr1"] as const) {
    assertClose(visit(createCurvature(problem, kind), problem, points, [-2]), [4, 0, 6, 0, 0, 0, 6, 0, -4]);
  }
});

test("unsafe pairs are skipped", () => {
  assert.deepEqual(BFGS.terms({ step: vector(1, 0), change: vector(-1, 0) }, vector(1, 0)), []);
  assert.deepEqual(SR1.terms({ step: vector(1, 0), change: vector(1, 1) }, vector(1, 0)), []);
});

test("damped BFGS stays positive definite on any pairs, and fits the last if its curvature is ample", () => {
  const random = new Random(3);
  const draw = () => new Float64Array(6).map(() => random.normal());
  for (const approximation of [
    new DenseApproximation(6, range(6), DAMPED_BFGS, true),
    new LimitedMemoryApproximation(6, range(6), DAMPED_BFGS, 3),
  ]) {
    for (let count = 0; count < 12; count++) {
      approximation.learn({ step: draw(), change: draw() });
      const probe = draw();
      assert.ok(dot(probe, multiplySymmetric(approximation.matrix, probe)) > 0);
    }
    const step = draw();
    const change = multiplySymmetric(approximation.matrix, step).map((entry, j) => entry + step[j]);
    approximation.learn({ step, change });
    assertClose(multiplySymmetric(approximation.matrix, step), change, 1e-7);
  }
});

test("limited memory is linear in size, where a dense matrix is refused", () => {
  const size = LARGEST_DENSE_APPROXIMATION + 1;
  const { lower, outer } = new LimitedMemoryApproximation(size, range(size), DAMPED_BFGS, 5).matrix;
  assert.equal(lower.values.length + outer.values.length, 11 * size);
  assert.throws(() => new DenseApproximation(size, range(size), DAMPED_BFGS, true), /at most 2000.*limited-memory/);
});

test("without second derivatives, auto is quasi-Newton and exact is an error", () => {
  const problem = smallProblem({ start: { x: 0 }, minimize: "x**4" });
  const blind = { ...problem, functions: Object.create(problem.functions, { hessian: { value: undefined } }) };
  assert.equal(createCurvature(problem, "auto").isExact, true);
  assertClose(visit(createCurvature(blind, "auto"), blind, [[1], [2]]), [28]);
  assert.throws(() => createCurvature(blind, "exact"), /no second derivatives/);
});
