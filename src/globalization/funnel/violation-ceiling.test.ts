import assert from "node:assert/strict";
import { test } from "node:test";
import { ViolationCeiling } from "./violation-ceiling.js";

test("the ceiling covers the latest violations, and then falls as b₀/(j + 1)", () => {
  const ceiling = new ViolationCeiling({ memory: 3, allowanceShare: 0.2, stationarityShare: 0.2 });
  assert.deepEqual(
    [10, 4, 0, 0, 0, 0].map((violation) => ceiling.next(violation, 100)),
    [10, 10, 10, 4, 1, 0.5],
  );
  assert.equal(ceiling.next(0, 0.01), 0.01);
});
