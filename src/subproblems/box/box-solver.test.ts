import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { lowerTriangle } from "../../../test/support/symmetric-systems.js";
import { diagonalRows, hessianOf, randomSymmetricRows, times } from "../../../test/support/unconstrained-problems.js";
import { multiplySymmetric, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { clamp, combine, dot, filled, scaled } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";
import { Random } from "../../support/random.js";
import { ModelSolvers } from "../regularized/model-solvers.js";
import { BoxModel } from "./box-model.js";
import { BoxSolver, projectedGradient } from "./box-solver.js";

const vector = (entries) => Float64Array.from(entries);
const pointWith = (x, gradient, lower, upper) =>
  new Point(
    { lower: vector(lower), upper: vector(upper), functions: { gradient: (_, out) => out.set(gradient) } },
    vector(x),
  );
const modelValue = (rows, gradient, step) => dot(vector(gradient), step) + dot(step, times(rows, step)) / 2;

function cauchyPoint(rows, gradient, lower, upper) {
  const model = new BoxModel(hessianOf(rows).multiply, vector(gradient), vector(lower), vector(upper));
  return { model, ...model.search(scaled(-1, vector(gradient))) };
}

function solverOf(kind, rows, gradient, lower, upper) {
  const point = pointWith(filled(rows.length, 0), gradient, lower, upper);
  return new BoxSolver(new ModelSolvers(kind, rows.length, () => {}, {}), hessianOf(rows), point);
}

test("the Cauchy search goes on past a bend", () => {
  // Along (4, 2), s₁ meets its bound at (1, 1/2). The slope in s₂ is then −2 + 1/2 + s₂, which vanishes at 3/2.
  const { model, wasBent, isNonconvex } = cauchyPoint(
    [
      [1, 0.5],
      [0.5, 1],
    ],
    [-4, -2],
    [-9, -9],
    [1, 9],
  );
  assertClose([...model.step, model.reduction, ...model.residual], [1, 1.5, 4.625, -2.25, 0]);
  assert.deepEqual([wasBent, isNonconvex, [...model.freeVariables()]], [true, false, [0, 1]]);
});

test("it stops at a bend after which the path goes uphill", () => {
  // At (1, 1/4) the slope in s₂ is −1 + 1 + 1/2.
  assertClose(
    cauchyPoint(
      [
        [1, 1],
        [1, 2],
      ],
      [-4, -1],
      [-9, -9],
      [1, 9],
    ).model.step,
    [1, 0.25],
  );
});

test("it reports negative curvature, and a line with no end", () => {
  const concave = cauchyPoint([[-1]], [1], [-3], [3]);
  assert.deepEqual([concave.model.step[0], concave.isNonconvex], [-3, true]);
  assert.equal(cauchyPoint([[0]], [1], [-Infinity], [3]).isNonconvex, true);
});

test("it passes hundreds of bends with few products", () => {
  const upper = Float64Array.from({ length: 1000 }, (_, j) => (j + 1) / 500);
  let products = 0;
  const identity = (direction, out) => {
    products++;
    out.set(direction);
  };
  const model = new BoxModel(identity, filled(1000, -1), filled(1000, -1), upper);
  model.search(filled(1000, 1));
  // A leap may pass the minimizer a little.
  const exact = upper.map((bound) => Math.min(bound, 1)).reduce((sum, entry) => sum + entry - entry ** 2 / 2, 0);
  assert.ok(model.reduction > 0.99 * exact && model.reduction <= exact);
  assert.ok(products < 100);
});

test("the projected gradient does not cancel when x is large", () => {
  const point = pointWith([1e20, 0, 1], [1e-3, 2, -5], [0, 0, 0], [Infinity, 1, 3]);
  assert.deepEqual([...projectedGradient(point)], [1e-3, 0, -2]);
});

test("a step to a bound lands on it exactly", () => {
  const point = pointWith([0.1], [1], [-0.7], [0.3]);
  const solver = new BoxSolver(new ModelSolvers("krylov", 1, () => {}, {}), hessianOf([[0]]), point);
  assert.equal(solver.destination(solver.solve(5, 5).step).x[0], -0.7);
});

test("the products of searches count towards giving up on conjugate gradients", () => {
  // A string pulled against a slanting wall: each run of CG is short, and meets a few more bounds.
  const size = 1200;
  const lower = lowerTriangle(size, (add) => {
    for (let j = 0; j < size; j++) {
      add(j, j, 2);
      if (j > 0) add(j, j - 1, -1);
    }
  });
  const matrix = symmetricFromLower(lower);
  const hessian = { matrix: () => matrix, multiply: (entries, out) => void multiplySymmetric(matrix, entries, out) };
  const wall = filled(size, 0).map((_, j) => 1 + j / 2);
  const point = pointWith(filled(size, 0), filled(size, -1), filled(size, -1), wall);
  const statistics = {};
  const solvers = new ModelSolvers("auto", size, () => {}, statistics);
  new BoxSolver(solvers, hessian, point).solve(1, Infinity);
  assert.ok(statistics.products >= 200 && statistics.products < 270, `${statistics.products} products`);
  assert.ok(solvers.factorable(hessian));
});

for (const kind of ["krylov", "factorization"]) {
  test(`${kind}: negative curvature imposes the radius, unless it is in a variable that is held`, () => {
    const rows = diagonalRows([1, -2]);
    const free = solverOf(kind, rows, [-5, -4], [-9, -9], [9, 9]).solve(1, Infinity);
    assert.deepEqual([[...free.step], free.isConvex], [[1, 1], false]);
    const solver = solverOf(kind, rows, [-5, -4], [-9, -9], [9, 0]);
    const held = solver.solve(1, Infinity);
    assert.deepEqual([[...held.step], held.isConvex, solver.hasNegativeCurvature()], [[5, 0], true, false]);
  });

  test(`${kind}: steps of random models stay in the box, and are no worse than the Cauchy point`, () => {
    const random = new Random(3);
    for (let round = 0; round < 60; round++) {
      const rows = randomSymmetricRows(random, 1 + random.integer(8), round % 2 ? 9 : 0);
      const gradient = rows.map(() => 5 * random.normal());
      const [lower, upper] = [-1, 1].map((sign) => rows.map(() => sign * random.uniform(0, 1)));
      const { step, reduction } = solverOf(kind, rows, gradient, lower, upper).solve(1, 1);
      assert.ok(step.every((entry, j) => entry >= lower[j] && entry <= upper[j]));
      assertClose(reduction, -modelValue(rows, gradient, step));
      assert.ok(reduction >= cauchyPoint(rows, gradient, lower, upper).model.reduction - 1e-12);
      if (kind === "krylov" || round % 2 === 0) continue;
      // A convex model is minimized exactly: the step is a fixed point of gradient projection.
      const slopes = combine(vector(gradient), 1, times(rows, step));
      assertClose(
        step.map((entry, j) => clamp(entry - slopes[j], lower[j], upper[j])),
        step,
        1e-7,
      );
    }
  });
}
