import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { ExpressionGraph } from "../expression/graph.js";
import { Op } from "../expression/operators.js";
import { filled } from "../linalg/vector.js";
import { compileModel } from "./compile-model.js";
import { startFigures } from "./start-figures.js";

test("the figures of (Σx)² + x₀x₁ subject to 3x₀² ≤ 0 and 4x₁ ≥ 8, whose Hessian has an outer product", () => {
  const n = 300;
  const graph = new ExpressionGraph();
  const x = Array.from({ length: n }, (_, j) => graph.variable(j));
  const times = (a, b) => graph.binary(Op.Multiply, a, b);
  const sum = graph.sum(x);
  const problem = compileModel({
    graph,
    objective: graph.add(times(sum, sum), times(x[0], x[1])),
    constraints: Int32Array.of(graph.scale(3, times(x[0], x[0])), graph.scale(4, x[1])),
    start: filled(n, 1),
    lower: filled(n, 2),
    upper: filled(n, 3),
    constraintLower: Float64Array.of(-Infinity, 8),
    constraintUpper: Float64Array.of(0, Infinity),
  });
  const expected = {
    n,
    m: 2,
    objective: n * n + 1,
    gradientNorm: Math.sqrt((n - 2) * (2 * n) ** 2 + 2 * (2 * n + 1) ** 2),
    violationNorm: 5,
    jacobianNorm: Math.hypot(6, 4),
    hessianNorm: Math.sqrt(4 * (n * n - 2) + 9 * 2),
    constraintHessianNorm: 6,
  };
  const figures = startFigures(problem);
  assert.equal(problem.functions.hessian.allocate().outer.rows, 1);
  for (const [name, value] of Object.entries(expected)) assertClose(figures[name], value, 1e-12, name);
});
