import assert from "node:assert/strict";
import { test } from "node:test";
import { dwindlingEnvelope } from "./dwindling-envelope.js";

test("a shorter step has a thinner margin to clear", () => {
  const margins = { violationMargin: 0.5, objectiveMargin: 0.25, dwindlingExponent: 2 };
  const clears = (violation, objective, length) =>
    dwindlingEnvelope(margins, length)({ violation, objective }, { violation: 8, objective: 0 });
  // φ(1/2) = 1/4, so h must fall by 1 or f by 1/2.
  assert.deepEqual(
    [clears(7, 0, 1), clears(7, 0, 0.5), clears(9, -0.5, 0.5), clears(7.1, -0.4, 0.5)],
    [false, true, true, false],
  );
});
