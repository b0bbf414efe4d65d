import assert from "node:assert/strict";

/** Asserts that numbers or vectors agree to `tolerance`·max(1, |expected|). NaN never agrees. */
export function assertClose(actual, expected, tolerance = 1e-9, label = "value") {
  if (typeof expected === "number") {
    const agrees = actual === expected || Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
    assert.ok(
      agrees && (Number.isFinite(expected) || actual === expected),
      `${label}: got ${actual}, expected ${expected}`,
    );
    return;
  }
  assert.equal(actual.length, expected.length, `${label}: length`);
  for (let i = 0; i < expected.length; i++) assertClose(actual[i], expected[i], tolerance, `${label}[${i}]`);
}
