import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { assertDerivatives, compileGraph, evaluateAll } from "../../test/support/derivatives.js";
import { allFinite, filled } from "../linalg/vector.js";
import { Random } from "../support/random.js";
import { analyze } from "./analysis.js";
import { ExpressionGraph } from "./graph.js";
import { Op } from "./operators.js";

const range = (length, item) => Array.from({ length }, (_, i) => item(i));

function workbench() {
  const graph = new ExpressionGraph();
  const times = (a, b) => graph.binary(Op.Multiply, a, b);
  const total = (length, item) => graph.sum(range(length, item), filled(length, 1 / length));
  return {
    graph,
    times,
    total,
    x: (j) => graph.variable(j),
    square: (a) => times(a, a),
    sin: (a) => graph.unary(Op.Sin, a),
  };
}

function check(graph, n, objective, constraints = []) {
  const random = new Random(n);
  const point = Float64Array.from({ length: n }, () => random.uniform(0.2, 1));
  return assertDerivatives(compileGraph(graph, n, objective, constraints), point, random);
}

const n = 300;
const longGroups = {
  "a squared sum": [1, ({ square, total, x }) => square(total(n, x))],
  "a log of a sum of exponentials": [
    1,
    ({ graph, total, x }) =>
      graph.unary(
        Op.Log,
        total(n, (j) => graph.unary(Op.Exp, x(j))),
      ),
  ],
  "a product of sums": [
    2,
    ({ times, total, x, sin }) =>
      times(
        total(n, x),
        total(n, (j) => sin(x(j))),
      ),
  ],
  "a quotient of sums": [
    2,
    ({ graph, total, x, square }) =>
      graph.binary(
        Op.Divide,
        total(n, x),
        total(n, (j) => square(x(j))),
      ),
  ],
  "a variable times a sum": [0, ({ times, total, x }) => times(x(7), total(n, x))],
  "a variance": [
    2,
    ({ graph, total, x, square }) => {
      const mean = total(n, x);
      return total(n, (j) => square(graph.subtract(x(j), mean)));
    },
  ],
  "short groups that share a mean": [
    2,
    ({ graph, total, x, sin }) => {
      const mean = total(n, x);
      return total(2, (k) =>
        sin(
          graph.add(
            mean,
            total(25, (j) => x(25 * k + j)),
          ),
        ),
      );
    },
  ],
};
for (const [name, [outerRows, build]] of Object.entries(longGroups)) {
  test(`the Hessian of ${name} is linear in size`, () => {
    const bench = workbench();
    const root = build(bench);
    const { hessian } = check(bench.graph, n, root, [root]);
    assert.equal(hessian.outer.rows, 2 * outerRows);
    assert.ok(hessian.lower.values.length <= 3 * n);
  });
}

test("long groups that overlap too much are multiplied out", () => {
  const { graph, total, x, square } = workbench();
  const { hessian } = check(
    graph,
    210,
    total(60, () => square(total(210, x))),
  );
  assert.deepEqual([hessian.outer.rows, hessian.lower.values.length], [0, (210 * 211) / 2]);
});

test("an undefined long group has no effect while it is out of use", () => {
  const { graph, total, x, square, times } = workbench();
  const undefinedSum = () => total(n, (j) => graph.unary(Op.Sqrt, x(j)));
  const isPositive = graph.binary(Op.Less, graph.constant(0), x(0));
  const objective = graph.select(isPositive, square(undefinedSum()), square(x(1)));
  const functions = compileGraph(graph, n, objective, [times(undefinedSum(), undefinedSum()), square(undefinedSum())]);
  const point = filled(n, -1);
  const { gradient, hessian } = evaluateAll(functions, point, 1, [0, 0]);
  const product = new Float64Array(n);
  functions.hessian.multiply(point, 1, new Float64Array(2), filled(n, 1), product);
  assertClose(
    gradient,
    range(n, (j) => (j === 1 ? -2 : 0)),
  );
  assertClose(
    product,
    range(n, (j) => (j === 1 ? 2 : 0)),
  );
  assert.ok([hessian.lower.values, hessian.outer.values, hessian.outerWeights].every(allFinite));
});

test("a recurrence with a control and a constraint at each step", () => {
  const { graph, x, sin } = workbench();
  let state = graph.constant(0);
  const states = range(450, (j) => {
    state = graph.sum([sin(state), state, x(j)], [0.01, 0.99, 0.02]);
    return state;
  });
  const { jacobian, hessian } = check(graph, 450, state, states);
  assert.equal(jacobian.values.length, (450 * 451) / 2);
  assert.ok(hessian.outer.rows > 0);
});

test("a long recurrence in few variables, which is differentiated forwards", () => {
  const { graph, x, sin, times } = workbench();
  let state = x(0);
  const states = range(600, () => {
    state = graph.add(times(x(1), sin(state)), x(2));
    return state;
  });
  assert.equal(check(graph, 3, state, states).jacobian.values.length, 1800);
});

test("a small function with many users is evaluated once", () => {
  const { graph, x, sin, total, times } = workbench();
  const shared = sin(total(6, x));
  const constraints = Int32Array.from(range(40, (j) => times(shared, x(j))));
  assert.deepEqual(analyze({ graph, constraints }).constraints.intermediates, [shared]);
  assert.deepEqual(analyze({ graph, constraints: constraints.subarray(0, 2) }).constraints.intermediates, []);
  check(graph, 40, shared, constraints);
});

test("a graph that would be exponential as a tree", () => {
  const { graph, x, sin } = workbench();
  let [a, b] = [x(0), x(1)];
  for (let k = 0; k < 200; k++) [a, b] = [graph.sum([a, sin(b)], [0.99, 0.01]), graph.sum([a, b], [0.01, 0.99])];
  check(graph, 2, a, [b]);
});

test("sums and functions nested too deep for the stack", () => {
  const { graph, x } = workbench();
  let sum = x(0);
  let nest = x(0);
  for (let k = 0; k < 20000; k++) [sum, nest] = [graph.add(sum, x(1)), graph.unary(Op.Abs, nest)];
  const { objective, gradient, jacobian } = evaluateAll(compileGraph(graph, 2, sum, [nest]), [-3, 1]);
  assert.deepEqual([objective, ...gradient, ...jacobian.values], [19997, 1, 20000, -1]);
});

test("derivatives too dense to store are refused, and products with the Hessian still work", () => {
  const { graph, total, x, square } = workbench();
  const size = 30000;
  const mean = total(size, x);
  const functions = compileGraph(
    graph,
    size,
    square(mean),
    range(size, () => mean),
  );
  assert.throws(() => functions.jacobianPattern, { name: "TamisError", message: /too dense/ });
  const product = new Float64Array(size);
  functions.hessian.multiply(filled(size, 1), size, new Float64Array(size), filled(size, 1), product);
  assertClose(product[0], 2);
});
