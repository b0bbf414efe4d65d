import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { bandPattern, withValues } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { dot } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import { isSemidefinite } from "./semidefinite.js";

test("a singular BBᵀ passes, and fails once its zero eigenvalues are just below zero", () => {
  const random = new Random(1);
  for (const size of [9, 70, 131]) {
    const normals = (length) => Float64Array.from({ length }, () => random.normal());
    const rows = Array.from({ length: size }, (_, i) => normals(size - 3).map((entry) => (i === 2 ? 0 : entry)));
    const pattern = bandPattern(
      size,
      size,
      () => 0,
      (i) => i + 1,
    );
    const gram = (shift) => {
      const values = rows.flatMap((a, i) => rows.slice(0, i + 1).map((b) => dot(a, b) * (a === b ? 1 + shift : 1)));
      return symmetricFromLower(withValues(pattern, Float64Array.from(values)));
    };
    assert.equal(isSemidefinite(gram(0)), true, `${size}`);
    assert.equal(isSemidefinite(gram(-1e-8)), false, `${size}`);
    // A full triangle has its own loop for products.
    const x = normals(size);
    assertClose(
      multiplySymmetric(gram(0), x),
      rows.map((a) =>
        dot(
          Float64Array.from(rows, (b) => dot(a, b)),
          x,
        ),
      ),
    );
  }
});
