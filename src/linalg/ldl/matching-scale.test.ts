import assert from "node:assert/strict";
import { test } from "node:test";
import { lowerTriangle } from "../../../test/support/symmetric-systems.js";
import { rowIndices } from "../sparse-matrix.js";
import { analyzeSymmetric } from "./analyze.js";
import { matchingScale } from "./matching-scale.js";

test("the entries of the best matching come near 1, and none exceeds it", () => {
  // The matchings have the products 1e-8·1e-8·1 and 0.
  const matrix = lowerTriangle(3, (add) => {
    add(1, 0, 1e-8);
    add(2, 1, 1e6);
    add(2, 2, 1);
  });
  const scale = matchingScale(matrix);
  const scaled = [...rowIndices(matrix)].map((i, k) => scale[i] * matrix.values[k] * scale[matrix.columnIndex[k]]);
  assert.ok(scaled.every((entry) => entry <= 1 + 1e-12));
  assert.ok(scaled[0] > 0.5 && scaled[2] > 0.5, `${scaled}`);
});

test("a matrix with no matching has no such scale", () => {
  const matrix = lowerTriangle(3, (add) => {
    add(2, 0, 1);
    add(2, 1, 1);
  });
  assert.equal(matchingScale(matrix), undefined);
});

test("rows that a few huge columns dwarf are not taken for dependent", () => {
  // Row i is 1e-9·uᵢ + p + tᵢ·q, and so has a variable of its own.
  const count = 200;
  const matrix = lowerTriangle(2 * count + 2, (add) => {
    for (let i = 0; i < count; i++) {
      add(i, i, 1);
      for (const [column, value] of [
        [i, 1e-9],
        [count, 1],
        [count + 1, i / count],
      ])
        add(count + 2 + i, column, value);
    }
  });
  assert.ok(analyzeSymmetric(matrix).factor(matrix.values).zero > 0);
  assert.deepEqual(analyzeSymmetric(matrix, { mayRescale: true }).factor(matrix.values), {
    positive: count + 2,
    negative: count,
    zero: 0,
  });
});
