import assert from "node:assert/strict";
import { test } from "node:test";
import { Funnel } from "./funnel.js";

test("a funnel shrinks by its share, but leaves room above the new violation", () => {
  const funnel = new Funnel(16, 0.5, 0.75);
  funnel.tighten(4, 0);
  assert.equal(funnel.bound, 8);
  funnel.tighten(8, 4);
  assert.equal(funnel.bound, 7);
  assert.deepEqual(
    [7, 7.01, NaN].map((violation) => funnel.admits(violation)),
    [true, false, false],
  );
});
