import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { fit } from "../fitting/fit.js";
import { minimize } from "./minimize.js";
import { findRoot, leastSquares } from "./systems.js";

/** A bound function shows no source, so it is differenced. */
const hidden = (fn) => fn.bind(null);
const bowl = ([x, y]) => (x - 1) ** 2 + (y - 2) ** 2;

test("a symmetric start does not end at a symmetric maximum", () => {
  const constraints = [{ fn: hidden(([x, y]) => x * x + y * y), equals: 2 }];
  const product = hidden(([x, y]) => x * y);
  assertClose([minimize(product, [2, 2], { constraints }).objective], [-1], 1e-5);
});

test("noise widens the differences", () => {
  const noisy = hidden(([x, y]) => bowl([x, y]) + 1e-6 * Math.sin(1e13 * x + 3e12 * y));
  assertClose(minimize(noisy, [0, 0]).x, [1, 2], 1e-3);
});

test("the rounding of an inner solve is not taken for a stationary point", () => {
  // The inner minimum is at log a.
  const outer = ([a]) => (minimize(([y]) => Math.exp(y) - a * y, [0]).x[0] - 1) ** 2;
  assertClose(minimize(outer, [1], { lower: 0.1 }).x, [Math.E], 1e-3);
});

test("a logarithm that falls without end towards a bound is not optimal", () => {
  const logarithm = hidden(([x]) => Math.log(x));
  assert.notEqual(minimize(logarithm, [1], { lower: 0 }).status, "optimal");
});

test("a wrong gradient is named, and a right one on a kink or with rounded values is not", () => {
  const wrong = minimize(bowl, [0, 0], { gradient: ([x, y]) => [2 * (x - 1), y] });
  assert.equal(wrong.status, "stalled");
  assert.match(wrong.message, /options\.gradient disagrees/);
  assert.equal(minimize(([x]) => Math.abs(x), [0], { gradient: ([x]) => [Math.sign(x)] }).status, "optimal");
  const gradient = ([x, y]) => [2 * (x - 1), 2 * (y - 2)];
  assert.equal(minimize((x) => Math.fround(1 + bowl(x)), [0, 0], { gradient }).status, "optimal");
});

test("findRoot finds roots past a plateau or a false minimum, and counts its calls as the objective's", () => {
  let calls = 0;
  const result = findRoot(
    ([x]) => {
      calls++;
      return Math.tanh(x) - 0.5;
    },
    [30],
  );
  assertClose(result.x, [Math.atanh(0.5)], 1e-5);
  assert.equal(result.evaluations.objective, calls);
  const freudensteinRoth = ([x, y]) => [x - 13 + ((5 - y) * y - 2) * y, x - 29 + ((y + 1) * y - 14) * y];
  assertClose(findRoot(freudensteinRoth, [0.5, -2]).x, [5, 4], 1e-6);
});

test("a failure says what is left, and why", () => {
  assert.match(findRoot(([x]) => x * x + 1, [1]).message, /^No root was found/);
  assert.match(findRoot(([x]) => 1e12 * (x * x - 2), [1]).message, /equations by .* within rounding/);
});

test("habits from other libraries get an error that says what to write", () => {
  assert.throws(() => minimize((x, y) => x * x + y * y, [1, 1]), /takes 2 arguments/);
  assert.throws(() => fit((t, a, b) => a * t + b, { x: [1, 2, 3], y: [1, 2, 3] }, [1, 1]), /takes 3 arguments/);
  assert.throws(() => minimize(bowl, [0, 0], { maxIterations: 5 }), /Did you mean "iterationLimit"/);
  assert.throws(() => leastSquares(() => [], [0]), /at least one number/);
});

test("a method that reads no Jacobian solves a large closure without one", () => {
  // Each equation holds at 1, the first from the start.
  const equations = hidden((x) => x.map((value, i) => 4 * value + (i > 0 ? Math.sin(x[i - 1] - 1) : 0) - 4));
  const start = new Float64Array(6000).fill(1, 0, 1);
  const result = findRoot(equations, start, { method: "dwindling-spectral-residual" });
  assert.deepEqual([result.status, result.derivatives[0].source], ["optimal", "none"]);
  assert.ok(result.x.every((value) => Math.abs(value - 1) < 1e-6));
  assert.ok(result.evaluations.objective < 100);
});
