import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { startOf } from "../../../test/support/line-search-runs.js";
import { WorkingBasis } from "./working-basis.js";

const basis = (description, threshold) =>
  new WorkingBasis(startOf({ start: { x: 0, y: 0 }, ...description }), threshold);

test("the working set holds the rows near the worst, and bounds among them", () => {
  const working = basis({ bounds: { y: [0, 5] }, subjectTo: ["2*x + y <= 0.05", "x <= 1"] }, 0.1);
  assert.deepEqual(
    working.rows.map(({ index, isBound }) => [index, isBound]),
    [
      [0, false],
      [1, true],
    ],
  );
  assertClose(
    working.stepFor(() => 1),
    [1, -1],
  );
});

test("the threshold halves until the rows are safely independent, and exact twins do not hold it up", () => {
  assert.equal(basis({ subjectTo: ["x <= 0", "x + y/100 <= 0.01"] }, 0.1).rows.length, 1);
  assert.equal(basis({ subjectTo: ["x <= 0", "2*x <= 0"] }, 0.1).rows.length, 1);
});
