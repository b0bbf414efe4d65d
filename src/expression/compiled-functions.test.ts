import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { assertDerivatives, compileGraph, evaluateAll } from "../../test/support/derivatives.js";
import { randomGraph } from "../../test/support/random-expressions.js";
import { symmetricToDense } from "../linalg/symmetric-matrix.js";
import { Random } from "../support/random.js";
import { Degree } from "./functions.js";
import { ExpressionGraph } from "./graph.js";
import { Op } from "./operators.js";

const graph = new ExpressionGraph();
const [x, y] = [graph.variable(0), graph.variable(1)];
const number = (value) => graph.constant(value);
const times = (a, b) => graph.binary(Op.Multiply, a, b);
const square = (a) => graph.binary(Op.Power, a, number(2));

test("random graphs have the right derivatives, and generated code agrees with the interpreter exactly", () => {
  for (let seed = 0; seed < 16; seed++) {
    const random = new Random(seed);
    const n = 1 + random.integer(seed % 2 ? 6 : 40);
    const { graph, nodes } = randomGraph(random, n, 5 + random.integer(50), seed % 3 ? 4 : 20);
    const rows = Array.from({ length: random.integer(8) }, () => nodes[random.integer(nodes.length)]);
    const parameters = Float64Array.of(0.5, 2);
    const [interpreted, generated] = [Infinity, 0].map((patience) =>
      compileGraph(graph, n, nodes.at(-1), rows, { parameters, patience }),
    );
    const point = Float64Array.from({ length: n }, () => random.uniform(-1, 1));
    assertDerivatives(interpreted, point, random);
    parameters.set([1, -0.5]);
    assertDerivatives(interpreted, point, random);
    assert.deepEqual(evaluateAll(generated, point), evaluateAll(interpreted, point));
  }
});

test("degrees see through unsimplified forms", () => {
  const parameter = graph.unary(Op.Exp, graph.parameter(0));
  const sine = graph.unary(Op.Sin, x);
  const cases = [
    [
      Degree.Linear,
      number(3),
      parameter,
      times(parameter, x),
      graph.binary(Op.Divide, x, parameter),
      times(number(0), sine),
    ],
    [
      Degree.Linear,
      graph.binary(Op.Power, x, number(1)),
      graph.select(number(0), sine, y),
      graph.sum([x, sine], [1, 0]),
    ],
    [
      Degree.Quadratic,
      times(x, y),
      times(parameter, square(x)),
      graph.binary(Op.Power, x, graph.add(number(1), number(1))),
    ],
    [Degree.General, sine, times(x, square(y)), graph.binary(Op.Divide, number(1), x), graph.select(x, x, y)],
  ];
  for (const [degree, ...rows] of cases) {
    const functions = compileGraph(graph, 2, rows[0], rows, { parameters: Float64Array.of(0) });
    assert.deepEqual([functions.objectiveDegree, ...functions.constraintDegree], [degree, ...rows.map(() => degree)]);
    assertDerivatives(functions, Float64Array.of(0.5, 2), new Random(1));
  }
});

test("every cache notices a change of parameters at an unchanged point", () => {
  const long = graph.sum(new Array(40).fill(x));
  const parameters = Float64Array.of(0);
  const scaled = (node) => times(graph.parameter(0), node);
  const functions = compileGraph(graph, 2, scaled(times(long, y)), [scaled(long), graph.parameter(0)], { parameters });
  for (const p of [0, 3, -1]) {
    parameters[0] = p;
    const { objective, gradient, constraints, jacobian, hessian } = evaluateAll(functions, [1, 2], 0.5);
    const product = new Float64Array(2);
    functions.hessian.multiply(Float64Array.of(1, 2), 1, new Float64Array(2), Float64Array.of(1, 0), product);
    assertClose(
      [objective, ...gradient, ...constraints, ...jacobian.values],
      [80 * p, 80 * p, 40 * p, 40 * p, p, 40 * p],
    );
    assertClose([...symmetricToDense(hessian), ...product], [0, 20 * p, 20 * p, 0, 0, 40 * p]);
  }
});

test("a function whose weight is 0 has no effect on the Hessian", () => {
  const root = graph.unary(Op.Sqrt, x);
  const { hessian } = evaluateAll(compileGraph(graph, 2, root, [root, times(x, y)]), [-1, 2], 0, [0, 3]);
  assertClose(symmetricToDense(hessian), [0, 3, 3, 0]);
});

test("the Hessian keeps the sparsity inside a term", () => {
  const [z, w] = [graph.variable(2), graph.variable(3)];
  const { hessian } = evaluateAll(compileGraph(graph, 4, times(w, graph.sum([x, y, z]))), [1, 2, 3, 4]);
  assert.deepEqual([...hessian.lower.rowStart], [0, 0, 0, 0, 3]);
});

test("a positively weighted sum of squares gives its residuals", () => {
  const difference = graph.subtract(x, y);
  const terms = [square(x), times(times(number(8), y), y), times(difference, graph.subtract(x, y))];
  const { constant, functions } = compileGraph(graph, 2, graph.sum(terms, [2, 1, 0.5], 5)).residuals();
  const { objective, constraints, jacobian } = evaluateAll(functions, [3, 1]);
  assertClose([constant, objective, ...constraints, ...jacobian.values], [5, 0, 6, 4, 2, 2, 4, 1, -1]);
  for (const other of [graph.subtract(square(x), square(y)), graph.add(square(x), y), times(x, y), number(1)]) {
    assert.equal(compileGraph(graph, 2, other).residuals(), undefined);
  }
});

// Last, because the refusal is remembered for the rest of the process.
test("where new Function is forbidden, it is tried once and the interpreter takes over", (context) => {
  const attempt = context.mock.method(globalThis, "Function", function refuse() {
    throw new EvalError("forbidden");
  });
  const { objective, gradient } = evaluateAll(compileGraph(graph, 2, times(x, y), [], { patience: 0 }), [2, 3]);
  assert.deepEqual([objective, ...gradient, attempt.mock.callCount()], [6, 3, 2, 1]);
});
