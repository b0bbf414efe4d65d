import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { Random } from "../../support/random.js";
import { DenseLdl } from "./dense-ldl.js";

test("a matrix with a zero diagonal takes a 2×2 pivot", () => {
  // Trace 0 and determinant 12: one positive eigenvalue and two negative.
  const ldl = new DenseLdl(3);
  assert.deepEqual(ldl.factor(Float64Array.of(0, 1, 2, 1, 0, 3, 2, 3, 0)), { positive: 1, negative: 2, zero: 0 });
  const vector = Float64Array.of(8, 10, 8);
  ldl.solve(vector);
  assertClose(vector, [1, 2, 3], 1e-14);
});

test("a leading block is read through a stride, and its upper triangle is ignored", () => {
  const ldl = new DenseLdl(5);
  assert.deepEqual(ldl.factor(Float64Array.of(4, NaN, NaN, 2, 3, NaN), 2, 3), { positive: 2, negative: 0, zero: 0 });
  const vector = Float64Array.of(2, -1);
  ldl.solve(vector);
  assertClose(vector, [1, -1], 1e-14);
  assert.throws(() => ldl.factor(new Float64Array(36), 6), /capacity/);
});

test("a pivot lost to cancellation is zero, and one that is merely tiny is not", () => {
  const ldl = new DenseLdl(3);
  const outer = Float64Array.from({ length: 9 }, (_, k) => [0.1, 0.7, 0.3][k % 3] * [0.1, 0.7, 0.3][Math.floor(k / 3)]);
  assert.deepEqual(ldl.factor(outer), { positive: 1, negative: 0, zero: 2 });
  for (const barrier of [1e-20, 1e20]) {
    const matrix = Float64Array.of(barrier, 0, 1, 0, barrier, 1, 1, 1, 0);
    assert.deepEqual(ldl.factor(matrix), { positive: 2, negative: 1, zero: 0 });
  }
});

test("the square of a rounding error is not a pivot", () => {
  // [0 B; Bᵀ 0] with B of rank 3. After three 2×2 pivots only rounding errors and their products remain.
  for (let seed = 0; seed < 50; seed++) {
    const random = new Random(seed);
    const matrix = new Float64Array(144);
    for (let term = 0; term < 3; term++) {
      const vector = Array.from({ length: 12 }, () => random.normal());
      for (let i = 6; i < 12; i++) for (let j = 0; j < 6; j++) matrix[12 * i + j] += vector[i] * vector[j];
    }
    assert.deepEqual(new DenseLdl(12).factor(matrix), { positive: 3, negative: 3, zero: 6 }, `seed ${seed}`);
  }
});
