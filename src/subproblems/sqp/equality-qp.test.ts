import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { startOf } from "../../../test/support/line-search-runs.js";
import { matrixFromEntries } from "../../linalg/sparse-matrix.js";
import { symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { EqualityQp } from "./equality-qp.js";
import { Projection } from "./projection.js";
import { relaxedNormalStep } from "./relaxed-normal-step.js";

const diagonal = (...entries) => matrixFromEntries(2, 2, [0, 1], [0, 1], entries);

test("the Hessian is shifted only if it is indefinite on the null space", () => {
  const qp = new EqualityQp(() => {});
  const row = matrixFromEntries(1, 2, [0], [1], [1]);
  assert.ok(qp.factor(symmetricFromLower(diagonal(2, -1)), row));
  const { direction, multipliers } = qp.solve(Float64Array.of(4, 1), Float64Array.of(3));
  assertClose([qp.shift, ...direction, ...multipliers], [0, -2, 3, -2]);
  assert.ok(qp.factor(symmetricFromLower(diagonal(-2, 1)), row) && qp.shift > 2);
  assert.ok(qp.factor(symmetricFromLower(diagonal(-2, 1)), row, false) && qp.shift === 0);
});

test("projections solve least squares with dependent rows", () => {
  const point = startOf({ start: { x: 0, y: 0 }, minimize: "4*x", subjectTo: ["x + y == 1", "x + y == 3"] });
  const projection = new Projection(() => {});
  assertClose(projection.step(point, point.excess), [1, 1], 1e-6);
  assertClose(projection.multipliers(point), [1, 1], 1e-6);
});

test("an inaccurate least-norm step is combined with the Cauchy step", () => {
  const step = (...newton) => relaxedNormalStep(diagonal(1, 2), Float64Array.of(1, 1), Float64Array.from(newton), 1e4);
  assertClose(step(-1, -0.4), [-1, -0.4]);
  assertClose(step(5, 0), [-1, -0.5]); // Two independent directions span the plane.
  assertClose(step(Number.NaN, 0), [-5 / 17, -10 / 17]); // θ = 5/17.
});
