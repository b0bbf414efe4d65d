import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { evaluateNodes } from "../../expression/evaluate.js";
import { parseTextModel } from "./text-model.js";

test("every kind of statement is read", () => {
  const model = parseTextModel(`# A remark
    let r = 2
    var -r <= x <= r^2 start 1/2   # another
    var y, "z axis" >= 0 start 3; var w <= 7 start 1
    let square = x^2 +
      y^2
    Maximize
      (x
       - y)
    subject to
      disc: square <= r
      1 <= x*y
      "the band": 3 >= w - 1 >= -3
      x = y`);
  const names = (count, name) => Array.from({ length: count }, (_, index) => name(index));
  assert.deepEqual(names(4, model.variableName), ["x", "y", "z axis", "w"]);
  assert.deepEqual(names(4, model.constraintName), ["disc", "constraint 2", "the band", "constraint 4"]);
  assertClose(model.lower, [-2, 0, 0, -Infinity]);
  assertClose(model.upper, [4, Infinity, Infinity, 7]);
  assertClose(model.start, [0.5, 3, 3, 1]);
  assertClose(model.constraintLower, [-Infinity, 1, -3, 0]);
  assertClose(model.constraintUpper, [2, Infinity, 3, 0]);
  const values = evaluateNodes(model.graph, model.start);
  assertClose(
    [model.objective, ...model.constraints].map((node) => values[node]),
    [-2.5, 9.25, 1.5, 0, -2.5],
  );
  assert.equal(model.maximize, true);
});

test("a mistake carries its lines and columns", () => {
  const cases = [
    ["var speed\nminimize sped^2", [2, 10, 2, 14], /"sped" is not declared.*"speed"/],
    ["var x\r\nvar x", [2, 5, 2, 6], /already declared/],
    ["var x\nminimize x\n + x^2", [3, 2, 3, 7], /end it with an operator/],
    ["var x\nminimize x\nmaximize x", [3, 1, 3, 9], /already has an objective/],
    ["var x\nx < 1", [2, 2, 2, 5], /never with </],
    ["var x, y\nx <= y <= 1", [2, 1, 2, 12], /no variable at either end/],
    ["var x\nc: x >= 0\nc: x <= 1", [3, 1, 3, 2], /already a constraint named "c"/],
    ["var 2 <= x <= 1", [1, 5, 1, 16], /no number lies between/],
    ["var x\nvar y <= x", [2, 10, 2, 11], /cannot depend on a variable/],
    ["var x = 1", [1, 7, 1, 8], /"start"/],
    ["var x\nminimize (x\n", [2, 12, 2, 12], /bracket is not closed/],
    ["var x\nminimize x <= 1", [2, 10, 2, 16], /comparison is a constraint/],
    ["var x\nminimze x", [2, 1, 2, 8], /a line starts with var/],
    ["", [1, 1, 1, 1], /no variables/],
  ];
  for (const [text, range, reason] of cases) {
    assert.throws(
      () => parseTextModel(text),
      ({ start, end, reason: given }) => {
        assert.match(given, reason);
        assert.deepEqual([start.line, start.column, end.line, end.column], range, text);
        return true;
      },
    );
  }
});

test("the limit on a formula's length applies to each line alone", () => {
  assert.equal(parseTextModel(`var x\n${"x >= 1\n".repeat(3000)}`).constraints.length, 3000);
});
