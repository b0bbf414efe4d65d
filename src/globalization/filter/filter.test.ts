import assert from "node:assert/strict";
import { test } from "node:test";
import { Filter, slopingEnvelope } from "./filter.js";

const pair = (violation, objective) => ({ violation, objective });
const envelope = slopingEnvelope(0.999, 0.001);

test("with M = 2 a trial may have two blockers but not three, the iterate included", () => {
  const filter = new Filter(2);
  for (const entry of [pair(1, 3), pair(2, 2), pair(3, 1)]) filter.add(entry);
  assert.equal(filter.accepts(pair(2.5, 4), envelope), true);
  assert.equal(filter.accepts(pair(3.5, 4), envelope), false);
  assert.equal(filter.accepts(pair(2.5, 4), envelope, pair(0.5, 0)), false);
  assert.equal(filter.accepts(pair(0.5, Number.NaN), envelope), false);
});

test("with M = 2 an entry goes only when three others dominate it", () => {
  const filter = new Filter(2);
  for (const size of [4, 3, 2]) filter.add(pair(size, size));
  assert.equal(filter.entries.length, 3);
  filter.add(pair(1, 1));
  assert.deepEqual(filter.entries, [pair(1, 1), pair(2, 2), pair(3, 3)]);
});
