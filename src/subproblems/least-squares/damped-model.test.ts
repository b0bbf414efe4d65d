import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { fullPattern, multiply, multiplyTransposed, withValues } from "../../linalg/sparse-matrix.js";
import { combine, dot, filled } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import { KktSystem } from "../kkt/kkt-system.js";
import { boundedStep } from "./bounded-step.js";
import { compress, DenseModel, SparseModel } from "./damped-model.js";
import { ResidualCurvature } from "./residual-curvature.js";

const vector = (...entries) => Float64Array.from(entries);

test("dense and sparse steps solve the damped normal equations, whatever the shape and rank", () => {
  const random = new Random(3);
  for (let trial = 0; trial < 30; trial++) {
    const [rows, columns] = [1 + random.integer(7), 2 + random.integer(5)];
    const matrix = withValues(
      fullPattern(rows, columns),
      filled(rows * columns, 0).map(() => random.normal()),
    );
    if (trial % 2) for (let i = 0; i < rows; i++) matrix.values[i * columns + 1] = matrix.values[i * columns];
    const residuals = filled(rows, 0).map(() => random.normal());
    const held = filled(columns, Number.NaN).fill(0.25, 2, 3);
    const scales = filled(columns, 1);
    const sparse = new SparseModel(new KktSystem(matrix, undefined, {}), matrix, scales, residuals);
    for (const model of [new DenseModel(compress(matrix, scales, residuals)), sparse]) {
      const step = model.minimize(0.01, held);
      const after = combine(residuals, 1, multiply(matrix, step));
      const slopes = combine(multiplyTransposed(matrix, after), 0.01, step);
      assertClose(
        slopes.map((slope, j) => (j === 2 ? step[j] - 0.25 : slope)),
        filled(columns, 0),
        1e-9,
      );
      assertClose(model.reduction(step), (dot(residuals, residuals) - dot(after, after)) / 2, 1e-12);
    }
  }
});

test("a variable that meets its bound is held, and the others make up for it", () => {
  // The residuals d₁ + d₂ − 3 and d₂ − 2 vanish at (1, 2). With d₂ ≤ 1 the best is (2, 1).
  const matrix = withValues(fullPattern(2, 2), vector(1, 1, 0, 1));
  const model = new DenseModel(compress(matrix, vector(1, 1), vector(-3, -2)));
  const { step, predicted } = boundedStep(model, 0, vector(-3, -5), vector(-9, -9), vector(9, 1));
  assertClose([...step, predicted], [2, 1, 6], 1e-14);
});

test("the singular values of a triangular factor are those of its matrix", () => {
  // [3 0; 4 5] has AᵀA = [25 20; 20 25], with eigenvalues 45 and 5.
  const pairs = compress(withValues(fullPattern(2, 2), vector(3, 0, 4, 5)), vector(1, 1)).singularPairs();
  pairs.sort((a, b) => a.value - b.value);
  assertClose(
    pairs.map(({ value }) => value ** 2),
    [5, 45],
    1e-13,
  );
  assertClose(pairs[0].vector[0] * pairs[0].vector[1], -0.5, 1e-13);
});

test("the curvature estimate meets its secant condition and stays symmetric", () => {
  const curvature = new ResidualCurvature(2);
  curvature.update(vector(1, 0), vector(2, 1), vector(1, 3));
  curvature.update(vector(1, 2), vector(3, 1), vector(-1, 2));
  assertClose(curvature.times(vector(1, 2)), [-1, 2], 1e-14);
  assert.ok(Math.abs(curvature.times(vector(1, 0))[1] - curvature.times(vector(0, 1))[0]) < 1e-14);
});
