// Needs no reference data, but is too slow for the unit tests.
import assert from "node:assert/strict";
import { test } from "node:test";
import { minimize } from "../../src/index.js";

test("resident memory levels off over 100,000 small solves, traced and differenced", (context) => {
  const solveMany = (count) => {
    for (let k = 0; k < count; k++) {
      const centre = 1 + k / count;
      const result = minimize(([x, y]) => (x - centre) ** 2 + (y - 2) ** 2, [0, 0], k % 2 ? { scope: { centre } } : {});
      assert.equal(result.status, "optimal");
      assert.equal(result.derivatives[0].source, k % 2 ? "traced" : "differences");
    }
    return process.memoryUsage.rss() / 2 ** 20;
  };
  const [settled, final] = [solveMany(30_000), solveMany(70_000)];
  context.diagnostic(`${settled.toFixed(0)} MiB after 30,000 solves, ${final.toFixed(0)} MiB after 100,000`);
  assert.ok(final < settled + 30);
});
