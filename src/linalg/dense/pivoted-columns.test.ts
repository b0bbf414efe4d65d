import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { Random } from "../../support/random.js";
import { addScaled } from "../vector.js";
import { PivotedColumns } from "./pivoted-columns.js";

const factor = (...columns) => new PivotedColumns(columns.map((column) => Float64Array.from(column)));

test("the longest remainder is picked first, and dependent columns are left", () => {
  const factors = factor([1, 0, 0], [2, 0, 0], [1, 1, 0]);
  assert.deepEqual([factors.independent, factors.gramDeterminant], [[1, 2], 0]);
  assertClose(factors.basicSolution(Float64Array.of(5, 1, 7)), [0, 2, 1]);
  assertClose([factor([3, 4, 0], [0, 1, 0]).gramDeterminant, factor().gramDeterminant], [9, 1]);
});

test("it recovers the coefficients of random combinations", () => {
  const random = new Random(1);
  const vector = (length) => Float64Array.from({ length }, () => random.uniform(-1, 1));
  for (let count = 1; count <= 8; count++) {
    const [coefficients, target] = [vector(count), new Float64Array(8)];
    const columns = Array.from(coefficients, () => vector(8));
    for (let j = 0; j < count; j++) addScaled(target, coefficients[j], columns[j]);
    assertClose(new PivotedColumns(columns).basicSolution(target), coefficients);
  }
});
