import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { resultSections } from "./result-summary.js";
import { formatSections } from "./section.js";
import { formatNumber, formatTable, printable } from "./table.js";

test("columns line up", () => {
  assert.deepEqual(
    formatTable([
      ["a", "1"],
      ["long", "100"],
    ]),
    ["a       1", "long  100"],
  );
});

test("numbers lose their trailing zeros", () => {
  const texts = [1 / 3, 2, -0, 1.5e-7, 1e20, Number.NaN, -Infinity].map((value) => formatNumber(value, 3));
  assert.deepEqual(texts, ["0.333", "2", "0", "1.5e-7", "1e+20", "-", "-Infinity"]);
});

test("no control character survives, and accents do", () => {
  assert.equal(printable("débit\u202e\n"), "débit\\u202e\\u000a");
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => !/\p{Cc}/u.test(printable(text))),
    { seed: 1 },
  );
});

test("a cut list keeps the violated constraints and the largest multipliers", () => {
  const problem = {
    lower: [0, 0, 0],
    upper: [9, 9, 9],
    start: [0, 0, 0],
    constraintLower: [0, 0, 0, 0],
    constraintUpper: [1, 1, 1, 1],
  };
  const result = {
    x: [1, 2, 3],
    constraints: [0, 0.5, 1, 4],
    multipliers: { constraints: [1, 0, -7, 0], bounds: [0, 0, 0] },
    attempts: [],
    evaluations: {},
  };
  const text = formatSections(resultSections(problem, result, 2), "see all");
  assert.match(text, /x\[1\] +2\n… and 1 more; see all/);
  assert.match(text, /multiplier\nc\[3\] +4 +violates <= 1 +0\nc\[2\] +1 +<= 1 +-7\n… and 1 more/);
  const withEquality = { ...problem, constraintLower: [0, 0, 0, 1] };
  assert.match(formatSections(resultSections(withEquality, result, 2), ""), /c\[3\] +4 +violates = 1/);
});
