import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { evaluateNodes } from "../../expression/evaluate.js";
import { ExpressionGraph } from "../../expression/graph.js";
import { FitFormula } from "./fit-formula.js";

test("each row gets its observed value and its prediction", () => {
  const formula = new FitFormula('log2(y) = a - b*"flow rate"^2 + x1', ["x1", "flow rate", "unused", "y"]);
  assert.deepEqual(
    [formula.parameters, formula.columns],
    [
      ["a", "b"],
      ["y", "flow rate", "x1"],
    ],
  );
  assert.equal(formula.responseCount, 1);
  const data = [
    [8, -1],
    [2, 3],
    [10, 20],
  ];
  const graph = new ExpressionGraph();
  const { observed, predicted } = formula.instantiate(graph, data);
  assertClose(observed[0], 3);
  assert.ok(Number.isNaN(observed[1]));
  const values = evaluateNodes(graph, [1, 0.5]);
  assertClose([values[predicted[0]], values[predicted[1]]], [9, 16.5]);
  assertClose(formula.predict([1, 0.5], data), [9, 16.5]);
  assert.equal(graph.size, 4, "the two parameters, and one sum for each row");
});

test("columns match in spite of case and spacing, and say so", () => {
  const formula = new FitFormula("y = a*flow_rate", ["Y", "Flow  Rate"]);
  assert.deepEqual(formula.columns, ["Y", "Flow  Rate"]);
  assert.equal(formula.notes[0], '"y" was taken as the column "Y".');
  assert.deepEqual(new FitFormula("T = t*x", ["T", "x"]).parameters, ["t"]);
  assert.deepEqual(new FitFormula("y = a*x", ["y", "x", "A"], ["a"]).parameters, ["a"]);
});

test("e is Euler's number only as the base of a power", () => {
  const growth = new FitFormula("y = a*e^(pi*x)", ["x", "y"]);
  assertClose(growth.predict([2], [[0], [1]]), [2 * Math.exp(Math.PI)]);
  assert.deepEqual(new FitFormula("y = d*x + e", ["x", "y"]).parameters, ["d", "e"]);
});

test("a formula that does not fit the table is refused", () => {
  const refuses = (text, message, columns = ["time", "height"], declared = []) =>
    assert.throws(() => new FitFormula(text, columns, declared), message);
  refuses("a*time", /two sides joined by =/);
  refuses("height <= a*time", /two sides joined by =/);
  refuses("hieght = a*time", /"hieght" is not a column.*"height"/);
  refuses("height = a*tmie", /uses no other column.*"time"/);
  refuses("height = 2*time", /no parameter to fit/);
  refuses("1 = a*time", /left side must use a column/);
  refuses("y = a*x", /any of the columns "x", "x"/, ["x", "x", "y"]);
  refuses("height = rate*time", /no parameter "rat".*"rate"/, undefined, ["rat"]);
});
