import assert from "node:assert/strict";
import { test } from "node:test";
import { matrixFromEntries } from "../../linalg/sparse-matrix.js";
import { linearizedReduction, squaresReduction } from "./reductions.js";

// Beside a residual of 1e10, the fall from 3²/2 to 1²/2 is below the rounding of either sum.
const before = Float64Array.of(1e10, 3);

test("a small reduction survives beside a huge residual", () => {
  assert.equal(squaresReduction(before, Float64Array.of(1e10, 1)), 4);
  assert.equal(linearizedReduction(before, matrixFromEntries(2, 1, [1], [0], [2]), Float64Array.of(-1)), 4);
});
