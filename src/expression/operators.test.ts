import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { assertDerivatives, compileGraph, evaluateAll } from "../../test/support/derivatives.js";
import { symmetricToDense } from "../linalg/symmetric-matrix.js";
import { Random } from "../support/random.js";
import { applyOperator } from "./evaluate.js";
import { ExpressionGraph } from "./graph.js";
import { Op } from "./operators.js";

/** The value, gradient and Hessian in one list. Both back ends must give it. */
function derivativesOf(build, point, parameters = undefined) {
  const graph = new ExpressionGraph();
  const root = build(graph, ...point.map((_, j) => graph.variable(j)));
  const [interpreted, generated] = [Infinity, 0].map((patience) => {
    const { objective, gradient, hessian } = evaluateAll(
      compileGraph(graph, point.length, root, [], { parameters, patience }),
      point,
    );
    return [objective, ...gradient, ...symmetricToDense(hessian)];
  });
  assert.deepEqual(generated, interpreted);
  return interpreted;
}

test("every operator has the right derivatives, interpreted and generated", () => {
  for (let operator = Op.Abs; operator < Op.Select; operator++) {
    const graph = new ExpressionGraph();
    const [a, b] = [graph.variable(0), graph.variable(1)];
    const root = operator < Op.Multiply ? graph.unary(operator, a) : graph.binary(operator, a, b);
    const point = Float64Array.of(operator === Op.Acosh ? 1.7 : 0.7, 0.3);
    for (const patience of [Infinity, 0])
      assertDerivatives(compileGraph(graph, 2, root, [], { patience }), point, new Random(1));
  }
});

test("operators on numbers", () => {
  assert.equal(applyOperator(Op.Remainder, -7, 3), -1);
  assert.equal(applyOperator(Op.Atan2, 1, 0), Math.PI / 2);
  assert.equal(applyOperator(Op.Select, 0, Number.NaN, 5), 5);
  assert.equal(applyOperator(Op.Or, 0, -2), 1);
});

const power = (exponent) => (graph, x) => graph.binary(Op.Power, x, graph.constant(exponent));

test("whole powers of negative numbers and of zero", () => {
  assertClose(derivativesOf(power(3), [-2]), [-8, 12, -12]);
  assertClose(derivativesOf(power(-2), [-2]), [1 / 4, 1 / 4, 3 / 8]);
  assertClose(derivativesOf(power(21), [-1]), [-1, 21, -420]);
  assertClose(derivativesOf(power(0), [0]), [1, 0, 0]);
  assertClose(derivativesOf(power(1), [0]), [0, 1, 0]);
  assertClose(derivativesOf(power(2), [0]), [0, 0, 2]);
  assertClose(derivativesOf(power(2.5), [0]), [0, 0, 0]);
  assertClose(derivativesOf(power(1.5), [0]), [0, 0, Infinity]);
});

test("powers of zero with a changing exponent take their limits", () => {
  assertClose(
    derivativesOf((graph, x, y) => graph.binary(Op.Power, x, y), [0, 2]),
    [0, 0, 0, 2, 0, 0, 0],
  );
  assertClose(
    derivativesOf((graph, y) => graph.binary(Op.Power, graph.constant(0), y), [0.5]),
    [0, 0, 0],
  );
  const byParameter = (graph, x) => graph.binary(Op.Power, x, graph.parameter(0));
  assertClose(derivativesOf(byParameter, [0], Float64Array.of(1)), [0, 1, 0]);
  assertClose(derivativesOf(byParameter, [-3], Float64Array.of(2)), [9, -6, 2]);
});

test("a smooth factor that vanishes outweighs the infinite slope of another", () => {
  // The energy of a pipe, 3·|x|²·|x|^0.85, is twice differentiable at 0.
  const energy = (graph, x) => {
    const size = graph.unary(Op.Abs, x);
    return graph.binary(Op.Multiply, graph.scale(3, power(2)(graph, size)), power(0.85)(graph, size));
  };
  assertClose(derivativesOf(energy, [0]), [0, 0, 0]);
  assertClose(derivativesOf(energy, [-1]), [3, -3 * 2.85, 3 * 2.85 * 1.85]);
  assertClose(
    derivativesOf((graph, x) => graph.unary(Op.Exp, energy(graph, x)), [0]),
    [1, 0, 0],
  );
  const times = (graph, a, b) => graph.binary(Op.Multiply, a, b);
  const root = (graph, x) => graph.unary(Op.Sqrt, x);
  assertClose(
    derivativesOf((graph, x) => times(graph, root(graph, x), x), [0]),
    [0, 0, Infinity],
  );
  // With two steep factors a guess of 0 would be wrong: this slope is 1.
  assert.ok(Number.isNaN(derivativesOf((graph, x) => times(graph, root(graph, x), root(graph, x)), [0])[1]));
});

test("abs has slope +1 at 0", () => {
  assertClose(
    derivativesOf((graph, x) => graph.unary(Op.Abs, x), [0]),
    [0, 1, 0],
  );
});

test("a branch not taken leaks no NaN", () => {
  const guarded = (graph, x, y) => {
    const risky = graph.binary(Op.Multiply, y, graph.unary(Op.Sqrt, x));
    const choice = graph.select(graph.binary(Op.Less, graph.constant(0), x), risky, graph.add(x, y));
    return graph.binary(Op.Multiply, choice, choice);
  };
  assertClose(derivativesOf(guarded, [-1, 4]), [9, 6, 6, 2, 2, 2, 2]);
  const clipped = (graph, x) => graph.unary(Op.Sqrt, graph.binary(Op.Max, x, graph.constant(0)));
  assertClose(derivativesOf(clipped, [-1]), [0, 0, 0]);
});

test("a constant factor of 0 removes what it multiplies", () => {
  const build = (graph, x) => {
    const logarithm = graph.unary(Op.Log, x);
    const product = graph.binary(Op.Multiply, logarithm, graph.constant(0));
    return graph.unary(Op.Exp, graph.sum([x, logarithm, product], [1, 0, 1]));
  };
  assertClose(derivativesOf(build, [0]), [1, 1, 1]);
});

test("a quotient by a constant is exact where it is rounded", () => {
  // 49·(1/49) is just below 1.
  const build = (graph, x) => graph.unary(Op.Floor, graph.binary(Op.Divide, x, graph.constant(49)));
  assertClose(derivativesOf(build, [49]), [1, 0, 0]);
});
