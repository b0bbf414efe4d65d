import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { findRoot, leastSquares, minimize } from "../../index.js";
import { Random } from "../../support/random.js";

const method = "levenberg-marquardt";
const valley = ([x, y]) => [10 * (y - x * x), 1 - x];

test("it is the default for sums of squares and equations, and polishes to rounding", () => {
  for (const solve of [leastSquares, findRoot]) {
    for (const derivatives of ["auto", "differences"]) {
      const result = solve(valley, [-1.2, 1], { derivatives });
      assert.deepEqual(
        result.attempts.map((attempt) => [attempt.method, attempt.status]),
        [[method, "optimal"]],
      );
      assertClose(result.x, [1, 1], 1e-14);
    }
  }
});

test("it finds the squares in a traced objective, and refuses other problems", () => {
  const result = minimize(([x, y]) => 3 + 100 * (y - x * x) ** 2 + (1 - x) ** 2, [-1.2, 1], { method });
  assertClose([...result.x, result.objective], [1, 1, 3], 1e-12);
  assert.throws(() => minimize(([x]) => Math.exp(x) - x, [1], { method }), /needs a sum of squares/);
});

test("its path does not depend on the variables' units", () => {
  const usual = leastSquares(valley, [-1.2, 1], { iterationLimit: 4, method });
  const scope = { valley };
  const scaled = leastSquares(([x, y]) => valley([x * 1024, y / 4096]), [-1.2 / 1024, 4096], {
    iterationLimit: 4,
    method,
    scope,
  });
  assertClose([scaled.x[0] * 1024, scaled.x[1] / 4096], usual.x, 1e-10);
});

test("presolve and the user's scales reach the residuals", () => {
  const options = { lower: [-9, 2, -9], upper: [9, 2, 9], variableScale: [10, 1, 0.1], method };
  assertClose(leastSquares(([a, b, c]) => [a + b - 3, c - a * b, c - 2], [0, 0, 0], options).x, [1, 2, 2], 1e-12);
});

test("dependent and surplus equations, and too few, do no harm", () => {
  const twice = findRoot(([x, y]) => [x * x + y - 3, 2 * (x * x + y - 3), x * x + y - 3], [3, 3], { method });
  assert.equal(twice.status, "optimal");
  assert.ok(twice.violation < 1e-13 && twice.iterations < 15);
  assert.equal(findRoot(([x]) => [x - 1], [3, 3]).status, "optimal");
});

test("large residuals converge quickly, by the secant estimate", () => {
  // Gauss-Newton diverges from the minimum at 0 of this example, since the residuals' curvature is twice JᵀJ.
  const residuals = ([x]) => [x + 1, -4 * x * x + x - 1];
  const [secant, plain] = [true, false].map((on) =>
    leastSquares(residuals, [1], { method, methodOptions: { secant: on } }),
  );
  assertClose(secant.x, [0], 1e-12);
  assert.ok(secant.evaluations.objective < plain.evaluations.objective, `${secant.iterations}, ${plain.iterations}`);
});

test("a minimum of the residuals that is no root is infeasible", () => {
  assert.equal(findRoot(([x, y]) => [x * x + y * y + 1, x - y], [1, 2]).status, "infeasible");
});

test("a start at a maximum is left, whether the Jacobian there is zero, regular or sparse", () => {
  const given = (residuals, jacobian, start, sparsity?) =>
    leastSquares(residuals, start, { jacobian, sparsity }).objective;
  assertClose(
    given(
      ([x]) => [x * x - 4],
      ([x]) => [[2 * x]],
      [0],
    ),
    0,
    1e-20,
  );
  // ½(x² + (1 − 2x²)²) is least where x² = 3/8.
  assertClose(
    given(
      ([x]) => [x, 1 - 2 * x * x],
      ([x]) => [[1], [-4 * x]],
      [0],
    ),
    7 / 32,
    1e-14,
  );
  const zeros = new Array(50).fill(0);
  assertClose(
    given(
      (x) => x.map((v) => v * v - 1),
      (x) => x.map((v) => [2 * v]),
      zeros,
      zeros.map((_, j) => [j]),
    ),
    0,
    1e-20,
  );
});

test("a sparse system is solved with a few differences a step", () => {
  const size = 300;
  const broyden = (x) => x.map((value, i) => (3 - 2 * value) * value - (x[i - 1] ?? 0) - 2 * (x[i + 1] ?? 0) + 1);
  const sparsity = Array.from({ length: size }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < size));
  const result = findRoot(broyden, new Array(size).fill(-1), { sparsity, derivatives: "differences" });
  assert.equal(result.method, method);
  assert.ok(result.violation < 1e-13 && result.evaluations.constraints < 100, `${result.evaluations.constraints}`);
});

test("random bounded linear problems end where the active-set method does", () => {
  const random = new Random(11);
  for (let trial = 0; trial < 12; trial++) {
    const size = trial === 0 ? 45 : 2 + random.integer(6);
    const rows = Array.from({ length: size + 2 }, () => Array.from({ length: size + 1 }, () => random.normal()));
    const residuals = (x) => rows.map((row) => x.reduce((sum, value, j) => sum + row[j] * value, -row[size]));
    const options = { lower: 0, upper: 0.3, jacobian: () => rows.map((row) => row.slice(0, size)) };
    const [ours, oracle] = [method, "filter-sqp"].map((id) =>
      leastSquares(residuals, new Array(size).fill(0.1), { ...options, method: id }),
    );
    assert.equal(ours.status, "optimal");
    assertClose(ours.x, oracle.x, 1e-6);
  }
});
