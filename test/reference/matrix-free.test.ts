// Needs no reference data, but is too slow for the unit tests.
import assert from "node:assert/strict";
import { test } from "node:test";
import { findRoot, formula, model, solve, sum } from "../../src/index.js";
import { assertClose } from "../support/assertions.js";

/** A dense matrix would take 400,000 bytes a variable, and more. */
const MOST_BYTES_PER_VARIABLE = 4000;

/** The result, and the most that typed arrays grew by during the solve, uncollected garbage included. */
function measured(context, size, run) {
  const before = process.memoryUsage().arrayBuffers;
  let peak = before;
  const result = run(() => {
    peak = Math.max(peak, process.memoryUsage().arrayBuffers);
  });
  const bytes = (peak - before) / size;
  context.diagnostic(
    `${result.iterations} iterations, ${result.evaluations.hessianProducts} products, ${Math.round(bytes)} bytes a variable`,
  );
  assert.equal(result.status, "optimal");
  assert.ok(bytes < MOST_BYTES_PER_VARIABLE);
  return result;
}

/** Double wells on a chain, concave at the start. The last term makes the Hessian dense. The minimum is at x = 1. */
function wells(size, upper) {
  const m = model();
  const x = m.variables("x", size, { start: (j) => 0.3 + 0.2 * Math.sin(j), upper });
  const chain = sum(size, (j) => formula`(${x[j]}^2 - 1)^2 + (${x[j]} - ${x[(j + 1) % size]})^2`);
  m.minimize(formula`${chain} + (${sum(x)} - ${size})^2 / ${size}`);
  return m;
}

for (const method of ["arc", "filter-trust-region", "bound-filter-trust-region"]) {
  test(`${method} solves a problem of 50,000 variables by products alone`, (context) => {
    const size = 50_000;
    const isBounded = method.startsWith("bound");
    const m = wells(size, (j) => (isBounded && j % 10 === 0 ? 0.8 : Infinity));
    const result = measured(context, size, (onIteration) => solve(m, { method, onIteration }));
    assert.equal(result.evaluations.hessian, 0);
    if (isBounded) assert.ok(result.x.every((value, j) => (j % 10 === 0 ? value === 0.8 : value > 0.9)));
    else assertClose(result.x, Array(size).fill(1), 1e-6);
  });
}

test("dwindling-spectral-residual solves a system of 100,000 equations", (context) => {
  const size = 100_000;
  // Every variable is 1 at the root.
  const ring = (x) =>
    x.map((value, j) => 3 * value + value ** 3 - x[(j + 1) % x.length] - x[(j + x.length - 1) % x.length] - 2);
  const start = Array.from({ length: size }, (_, j) => Math.sin(j));
  const method = "dwindling-spectral-residual";
  const result = measured(context, size, (onIteration) => findRoot(ring, start, { method, onIteration }));
  assertClose(result.x, Array(size).fill(1), 1e-6);
  assert.ok(result.evaluations.jacobian <= 1); // The final check's.
});
