import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { startOf } from "../../../test/support/line-search-runs.js";
import { distinctSides, rowMultipliers, sideMultipliers } from "../../subproblems/sqp/sides.js";
import { AugmentedLagrangianMerit } from "../merit/augmented-lagrangian-merit.js";
import { SlackPath } from "./slack-path.js";

const point = startOf({ start: { x: 2 }, minimize: "-x", subjectTo: ["x*x <= 1"] });
const sides = distinctSides(point.problem.constraintLower, point.problem.constraintUpper);
const direction = Float64Array.of(-0.75);

test("the slope of the Lagrangian is that of its values along the path", () => {
  const path = new SlackPath(sides, point, direction, Float64Array.of(0), Float64Array.of(0.4375));
  assertClose([path.origin.violation, path.origin.objective, path.origin.slope], [3, -2, 2.0625]);
  const other = new SlackPath(sides, point, direction, Float64Array.of(2), Float64Array.of(0.4375));
  const at = (length) => other.pairAt(point.moved(direction, length), length).objective;
  assertClose(other.origin.slope, (at(1e-5) - at(-1e-5)) / 2e-5, 1e-7);
});

test("the multiplier of an upper bound changes sign on its side", () => {
  assertClose(sideMultipliers(sides, Float64Array.of(-3)), [3]);
  assertClose(rowMultipliers(sides, Float64Array.of(3), 1), [-3]);
});

test("the merit function's penalty rises until the direction descends", () => {
  const merit = new AugmentedLagrangianMerit(0.5);
  merit.begin({ violation: 2, objective: 0, slope: 6 }, 4);
  assert.equal(merit.penalty, 2); // So the merit is 4 and its slope 6 − 8.
  const rejection = (objective) => merit.judge({ violation: 1, objective }, 1).rejection;
  assert.deepEqual([rejection(2), rejection(2.1)], [undefined, "Armijo"]);
  merit.begin({ violation: 0, objective: 0, slope: 1 }, 4);
  assert.equal(merit.penalty, 2);
});
