import assert from "node:assert/strict";
import { test } from "node:test";
import { groupStarts } from "./groups.js";
import { summaryTable } from "./summary-table.js";

const record = (start, status, objective, more = {}) => ({
  ...{ file: "a\u001b.nl", method: "m", violation: 0, iterations: 2, seconds: 0.5, x: [objective] },
  ...{ start, status, objective, ...more },
});
const settings = { starts: 4, feasibilityTolerance: 1e-6, tolerance: 1e-6 };

test("the best start is the strongest claim, and then the best objective in the model's sense", () => {
  const crashed = record(0, "error", Number.NaN, { cause: "crash" });
  const records = [
    ...[crashed, record(1, "stalled", -9), record(2, "optimal", 3), record(3, "optimal", 1)],
    ...[1, 3, 3].map((objective, start) => record(start, "optimal", objective, { maximize: true })),
    ...[undefined, crashed],
  ];
  assert.deepEqual(
    summaryTable(groupStarts(records, settings))
      .slice(1)
      .map((line) => line.replace(/ +/g, " ")),
    [
      "a\\u001b.nl m optimal 1 0 6 1.500 3 2/4 2",
      "a\\u001b.nl m optimal 3 0 6 1.500 1 3/3 2",
      "a\\u001b.nl error (crash)",
    ],
  );
});
