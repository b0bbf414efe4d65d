import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { diagonalMatrix } from "../../linalg/symmetric-matrix.js";
import { BoxNewton } from "./box-newton.js";

const newton = () => new BoxNewton({ checkpoint() {}, statistics: {} }, 1);
const model = (gradient, curvatures, variables = 2) => ({
  z: new Float64Array(2),
  lower: Float64Array.of(-0.25, -Infinity),
  upper: Float64Array.of(Infinity, Infinity),
  variables,
  value: 10,
  gradient: Float64Array.from(gradient),
  hessian: diagonalMatrix(Float64Array.from(curvatures)),
});

test("bounds hold every entry, and the radius all but the slacks", () => {
  assertClose(newton().propose(model([1, -8], [1, 2])).direction, [-0.25, 1]);
  const { direction, length, predictedReduction } = newton().propose(model([1, -8], [1, 2], 1));
  assertClose([...direction, length, predictedReduction], [-0.25, 4, 0.25, 16 + 7 / 32]);
});

test("a minimum has no step, and a saddle point has one", () => {
  assert.equal(newton().propose(model([0, 0], [1, 2])), undefined);
  assertClose(newton().propose(model([0, 0], [1, -2])).predictedReduction, 1);
});

test("the verdict and the radius follow the ratio", () => {
  const judged = (trialValue, isDifferentiable = true) => {
    const minimizer = newton();
    const step = { length: 0.8, predictedReduction: 1 };
    return [minimizer.judge(model([0, 0], [1, 1]), step, trialValue, () => isDifferentiable), minimizer.radius];
  };
  assert.deepEqual(
    [judged(9), judged(9.5), judged(9.9), judged(10), judged(-Infinity), judged(9, false)],
    [
      [undefined, 2],
      [undefined, 1],
      [undefined, 0.4],
      ["reduction", 0.2],
      ["undefined", 0.2],
      ["undefined", 0.2],
    ],
  );
});
