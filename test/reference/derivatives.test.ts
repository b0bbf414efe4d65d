import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readSif } from "../../src/formats/sif/read-sif.js";
import { multiplySymmetric } from "../../src/linalg/symmetric-matrix.js";
import { combine, normInfinity } from "../../src/linalg/vector.js";
import { Random } from "../../src/support/random.js";
import { compileGraph, evaluateAll } from "../support/derivatives.js";
import { sharedPath } from "../support/reference-data.js";

test("on CUTEst, generated code equals the interpreter, and Hessian products match the Hessian's entries", () => {
  const rows = readFileSync(sharedPath("cutest", "reference.csv"), "utf8").trim().split("\n").slice(1);
  const random = new Random(1);
  for (const [name, , kind] of rows.map((row) => row.split(","))) {
    // HS67 calls an external Fortran function.
    if (kind === "malformed" || name === "HS67") continue;
    const { graph, start, objective, constraints } = readSif(readFileSync(sharedPath("cutest", "sif", `${name}.SIF`)));
    const weights = Float64Array.from(constraints, () => random.uniform(-1, 1));
    const [interpreted, generated] = [Infinity, 0].map((patience) =>
      compileGraph(graph, start.length, objective, constraints, { patience }),
    );
    const expected = evaluateAll(interpreted, start, 1, weights);
    assert.deepEqual(evaluateAll(generated, start, 1, weights), expected, name);

    const direction = start.map(() => random.uniform(-1, 1));
    const product = new Float64Array(start.length);
    generated.hessian.multiply(start, 1, weights, direction, product);
    const error = normInfinity(combine(product, -1, multiplySymmetric(expected.hessian, direction)));
    assert.ok(error <= 1e-10 * Math.max(1, normInfinity(product)), `${name}: the product is off by ${error}`);
  }
});
