import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { diagonalRows, hessianOf, randomSymmetricRows, times } from "../../../test/support/unconstrained-problems.js";
import { Random } from "../../support/random.js";
import { combine, dot, filled, scaled } from "../vector.js";
import { Lanczos } from "./lanczos.js";
import { planarCg } from "./planar-cg.js";
import { truncatedCg } from "./truncated-cg.js";

const diagonal = (...entries) => hessianOf(diagonalRows(entries)).multiply;
const UNLIMITED = { tolerance: 1e-12, mayGoOn: () => true, room: () => Infinity };
const PLANAR = { tolerance: 1e-11, iterationLimit: 100, iterationsAfterNegative: 100 };

test("Lanczos tridiagonalizes diag(1, 2, 3), and stops when the space closes", () => {
  // q₁ = (1, 1, 1)/√3, q₂ = (−1, 0, 1)/√2, q₃ = (1, −2, 1)/√6.
  const space = new Lanczos(diagonal(1, 2, 3), filled(3, 5));
  while (space.canGrow) space.grow();
  assertClose(space.diagonal, [2, 2, 2]);
  assertClose(space.offDiagonal, [Math.sqrt(2 / 3), Math.sqrt(1 / 3), 0]);
  assertClose(space.expand(Float64Array.of(0, Math.SQRT2, Math.sqrt(6))), [0, -2, 2]);

  const closed = new Lanczos(diagonal(1, 1, 3), filled(3, 1));
  while (closed.canGrow) closed.grow();
  assert.deepEqual([closed.dimension, closed.isInvariant], [2, true]);
});

test("Lanczos vectors that were not kept are computed again, to the last bit", () => {
  const multiply = (vector, out) => out.set(vector.map((entry, j) => (j + 1) * entry));
  const [frugal, ample] = [3, 100].map((kept) => {
    const space = new Lanczos(multiply, filled(400, 1), kept);
    while (space.dimension < 20) space.grow();
    return space.expand(filled(20, 1));
  });
  assert.deepEqual(frugal, ample);
});

test("truncated CG solves a definite system in n steps", () => {
  const { step, iterations, exit } = truncatedCg(diagonal(1, 3), filled(2, -3), UNLIMITED);
  assertClose(step, [3, 1]);
  assert.deepEqual([iterations, exit], [2, undefined]);
});

test("truncated CG hands back the direction that leaves the region or curves down", () => {
  // The first step is 1/2 along (3, 3). It leaves the residual (−3/2, 3/2), so that β = 1/4.
  const room = (step, direction) => (2 - step[0]) / direction[0];
  const cut = truncatedCg(diagonal(1, 3), filled(2, -3), { ...UNLIMITED, room });
  assertClose([...cut.step, ...cut.exit.direction, cut.exit.curvature], [1.5, 1.5, 2.25, -0.75, 6.75]);
  const curved = truncatedCg(diagonal(1, -3), filled(2, -1), UNLIMITED);
  assertClose([...curved.step, ...curved.exit.direction, curved.exit.curvature], [0, 0, 1, 1, -2]);
});

test("planar CG passes a zero pivot, and splits the step by curvature", () => {
  // gᵀAg = 0, so plain CG would divide by zero. Newton's step is (−1, 1).
  const { positive, negative } = planarCg(diagonal(1, -1), filled(2, 1), PLANAR);
  assertClose([...positive.vector, positive.curvature], [-1, 0, 1]);
  assertClose([...negative.vector, negative.curvature], [0, -1, -1]);
});

test("on random indefinite systems both parts descend, and their difference is Newton's step", () => {
  const random = new Random(5);
  for (let round = 0; round < 30; round++) {
    const rows = randomSymmetricRows(random, 2 + random.integer(6));
    const gradient = Float64Array.from(rows, () => random.normal());
    const { positive, negative } = planarCg(hessianOf(rows).multiply, gradient, PLANAR);
    assertClose(times(rows, combine(positive.vector, -1, negative.vector)), scaled(-1, gradient), 1e-7);
    for (const { vector, curvature } of [positive, negative]) {
      assert.ok(dot(gradient, vector) <= 0);
      // The sum assumes exact conjugacy, which small pivots erode.
      assertClose(curvature, dot(vector, times(rows, vector)), 1e-4);
    }
  }
});
