import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "../../support/random.js";
import { MultidimensionalFilter, marginEnvelope, powerEnvelope } from "./multidimensional-filter.js";

const MARGIN = marginEnvelope(0.001);
const WEIGHTS = { entryWeight: 0.001, trialWeight: 0.002 };
const FINITE = powerEnvelope({ normPower: 0.9, componentPower: 1, ...WEIGHTS });
const SPECTRAL = powerEnvelope({ normPower: 0.25, componentPower: 0.75, ...WEIGHTS });

function filterWith(envelope, entries, limits) {
  const filter = new MultidimensionalFilter(envelope, limits);
  const profile = (vector) => filter.profileOf(Float64Array.from(vector));
  for (const entry of entries) filter.add(profile(entry));
  return { filter, accepts: (vector, dwindling) => filter.accepts(profile(vector), dwindling) };
}

test("a trial must clear every entry in some component, whatever the signs", () => {
  // The margins are 0.005 and 0.012.
  const { accepts } = filterWith(MARGIN, [
    [3, -4],
    [-12, 0.5],
  ]);
  assert.deepEqual(
    [
      [-2.99, 99],
      [2.996, 99],
      [11, -3.99],
      [12, 3.99],
      [99, 0.48],
    ].map((trial) => accepts(trial)),
    [true, false, true, false, true],
  );
});

test("a dwindling margin passes a short step that a fixed one refuses, but never an unchanged vector", () => {
  const { accepts } = filterWith(MARGIN, [[1, 1]]);
  assert.deepEqual([accepts([0.9995, 5], 1), accepts([0.9995, 5], 0.5 ** 10)], [false, true]);
  assert.equal(accepts([1, 1], 1e-30), false);
});

test("the power envelope charges for the trial's own norm", () => {
  // 0.002·1000^0.9 is about 1, far above the gain of 0.01.
  const [finite, fixed] = [FINITE, MARGIN].map((envelope) => filterWith(envelope, [[1, 1]]));
  assert.deepEqual(
    [finite.accepts([0.99, 2]), finite.accepts([0.99, 1000]), fixed.accepts([0.99, 1000])],
    [true, false, true],
  );
});

test("the power envelope dwindles too", () => {
  // The gain is 0.000375 in |F₁|^0.75, and the charge φ·0.001·2^(1/8).
  const { accepts } = filterWith(SPECTRAL, [[1, 1]]);
  assert.deepEqual([accepts([0.9995, 1], 1), accepts([0.9995, 1], 0.25 ** 1.5)], [false, true]);
});

test("an entry goes when it is strictly dominated, or under the power envelope when it is cleared everywhere", () => {
  const sizeAfter = (envelope, entries) => filterWith(envelope, entries).filter.size;
  assert.equal(
    sizeAfter(MARGIN, [
      [1, 2],
      [0.5, -1],
    ]),
    1,
  );
  assert.equal(
    sizeAfter(MARGIN, [
      [1, 2],
      [0.5, 2],
    ]),
    2,
  );
  assert.deepEqual(
    [FINITE, MARGIN].map((envelope) =>
      sizeAfter(envelope, [
        [1, 0],
        [0.1, 0.0005],
      ]),
    ),
    [1, 2],
  );
});

test("groups are compared by their norms", () => {
  const { accepts } = filterWith(MARGIN, [[3, 4, 0, 1]], { groups: 2, capacity: 9 });
  assert.deepEqual([accepts([0, 5, 1, 0]), accepts([4.9, 0, 7, 7])], [false, true]);
});

test("an undefined vector is refused even by an empty filter, and everything by a full one", () => {
  const { accepts } = filterWith(MARGIN, []);
  assert.deepEqual([accepts([0, Number.NaN]), accepts([0, Infinity]), accepts([1e100, 0])], [false, false, true]);
  const full = filterWith(MARGIN, [[1, 1]], { groups: 0, capacity: 1 });
  assert.equal(full.accepts([0, 0]), false);
  full.filter.clear();
  assert.deepEqual([full.accepts([0, 0]), full.filter.largestSize], [true, 1]);
});

test("a vector that has been added is never accepted again", () => {
  const random = new Random(2);
  const { filter, accepts } = filterWith(MARGIN, []);
  const added = [];
  for (let round = 0; round < 200; round++) {
    const vector = Float64Array.from({ length: 3 }, () => random.normal());
    if (!accepts(vector)) continue;
    filter.add(filter.profileOf(vector));
    added.push(vector);
  }
  assert.ok(filter.size < added.length);
  assert.ok(added.every((vector) => !accepts(vector)));
});
