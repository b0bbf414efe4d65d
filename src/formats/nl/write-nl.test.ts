import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { everyOperatorModels, figuresOf, freeModel, randomModel, sampleNl } from "../../../test/support/model-files.js";
import { ExpressionGraph } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { Random } from "../../support/random.js";
import { readNl } from "./read-nl.js";
import { writeNl } from "./write-nl.js";

const linesOf = ({ nl }) =>
  Buffer.from(nl)
    .toString()
    .replace(/\t#.*/g, "")
    .trimEnd()
    .split("\n")
    .map((line) => line.trim());

function assertRoundTrip(model, label) {
  assertClose(Object.values(figuresOf(readNl(writeNl(model).nl))), Object.values(figuresOf(model)), 1e-10, label);
}

test("variables and constraints are put in the required order, and the header counts them", () => {
  // Minimize x₁² + x₃² + 7 subject to 2·x₀ + 1 ≥ 5 and x₂·x₃ + (x₄ + x₀)/4 = 0, with x₀ binary and x₂ integer.
  const graph = new ExpressionGraph();
  const x = [0, 1, 2, 3, 4].map((j) => graph.variable(j));
  const square = (node) => graph.binary(Op.Multiply, node, node);
  const quarter = graph.binary(Op.Divide, graph.add(x[4], x[0]), graph.constant(4));
  const constraints = [graph.scale(2, x[0], 1), graph.add(graph.binary(Op.Multiply, x[2], x[3]), quarter)];
  const model = freeModel(graph, [0, 0, 0, 6, 0], graph.sum([square(x[1]), square(x[3])], [1, 1], 7), constraints);
  model.lower[0] = 0;
  model.upper[0] = 1;
  model.constraintLower[0] = 5;
  model.constraintUpper[0] = Infinity;
  const files = writeNl({ ...model, integers: Int32Array.of(0, 2), constraintName: (i) => `row\n${i}` });
  assert.deepEqual(
    [files.columnNames, files.rowNames],
    ["x[3]\nx[2]\nx[1]\nx[4]\nx[0]\n", "row 1\nrow 0\nobjective\n"],
  );
  assert.equal(
    linesOf(files).join(";"),
    "g3 1 1 0;5 2 1 0 1;1 1;0 0;2 3 1;0 0 0 1;1 0 0 1 0;5 2;9 4;0 0 0 0 0;" +
      "C0;o2;v1;v0;C1;n0;O0 0;o0;o0;o5;v2;n2;o5;v0;n2;n7;x1;0 6;r;4 0;2 4;b;3;3;3;3;0 0 1;k4;1;2;2;3;" +
      "J0 4;0 0;1 0;3 0.25;4 0.25;J1 1;4 2;G0 2;0 0;2 0",
  );
});

test("the sense, integers and start multipliers survive", () => {
  const model = readNl(sampleNl);
  const copy = readNl(writeNl(model).nl);
  for (const key of ["maximize", "integers", "startMultipliers", "lower", "upper"])
    assert.deepEqual(copy[key], model[key]);
  assert.deepEqual(
    copy.suffixes.map(({ name, indices }) => [name, ...indices]),
    [
      ["ipopt_zL_in", 0],
      ["ipopt_zU_in", 2],
    ],
  );
});

test("every operator survives", () => {
  for (const [name, model] of everyOperatorModels()) assertRoundTrip(model, name);
});

test("random shared graphs with parameters survive", () => {
  const random = new Random(5);
  for (let k = 0; k < 8; k++) assertRoundTrip(randomModel(random, 25 * (k + 1)), `model ${k}`);
});

test("sharing never makes the file grow exponentially", () => {
  const graph = new ExpressionGraph();
  let node = graph.variable(0);
  for (let k = 0; k < 60; k++) {
    const test = graph.binary(Op.Less, node, graph.constant(9));
    node = graph.add(
      graph.select(test, graph.unary(Op.Sin, node), graph.constant(0)),
      graph.binary(Op.And, test, test),
    );
  }
  const model = freeModel(graph, [0.5], node);
  assert.ok(linesOf(writeNl(model)).length < 10_000);
  assertRoundTrip(model, "chain");
});
