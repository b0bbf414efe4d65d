import assert from "node:assert/strict";
import { test } from "node:test";
import { startTiming, timed } from "./timing.js";

test("nested work counts for the inner phase alone, also when it throws", (context) => {
  let now = 0;
  context.mock.method(performance, "now", () => now);
  const stop = startTiming();
  now += 1000;
  timed("evaluating", () => {
    now += 2000;
    assert.throws(() =>
      timed("compiling", () => {
        now += 4000;
        throw new Error("interrupted");
      }),
    );
    now += 8000;
  });
  now += 16000;
  assert.deepEqual(stop(), { compiling: 4, ordering: 0, factoring: 0, solving: 0, evaluating: 10, rest: 17 });
});
