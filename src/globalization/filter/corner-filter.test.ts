import assert from "node:assert/strict";
import { test } from "node:test";
import { CornerFilter, penaltyEstimate } from "./corner-filter.js";

const pair = (violation, objective) => ({ violation, objective });

function twoEntries() {
  const filter = new CornerFilter(100, { violationShare: 0.99, reductionShare: 0.25, penaltyShare: 1e-4 });
  filter.enter(pair(1, 10), 4, Float64Array.of(2)); // μ = 10
  filter.enter(pair(5, 0), 0, Float64Array.of(200)); // μ = 1000
  return filter;
}

test("μ is the power of ten above the multipliers, within its limits", () => {
  assert.deepEqual(
    [[3, -20], [0], [1e9]].map((values) => penaltyEstimate(Float64Array.from(values))),
    [100, 1e-6, 1e6],
  );
});

test("a trial must clear each entry by a quarter of its prediction or 1% of its violation", () => {
  const filter = twoEntries();
  assert.equal(filter.objection(pair(2, 9)), undefined);
  assert.equal(filter.objection(pair(2, 9.01)), "filter");
  assert.equal(filter.objection(pair(0.995, 20)), "filter");
  assert.equal(filter.objection(pair(0.99, 20)), undefined);
});

test("the corners and the upper bound close the filter's ends", () => {
  const filter = twoEntries();
  // North-west: f + 10⁴h ≤ 10,010. South-east: f + h ≤ 5.
  assert.equal(filter.objection(pair(0.5, 5009)), undefined);
  assert.equal(filter.objection(pair(0.5, 5011)), "north-west corner");
  assert.equal(filter.objection(pair(10, -5.1)), undefined);
  assert.equal(filter.objection(pair(10, -4.9)), "south-east corner");
  assert.equal(filter.objection(pair(99.5, -1e9)), "upper bound");
  assert.equal(filter.objection(pair(0, Number.NaN)), "undefined");
});

test("a new entry drops those it dominates, and unblocking lowers the bound", () => {
  const filter = twoEntries();
  filter.enter(pair(4, -1), 0, Float64Array.of(1));
  assert.deepEqual(
    filter.entries.map(({ violation }) => violation),
    [1, 4],
  );
  filter.unblock(pair(2, 50));
  assert.deepEqual([filter.entries.map(({ violation }) => violation), filter.violationBound], [[4], 10]);
});
