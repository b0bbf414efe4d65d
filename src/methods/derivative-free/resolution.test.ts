import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { Resolution } from "./resolution.js";

test("the gap between values follows the way they were rounded", () => {
  for (const [values, near, gap] of [
    [[12.3456, 0.00123457, Number.NaN], 500, 1e-3], // six significant digits
    [[1234.5678, 0.0012], 0, 1e-4], // four decimal places
    [[Math.fround(0.1), Math.fround(Math.PI)], 4, 2 ** -21],
    [[Math.PI, 1], 4, 2 ** -50],
    [[4, 4], 4, 2 ** -50], // A constant says nothing.
  ]) {
    const resolution = new Resolution();
    for (const value of values) resolution.observe(value);
    assertClose(resolution.gap(near) / gap, 1);
  }
});
