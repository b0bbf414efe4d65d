import assert from "node:assert/strict";
import { test } from "node:test";
import { explainFailure } from "./explain.js";
import { ExpressionGraph } from "./graph.js";
import { Op } from "./operators.js";

const graph = new ExpressionGraph();
const [x, y] = [graph.variable(0), graph.variable(1)];
const explain = (root, ...point) => explainFailure(graph, root, Float64Array.from(point));

test("names the operation that first went wrong", () => {
  const logarithm = graph.unary(Op.Sin, graph.add(y, graph.unary(Op.Log, x)));
  assert.equal(explain(logarithm, -2, 0), "the logarithm of -2");
  assert.equal(explain(logarithm, 2, 0), undefined);
  assert.equal(explain(graph.binary(Op.Divide, x, y), 3, 0), "the division of 3 by 0");
  assert.equal(explain(graph.binary(Op.Power, x, y), -8, 0.5), "-8 to the power 0.5");
  assert.equal(explain(graph.unary(Op.Exp, x), 1000, 0), "the exponential of 1000");
});

test("names a derivative when the value is fine", () => {
  assert.equal(explain(graph.unary(Op.Sqrt, x), 0, 0), "the derivative of the square root of 0");
  assert.equal(
    explain(graph.binary(Op.Power, x, graph.constant(1.5)), 0, 0),
    "the second derivative of 0 to the power 1.5",
  );
  assert.equal(explain(graph.binary(Op.Power, x, y), -2, 2), "the derivative of -2 to the power 2");
  assert.equal(explain(graph.binary(Op.Power, x, graph.constant(3)), -2, 0), undefined);
});

test("blames neither a branch not taken nor the slope of a constant", () => {
  assert.equal(
    explain(graph.select(y, graph.unary(Op.Log, x), graph.unary(Op.Sqrt, x)), -1, 0),
    "the square root of -1",
  );
  assert.equal(explain(graph.add(x, graph.unary(Op.Sqrt, graph.constant(0))), 1, 1), undefined);
});
