import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { SwitchingFilter } from "./switching-filter.js";

const constants = {
  violationMargin: 0.25,
  objectiveMargin: 0.5,
  violationExponent: 1,
  slopeExponent: 1,
  armijoFactor: 0.5,
  minimumStepFactor: 1,
  largestViolation: 100,
};
const verdict = (filter, violation, objective, length = 1) => {
  const { type, rejection } = filter.judge({ violation, objective }, length);
  return rejection ?? type;
};

test("the step's length decides between Armijo's test and the envelope", () => {
  const filter = new SwitchingFilter(constants);
  filter.begin({ violation: 4, objective: 10, slope: -16 });
  assert.deepEqual(
    [verdict(filter, 9, 2), verdict(filter, 0, 3), verdict(filter, 100, 0)],
    ["f", "Armijo", "violation too large"],
  );
  assert.deepEqual(
    [verdict(filter, 3, 20, 0.25), verdict(filter, 9, 8, 0.25), verdict(filter, 3.1, 8.1, 0.25)],
    ["h", "h", "no progress"],
  );
  assertClose(filter.shortestLength, 1 / 8); // min(1/4, 2/16, 4/16).
});

test("an augmented filter blocks later searches until it is cleared", () => {
  const filter = new SwitchingFilter(constants);
  filter.begin({ violation: 4, objective: 10, slope: 1 });
  filter.augment();
  filter.begin({ violation: 1, objective: 20, slope: 1 });
  assert.deepEqual([verdict(filter, 4, 9), filter.admits({ violation: 3, objective: 9 })], ["filter", true]);
  filter.clear();
  assert.equal(verdict(filter, 4, 9), "h");
});

test("a memory compares with the separate maxima, and takes the margin on f from the iterate", () => {
  const filter = new SwitchingFilter(constants, 1);
  for (const [violation, objective] of [
    [50, 50],
    [8, 0],
    [2, 10],
  ])
    filter.begin({ violation, objective, slope: 1 });
  // The corner is (3/4·8, 10 − 2/2).
  assert.deepEqual(
    [verdict(filter, 6, 99), verdict(filter, 99, 9), verdict(filter, 6.1, 9.1)],
    ["h", "h", "no progress"],
  );
});
