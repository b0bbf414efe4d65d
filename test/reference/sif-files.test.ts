import assert from "node:assert/strict";
import { test } from "node:test";
import { figuresOf } from "../support/model-files.js";
import { cutestCases, disagreements } from "../support/reference-figures.js";

const cases = cutestCases();
const callsFortran = ({ row }) => row.name === "HS67";
const isMalformed = ({ row }) => row.class === "malformed";

test("every well-formed CUTEst file has the reference figures", () => {
  const readable = cases.filter((item) => !isMalformed(item) && !callsFortran(item));
  assert.equal(readable.length, 897);
  const misses = readable.flatMap(({ row, expected, read }) => {
    const model = read();
    const counts = {
      equalities: model.constraintLower.filter((bound, i) => bound === model.constraintUpper[i]).length,
      fixed: model.lower.filter((bound, j) => bound === model.upper[j]).length,
      lower_bounds: model.lower.filter(Number.isFinite).length,
      upper_bounds: model.upper.filter(Number.isFinite).length,
    };
    return [...disagreements(row.name, row, counts, 0), ...disagreements(row.name, figuresOf(model), expected)];
  });
  assert.deepEqual(misses, []);
});

test("the other files are refused with a line and a cause", () => {
  assert.throws(cases.find(callsFortran).read, /HS67.SIF, line \d+: .*external Fortran function/);
  assert.equal(cases.filter(isMalformed).length, 3);
  for (const { read } of cases.filter(isMalformed))
    assert.throws(read, { name: "TamisError", message: /\.SIF, line \d+: / });
});
