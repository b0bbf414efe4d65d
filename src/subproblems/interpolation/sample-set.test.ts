import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { Random } from "../../support/random.js";
import { MODEL_KINDS } from "./lagrange-basis.js";
import { SampleSet } from "./sample-set.js";

function setOf(kind, f, points, free?) {
  const [centre, ...others] = points.map((x) => ({ x: Float64Array.from(x), values: Float64Array.of(f(x)) }));
  return new SampleSet(kind, centre, others, free && Int32Array.from(free));
}
const at = (...x) => Float64Array.from(x);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const flat = ({ gradient, hessian }) => [...gradient, ...hessian];
const rise = ({ gradient, hessian }, s) =>
  sum(s.map((a, i) => gradient[i] * a + sum(s.map((b, j) => (a * hessian[i * s.length + j] * b) / 2))));
// biome-ignore format: a table of points
const SQUARE = [[0, 0], [1, 0], [0, 1], [1, 1]];

test("each kind fills the gaps in its own way", () => {
  // f = xy on a square needs ½·h₁₁ + g₁ = ½·h₂₂ + g₂ = 0 and h₁₂ = 1; no diagonal can stand in for the last.
  for (const kind of ["frobenius", "sub-basis"]) {
    assertClose(flat(setOf(kind, ([x, y]) => x * y, SQUARE).model(0)), [0, 0, 0, 1, 1, 0], 1e-12);
  }
  // With (−1, −1) as the fourth point, h₁₁ + h₂₂ + h₁₂ = 3 for f = 3xy. The first monomial that can takes it all,
  // and the least h₁₁² + h₂₂² + 2·h₁₂² is at h₁₁ = h₂₂ = 2·h₁₂.
  const points = [...SQUARE.slice(0, 3), [-1, -1]];
  assertClose(flat(setOf("sub-basis", ([x, y]) => 3 * x * y, points).model(0)), [-1.5, 0, 3, 0, 0, 0], 1e-12);
  assertClose(
    flat(setOf("frobenius", ([x, y]) => 3 * x * y, points).model(0)),
    [-0.6, -0.6, 1.2, 0.6, 0.6, 1.2],
    1e-12,
  );
  // g + ½·h = 5 with the least g² + h².
  assertClose(flat(setOf("minimum-norm", ([x]) => 5 * x, [[0], [1]]).model(0)), [4, 2], 1e-12);
  // x³ at ±1 and ±2 is odd, so h = 0 and g = Σx⁴ ÷ Σx² = 34/10.
  assertClose(flat(setOf("regression", ([x]) => x ** 3, [[0], [1], [-1], [2], [-2]]).model(0)), [3.4, 0], 1e-12);
});

test("models interpolate, and a full set recovers a quadratic at any scale", () => {
  const random = new Random(1);
  for (let round = 0; round < 40; round++) {
    const [kind, size, scale] = [MODEL_KINDS[round % 4], 1 + (round % 5), 10 ** random.uniform(-3, 2)];
    const vector = (length) => Array.from({ length }, () => random.uniform(-1, 1));
    const half = vector(size * size);
    const truth = {
      gradient: vector(size),
      hessian: half.map((h, k) => h + half[(k % size) * size + Math.floor(k / size)]),
    };
    const others = Array.from({ length: (size * (size + 3)) / 2 }, () => vector(size).map((value) => scale * value));
    const build = (count) => setOf(kind, (x) => rise(truth, x), [Array(size).fill(0), ...others.slice(0, count)]);
    assertClose(flat(build(others.length).model(0)), flat(truth), 1e-6, kind);

    const partial = build(size + 1);
    for (const [k, { x, values }] of partial.samples.entries()) {
      assertClose(rise(partial.model(0), [...x]), values[0], 1e-8, kind);
      assertClose(
        partial.lagrangeValues(x),
        partial.samples.map((_, j) => Number(j === k)),
        1e-8,
        kind,
      );
    }
    const inside = at(...vector(size).map((value) => scale * value));
    assert.ok(Math.max(...partial.lagrangeValues(inside).slice(1).map(Math.abs)) <= partial.poisedness(scale));
  }
});

test("a prior Hessian is kept where the samples say nothing", () => {
  const set = setOf("frobenius", ([x, y]) => x * x + 7 * x * y + y, [...SQUARE.slice(0, 3), [-1, 0]]);
  assertClose(flat(set.model(0, at(9, 7, 7, 0))), [0, 1, 2, 7, 7, 0], 1e-12);
});

test("the farthest of four points on a line is dropped, and a line spans nothing", () => {
  const line = [0, 3, 1, 2].map((x) => [x, 0]);
  const set = setOf("frobenius", sum, [...line, [0, 1]]);
  assert.deepEqual([set.samples.length, set.has(at(3, 0)), set.spread], [4, false, 2]);
  assert.equal(setOf("frobenius", sum, line).poisedness(1), Infinity);
  assertClose(setOf("frobenius", sum, line, [0]).model(0).gradient, [1, 0], 1e-12);
});

test("a rejected trial replaces a far sample, or else a close one that is badly placed", () => {
  const replaced = (points, x, radius) => {
    const sample = setOf("frobenius", sum, points).toCorrect(at(...x), at(0, 0), radius, 1.5);
    return sample && [...sample.x];
  };
  // The polynomials are x/8 and y, and then x and 10·y.
  assert.deepEqual(
    replaced(
      [
        [0, 0],
        [8, 0],
        [0, 1],
      ],
      [0.5, 1],
      1,
    ),
    [8, 0],
  );
  assert.equal(
    replaced(
      [
        [0, 0],
        [8, 0],
        [0, 1],
      ],
      [0, 0.5],
      1,
    ),
    undefined,
  );
  assert.deepEqual(
    replaced(
      [
        [0, 0],
        [1, 0],
        [0, 0.1],
      ],
      [1, 0.5],
      1,
    ),
    [0, 0.1],
  );
  assertClose(
    setOf("frobenius", sum, [
      [0, 0],
      [1, 0],
      [0, 0.1],
    ]).poisedness(1),
    10,
    1e-12,
  );
});
