import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { bandPattern, fullPattern } from "../../linalg/sparse-matrix.js";
import { filled } from "../../linalg/vector.js";
import { DifferenceJacobian } from "./difference-jacobian.js";
import { typicalSizes } from "./step-scales.js";

function slopeOf(fn, at, isCentral, low = -Infinity, high = Infinity) {
  const [x, lower, upper, values] = [at, low, high, 0].map((value) => Float64Array.of(value));
  const evaluate = ([value], out) => {
    assert.ok(value >= low && value <= high, `called at ${value}`);
    out[0] = fn(value);
  };
  const domain = { lower, upper, typical: typicalSizes(x, lower, upper) };
  new DifferenceJacobian(evaluate, fullPattern(1, 1), domain).differentiate(
    x,
    Float64Array.of(fn(at)),
    isCentral,
    values,
  );
  return values[0];
}

const CASES = [
  ["an ordinary function", Math.exp, 1, Math.E],
  ["a variable of size 1e-12", (x) => Math.sin(1e12 * x), 1e-12, 1e12 * Math.cos(1)],
  ["a variable of size 1e-12 at 0", (x) => (1e12 * x - 1) ** 2 + (1e12 * x) ** 3 / 1e6, 0, -2e12],
  ["an ordinary variable at 1e-12", (x) => (x - 1) ** 2, 1e-12, -2],
  ["an ordinary variable at 1e-300", (x) => (x - 1) ** 2, 1e-300, -2],
  ["a huge variable", Math.log, 1e9, 1e-9],
  ["a narrow peak far from 0", (x) => Math.exp(-((x - 1000) ** 2)), 1001, -2 / Math.E],
  ["a large constant", (x) => 1e6 + Math.sin(x), 1, Math.cos(1)],
  ["NaN above", (x) => (x > 2 ? Number.NaN : x ** 3), 2, 12],
  ["NaN below", (x) => (x < 2 ? Number.NaN : x ** 3), 2, 12],
  ["NaN close on both sides", (x) => (Math.abs(x) > 1e-9 ? Number.NaN : 3 * x), 0, 3],
  ["an upper bound", Math.exp, 1, Math.E, 0, 1],
  ["a lower bound", Math.exp, 1, Math.E, 1, 2],
  ["narrow bounds", (x) => (1e12 * x) ** 2, 1.5e-12, 3e12, 0.5e-12, 1.5e-12],
];

for (const [name, fn, at, slope, low, high] of CASES) {
  test(`differences of ${name}`, () => {
    assertClose(slopeOf(fn, at, false, low, high), slope, 1e-4, "forward");
    assertClose(slopeOf(fn, at, true, low, high), slope, 1e-6, "central");
  });
}

test("a tridiagonal Jacobian takes three evaluations at any size", () => {
  const size = 50;
  const pattern = bandPattern(
    size,
    size,
    (i) => Math.max(0, i - 1),
    (i) => Math.min(size, i + 2),
  );
  let calls = 0;
  const evaluate = (x, out) => {
    calls++;
    for (let i = 0; i < size; i++) out[i] = 2 * (x[i - 1] ?? 0) + x[i] ** 2 - (x[i + 1] ?? 0);
  };
  const [x, base, values] = [filled(size, 3), filled(size, 0), filled(pattern.columnIndex.length, 0)];
  evaluate(x, base);
  const domain = { lower: filled(size, -Infinity), upper: filled(size, Infinity), typical: filled(size, 1) };
  new DifferenceJacobian(evaluate, pattern, domain).differentiate(x, base, false, values);
  assert.equal(calls, 1 + 3);
  assertClose(
    values,
    Array.from(values, (_, k) => [6, -1, 2][k % 3]),
    1e-6,
  );
});
