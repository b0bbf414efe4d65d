import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { criticalValue } from "./student.js";

test("one and two degrees of freedom have closed forms", () => {
  for (const level of [0.1, 0.5, 0.95, 0.999]) {
    assertClose(criticalValue(level, 1) / Math.tan((level * Math.PI) / 2), 1, 1e-10);
    assertClose(criticalValue(level, 2) / (level * Math.sqrt(2 / (1 - level * level))), 1, 1e-10);
  }
});

test("others match the printed tables, and tend to the normal", () => {
  const values = [5, 10, 30, Infinity].map((freedom) => criticalValue(0.95, freedom));
  assertClose(values, [2.570582, 2.228139, 2.042272, 1.959964], 1e-6);
  const z = criticalValue(0.99, Infinity);
  assertClose(criticalValue(0.99, 20_001), z + (z ** 3 + z) / (4 * 20_001), 1e-7);
  assert.equal(criticalValue(0.95, 0), Number.NaN);
});
