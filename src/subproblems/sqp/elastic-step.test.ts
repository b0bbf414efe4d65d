import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { newSolver, startOf } from "../../../test/support/line-search-runs.js";
import { identityMatrix } from "../../linalg/symmetric-matrix.js";
import { leastViolationModel, maxElasticStep, sumElasticStep } from "./elastic-step.js";
import { steeredStep } from "./steered-step.js";

const apart = startOf({ start: { x: 0 }, subjectTo: ["x >= 4", "2*x <= 2"] });
const outcome = ({ direction, violation }) => [direction[0], violation];

test("each norm has its own least linearized violation", () => {
  assertClose(outcome(sumElasticStep(newSolver(), leastViolationModel(apart, 10))), [1, 3]);
  const step = maxElasticStep(newSolver(), leastViolationModel(apart, 10));
  assertClose([...outcome(step), ...step.rowMultipliers], [2, 2, 2 / 3, -1 / 3]);
  assertClose(outcome(maxElasticStep(newSolver(), leastViolationModel(apart, 0.5))), [0.5, 3.5]);
});

test("the ℓ∞ variable relaxes both sides of an equality, up to its bound", () => {
  const point = startOf({ start: { x: 0 }, minimize: "-10*x", subjectTo: ["x == 1"] });
  const model = { point, hessian: identityMatrix(1), penalty: 2 };
  assertClose(outcome(maxElasticStep(newSolver(), model)), [8, 7]);
  assertClose(outcome(maxElasticStep(newSolver(), model, 1)), [2, 1]);
});

test("steering raises the penalty until the step matches the LP and the model falls with it", () => {
  const rules = { feasibilityShare: 0.1, modelShare: 0.1, penaltyGrowth: 10 };
  const steer = (minimize, least) => {
    const point = startOf({ start: { x: 0 }, minimize, subjectTo: ["x >= 4"] });
    const step = steeredStep(newSolver(), { point, hessian: identityMatrix(1), penalty: 1 }, rules, () => least);
    return step && [step.penalty, step.direction[0]];
  };
  assertClose(steer("0", 3), [1, 1]); // d = σ gains all that the LP does.
  assertClose(steer("0", 0), [10, 4]); // The LP meets the row, so the step must too.
  assertClose(steer("9.6*x", 3), [100, 4]); // σ = 10 passes (2.8) with d = 0.4, but the model falls by only 0.08.
  assert.equal(steer("0", undefined), undefined);
});
