import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import {
  denseMatrix,
  diagonalRows,
  hessianOf,
  randomSymmetricRows,
  times,
} from "../../../test/support/unconstrained-problems.js";
import { symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { combine, dot, norm2 } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import { cauchySolver } from "./cauchy-solver.js";
import { ModelSolvers } from "./model-solvers.js";
import { SquaresHessian } from "./squares-hessian.js";
import { CubicTerm, TrustRegion } from "./step-control.js";

const exactly = () => 1e-12;
const solverOf = (kind, rows, gradient) =>
  new ModelSolvers(kind, rows.length, () => {}, {}).ball(hessianOf(rows), Float64Array.from(gradient));
const SADDLE = diagonalRows([-1, 1]);

/** Sylvester's criterion, by plain elimination. */
function isDefinite(rows, shift) {
  const work = rows.map((row, i) => row.map((entry, j) => entry + (i === j ? shift : 0)));
  return work.every((pivotRow, k) => {
    for (const row of work.slice(k + 1)) {
      const factor = row[k] / pivotRow[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivotRow[j];
    }
    return pivotRow[k] > 0;
  });
}

for (const kind of ["krylov", "factorization"]) {
  test(`${kind}: the cubic model of the paper's figures`, () => {
    const { step, shift, reduction } = solverOf(kind, SADDLE, [0.25, 1]).solve(new CubicTerm(2), exactly);
    assertClose([...step, shift, reduction], [-0.583543, -0.411791, 1.4284174, 0.4002762], 1e-6);
  });

  test(`${kind}: in the hard case the step is made up along the eigenvector`, () => {
    // λ = 1 gives s₂ = −1/2, and ‖s‖ = 1 then needs |s₁| = √3/2.
    for (const [control, expected] of [
      [new CubicTerm(1), 5 / 12],
      [new TrustRegion(1), 3 / 4],
    ]) {
      const { step, reduction } = solverOf(kind, SADDLE, [0, 1]).solve(control, exactly);
      assertClose([Math.abs(step[0]), step[1]], [Math.sqrt(3) / 2, -0.5], 1e-5);
      assertClose(reduction, expected, 1e-8);
    }
  });

  test(`${kind}: with no gradient the step is the eigenvector, or nothing if the model is convex`, () => {
    const { step } = solverOf(kind, SADDLE, [0, 0]).solve(new CubicTerm(4), exactly);
    assertClose(step.map(Math.abs), [1 / 4, 0], 1e-5);
    const convex = solverOf(kind, diagonalRows([0, 1]), [0, 0]);
    assertClose(convex.solve(new CubicTerm(4), exactly).step, [0, 0]);
    assert.equal(convex.hasNegativeCurvature(), false);
  });

  test(`${kind}: only a convex model may use the larger radius`, () => {
    const control = new TrustRegion(1, Infinity);
    const convex = solverOf(kind, diagonalRows([1, 2]), [3, 8]).solve(control, exactly);
    assertClose([...convex.step, convex.reduction], [-3, -4, 20.5]);
    // With λ = 4: s = −(3/5, 4/5).
    assertClose(solverOf(kind, diagonalRows([1, 6]), [3, 8]).solve(new TrustRegion(1), exactly).step, [-0.6, -0.8]);
    const curved = solverOf(kind, diagonalRows([-1, 4]), [3, 8]).solve(control, exactly);
    assertClose([...curved.step, curved.shift], [-0.6, -0.8, 6]);
    assert.deepEqual([convex.isConvex, curved.isConvex], [true, false]);
  });

  test(`${kind}: steps of random models meet the conditions for a global minimum`, () => {
    const random = new Random(7);
    for (let round = 0; round < 60; round++) {
      const size = 1 + random.integer(9);
      const rows = randomSymmetricRows(random, size, random.uniform(0, 6));
      const gradient = Float64Array.from(rows, () => random.normal());
      const scale = 10 ** random.uniform(-2, 2);
      const control = round % 2 ? new CubicTerm(scale) : new TrustRegion(scale);
      const { step, shift, reduction } = solverOf(kind, rows, gradient).solve(control, exactly);
      const product = times(rows, step);
      assertClose(
        combine(product, shift, step),
        gradient.map((entry) => -entry),
        1e-4 * Math.max(1, norm2(step)),
      );
      assert.ok(isDefinite(rows, shift + 1e-7));
      if (shift > 0) assertClose(norm2(step) / control.lengthAt(shift), 1, 1e-6);
      assertClose(reduction, -dot(gradient, step) - dot(step, product) / 2 - control.penalty(norm2(step)), 1e-7);
    }
  });
}

test("Lanczos stops as soon as its rule holds, and keeps its space after a rejection", () => {
  const rows = diagonalRows(Array.from({ length: 60 }, (_, j) => 1 + j / 20));
  const gradient = new Float64Array(60).fill(1);
  const statistics = {};
  const solver = new ModelSolvers("krylov", 60, () => {}, statistics).ball(hessianOf(rows), gradient);
  const { step, shift } = solver.solve(new CubicTerm(0.01), () => 1e-3);
  assert.ok(norm2(combine(combine(gradient, shift, step), 1, times(rows, step))) <= 1e-3 * norm2(gradient));
  // A condition number of 4 gains a factor of 3 a step.
  const { products } = statistics;
  assert.ok(products <= 8);
  solver.solve(new CubicTerm(0.02), () => 1e-3);
  assert.equal(statistics.products, products);
});

test("the sparse factorization agrees with Lanczos to its own accuracy", () => {
  const rows = diagonalRows(Array.from({ length: 60 }, (_, j) => j - 3.5));
  const [byProducts, byFactors] = ["krylov", "factorization"].map((kind) =>
    solverOf(kind, rows, Array(60).fill(1)).solve(new TrustRegion(2), exactly),
  );
  assertClose(byFactors.reduction / byProducts.reduction, 1, 1e-2);
});

test("the Cauchy step minimizes the model along the gradient", () => {
  // Along the unit direction the model is −2t + t²/2 + t³/3, which is least at t = 1.
  const { step, reduction } = cauchySolver(hessianOf(SADDLE).multiply, Float64Array.of(0, 2)).solve(new CubicTerm(1));
  assertClose([...step, reduction], [0, -1, 7 / 6]);
});

test("JᵀJ + M is the same as a product and as a matrix", () => {
  const hessian = new SquaresHessian(
    denseMatrix([
      [1, 2],
      [3, 4],
      [0, 1],
    ]),
    hessianOf([
      [1, -1],
      [-1, 0],
    ]),
  );
  assertClose(symmetricToDense(hessian.matrix()), [11, 13, 13, 21]);
  const product = new Float64Array(2);
  hessian.multiply(Float64Array.of(1, -2), product);
  assertClose(product, [-15, -29]);
});
