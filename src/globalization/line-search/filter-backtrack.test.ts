import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { LineSearchFilter } from "../filter/line-search-filter.js";
import { interpolatedLength } from "./armijo.js";
import { backtrack } from "./filter-backtrack.js";

const newRules = () =>
  new LineSearchFilter({
    violationMargin: 0.5,
    objectiveMargin: 0.25,
    switchingFactor: 1,
    violationExponent: 2,
    slopeExponent: 3,
    armijoFactor: 0.5,
    minimumStepFactor: 0.1,
    smallViolation: 1,
    largestViolation: 100,
    roundoff: 0,
  });
const pair = (violation, objective) => ({ violation, objective });

test("far from feasibility either measure may improve, and the origin then joins the filter", () => {
  const rules = newRules();
  const origin = { ...pair(4, 10), slope: -100 };
  assert.equal(rules.rejection(origin, pair(2, 50), 1), undefined);
  assert.equal(rules.rejection(origin, pair(50, 9), 1), undefined);
  assert.equal(rules.rejection(origin, pair(2.1, 9.1), 1), "no progress");
  assert.equal(rules.rejection(origin, pair(101, 0), 1), "violation too large");
  assert.equal(rules.rejection(origin, pair(0, Number.NaN), 1), "undefined");
  rules.record(origin, pair(2, 50), 1);
  assert.equal(rules.rejection({ ...pair(2, 50), slope: 0 }, pair(3, 20), 1), "filter");
});

test("near feasibility the switching condition calls for Armijo's, which leaves the filter alone", () => {
  const rules = newRules();
  const origin = { ...pair(0.5, 10), slope: -2 };
  // α·2³ > 0.5² for α > 1/32.
  assert.equal(rules.rejection(origin, pair(0, 9.1), 1), "Armijo");
  assert.equal(rules.rejection(origin, pair(0, 11), 1 / 32), undefined);
  assert.equal(rules.rejection(origin, pair(0.7, 9), 1), undefined);
  rules.record(origin, pair(0.7, 9), 1);
  assert.deepEqual(rules.filter.entries, []);
});

test("the minimum step in each of its three cases", () => {
  const step = (violation, slope) => newRules().minimumStep({ ...pair(violation, 0), slope });
  assertClose([step(2, 1), step(2, -10), step(0.5, -2), step(0, -1)], [0.05, 0.005, 0.1 / 32, 0]);
});

test("corrections are tried before the step is shortened, and only as many as are needed", () => {
  const origin = { ...pair(4, 10), slope: 0 };
  const at = (length) => pair(length > 0.3 ? 8 : 1, 10);
  const corrected = backtrack(newRules(), origin, { at, corrections: () => [pair(5, 10), pair(2, 10), pair(0, 0)] });
  assert.deepEqual([corrected.accepted, corrected.length, corrected.trials.length], [pair(2, 10), 1, 3]);
  const shortened = backtrack(newRules(), origin, { at, corrections: () => [pair(5, 10)] });
  assert.deepEqual([shortened.accepted, shortened.length, shortened.trials.length], [pair(1, 10), 0.25, 4]);
});

test("a search gives up below the minimum step", () => {
  // 1, 1/2, …, 1/16 are at least 0.05.
  const { accepted, trials } = backtrack(newRules(), { ...pair(4, 10), slope: 0 }, { at: () => pair(4, 10) });
  assert.deepEqual([accepted, trials.length], [undefined, 5]);
});

test("interpolation finds a parabola's minimum, within its safeguards", () => {
  // (α − 1/4)² has the value 1/16 and the slope −1/2 at 0.
  const origin = { ...pair(0, 1 / 16), slope: -0.5 };
  assertClose(
    [9 / 16, 1e9, Number.NaN].map((value) => interpolatedLength(origin, 1, value)),
    [0.25, 0.1, 0.1],
  );
});
