import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { startOf } from "../../../test/support/line-search-runs.js";
import { symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { ConvexCurvature } from "./convex-curvature.js";
import { createCurvature } from "./create-curvature.js";

function convexified(description, stiffens) {
  const point = startOf({ start: { x: 1, y: 0 }, ...description });
  const curvature = new ConvexCurvature(createCurvature(point.problem, "exact"), () => {}, stiffens);
  return symmetricToDense(curvature.at(point, new Float64Array(point.constraints.length)));
}

test("a definite Hessian is left alone, and an indefinite one gets little more than it needs", () => {
  assertClose(convexified({ minimize: "x*x + x*y + y*y" }, true), [2, 1, 1, 2]);
  const [first, , , second] = convexified({ minimize: "x*x - y*y" }, false);
  assertClose(first - second, 4);
  assert.ok(second >= 1e-4 && second <= 1.001);
});

test("stiffening across an active row or bound keeps the curvature along it", () => {
  for (const active of [{ subjectTo: ["3*y == 0"] }, { bounds: { y: [0, 1] } }]) {
    const [first, mixed, , second] = convexified({ minimize: "x*x - y*y + y", ...active }, true);
    assertClose([first, mixed], [2, 0]);
    assert.ok(second > 0);
  }
});

test("a bound that the objective pulls away from is not stiffened", () => {
  const leaving = { minimize: "x*x - y*y - y", bounds: { y: [0, 1] } };
  assertClose(convexified(leaving, true), convexified(leaving, false));
});
