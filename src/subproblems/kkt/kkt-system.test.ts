import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import {
  fullPattern,
  matrixFromEntries,
  multiply,
  multiplyTransposed,
  withValues,
} from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { Random } from "../../support/random.js";
import { InertiaCorrection } from "./inertia-correction.js";
import { KktSystem } from "./kkt-system.js";
import { leastSquaresMultipliers } from "./least-squares-multipliers.js";

const dense = (rows, columns, values) => withValues(fullPattern(rows, columns), Float64Array.from(values));
const diagonalMatrix = (entries) => {
  const indices = [...entries.keys()];
  return symmetricFromLower(matrixFromEntries(entries.length, entries.length, indices, indices, entries));
};
const correct = (blocks) => {
  const system = new KktSystem(blocks.jacobian, blocks.hessian);
  const correction = new InertiaCorrection(system);
  assert.ok(correction.factor(blocks));
  return { system, correction };
};

test("solutions satisfy the equations, with outer products of either sign and absent diagonal entries", () => {
  const random = new Random(7);
  const draw = (count, low = -1) => new Float64Array(count).map(() => random.uniform(low, 1));
  for (const [variables, rows] of [
    [3, 0],
    [5, 2],
    [70, 20],
  ]) {
    const below = Array.from({ length: variables - 1 }, (_, j) => j + 1);
    const hessian = {
      lower: matrixFromEntries(
        variables,
        variables,
        [0, ...below],
        [0, ...below.map((i) => random.integer(i))],
        draw(variables),
      ),
      outer: dense(3, variables, draw(3 * variables)),
      outerWeights: Float64Array.of(2, -0.1, 0),
    };
    const jacobian = dense(rows, variables, draw(rows * variables));
    const blocks = { hessian, jacobian, diagonal: draw(variables, 0), rowDiagonal: draw(rows, 0) };
    const system = new KktSystem(jacobian, hessian);
    assert.deepEqual(system.factor(blocks, { primal: 20, dual: 0.5 }), {
      positive: variables,
      negative: rows,
      zero: 0,
    });

    const [x, w] = [draw(variables), draw(rows)];
    const pull = multiplyTransposed(jacobian, w);
    const vector = Float64Array.of(
      ...multiplySymmetric(hessian, x).map((entry, j) => entry + (blocks.diagonal[j] + 20) * x[j] + pull[j]),
      ...multiply(jacobian, x).map((entry, i) => entry - (blocks.rowDiagonal[i] + 0.5) * w[i]),
    );
    const rough = vector.slice();
    assert.ok(system.solve(vector) < 1e-13);
    system.solveRoughly(rough);
    assertClose(vector, [...x, ...w], 1e-11);
    assertClose(rough, [...x, ...w], 1e-8);
  }
});

test("negative curvature across the rows needs no shift", () => {
  const { correction } = correct({ hessian: diagonalMatrix([-5, 1]), jacobian: dense(1, 2, [1, 0]) });
  assert.deepEqual(correction.shifts, { primal: 0, dual: 0 });
});

test("negative curvature along the rows is shifted away, starting from the last shift", () => {
  const blocks = { hessian: diagonalMatrix([1, -5]), jacobian: dense(1, 2, [1, 0]) };
  const { system, correction } = correct(blocks);
  // 0, then 1e-4 times 100 until it passes 5.
  assertClose([correction.shifts.primal, correction.shifts.dual, system.factorizations], [100, 0, 5]);
  correction.factor(blocks);
  assertClose([correction.shifts.primal, system.factorizations], [100 / 3, 7]);
  // The third time the unshifted matrix is not tried, but the fourth time it is.
  correction.factor(blocks);
  assertClose([correction.shifts.primal, system.factorizations], [100 / 9, 8]);
  correction.factor({ ...blocks, hessian: diagonalMatrix([1, 1]) });
  assert.equal(correction.shifts.primal, 0);
});

test("dependent rows get δ_c alone, and a singular Hessian δ_w alone", () => {
  const dependent = correct({ hessian: diagonalMatrix([1, 1]), jacobian: dense(2, 2, [1, 1, 2, 2]) });
  assert.deepEqual(dependent.correction.shifts, { primal: 0, dual: 1e-8 });
  const singular = correct({ hessian: diagonalMatrix([1, 0]), jacobian: dense(1, 2, [1, 0]) });
  assert.deepEqual(singular.correction.shifts, { primal: 1e-4, dual: 0 });
});

test("a matrix that is not finite cannot be corrected", () => {
  const jacobian = dense(1, 1, [Number.NaN]);
  assert.equal(new InertiaCorrection(new KktSystem(jacobian)).factor({ jacobian }), false);
});

test("least-squares multipliers, shared equally by a repeated row", () => {
  const estimate = (jacobian) => leastSquaresMultipliers(new KktSystem(jacobian), jacobian, Float64Array.of(1, 3));
  assertClose(estimate(dense(1, 2, [1, 1])), [2]);
  assertClose(estimate(dense(2, 2, [1, 1, 1, 1])), [1, 1], 1e-6);
  assert.equal(estimate(dense(1, 2, [1, Infinity])), undefined);
});
