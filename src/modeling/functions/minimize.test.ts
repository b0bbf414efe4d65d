import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { findRoot, leastSquares, maximizeAsync, minimize, TamisError } from "../../index.js";

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const gradient = ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)];
const hessian = ([x, y]) => [
  [1200 * x * x - 400 * y + 2, -400 * x],
  [-400 * x, 200],
];
const disc = ([x, y]) => x * x + y * y;
const START = Object.freeze([-1.2, 1]);
const ON_DISC = [0.78641515, 0.61769831];
const sources = ({ derivatives }) => derivatives.map(({ source, curvature }) => `${source}/${curvature}`);

function counted(fn) {
  const wrapper = (x) => {
    wrapper.calls++;
    return fn(x);
  };
  wrapper.calls = 0;
  return wrapper;
}

test("each function gets the best derivatives that it has", () => {
  const result = minimize(rosenbrock, START, {
    constraints: [
      { fn: counted(([x, y]) => [x, x + y]), upper: 5, sparsity: [[0], [1, 0]] },
      { fn: ([x]) => x, lower: -3 },
      { fn: disc, upper: 1, gradient: ([x, y]) => [2 * x, 2 * y] },
    ],
  });
  assertClose(result.x, ON_DISC, 1e-5);
  assertClose(result.constraints, [ON_DISC[0], ON_DISC[0] + ON_DISC[1], ON_DISC[0], 1], 1e-5);
  assert.deepEqual(
    result.derivatives.map(({ source }) => source),
    ["traced", "differences", "traced", "given"],
  );
  assert.match(result.derivatives[1].reason, /"wrapper", which is not in options.scope/);
});

test("given Hessians, products and differenced gradients all take Newton's path", () => {
  const constraints = [{ fn: disc, upper: 1 }];
  const { iterations } = minimize(rosenbrock, START, { constraints });
  const hessianProduct = (x, [u, v]) => hessian(x).map(([a, b]) => a * u + b * v);
  const triangle = { hessian: (x) => [[hessian(x)[0][0]], hessian(x)[1]], hessianSparsity: [[0], [0, 1]] };
  for (const [second, name] of [
    [{ hessian }, "given"],
    [{ hessianProduct }, "given"],
    [triangle, "given"],
    [{}, "differences"],
  ]) {
    const result = minimize(rosenbrock, START, { gradient, ...second, constraints, checkDerivatives: true });
    assertClose(result.x, ON_DISC, 1e-6);
    assert.deepEqual(sources(result), [`given/${name}`, "traced/traced"]);
    assertClose(result.iterations, iterations, 0.15);
  }
});

test("the checker names the wrong entry", () => {
  const check = (options, message) =>
    assert.throws(() => minimize(rosenbrock, START, { ...options, checkDerivatives: true }), {
      name: "TamisError",
      message,
    });
  check({ gradient: (x) => [gradient(x)[0], 88] }, /options.gradient .* entry \[1\] is 88, but differences give -88/);
  check({ gradient, hessian: (x) => hessian(x).with(1, [480, 20]) }, /options.hessian .* entry \[1\]\[1\] is 20/);
  const constraint = { fn: ([x, y]) => [x, x * y], upper: 9, sparsity: [[0], [0]], jacobian: ([, y]) => [[1], [y]] };
  check({ constraints: [constraint] }, /constraints\[0\].jacobian .* \[1\]\[1\] is left out by the sparsity/);
});

test("every call is counted, and no limit is exceeded", () => {
  for (const evaluationLimit of [1, 2, 3, 6, 11, 25, 60, Infinity]) {
    const [objective, fn] = [counted(rosenbrock), counted(disc)];
    const {
      status,
      evaluations,
      x,
      objective: value,
    } = minimize(objective, START, { constraints: [{ fn, upper: 1 }], evaluationLimit });
    assert.deepEqual([evaluations.objective, evaluations.constraints], [objective.calls, fn.calls]);
    assert.ok(Math.max(objective.calls, fn.calls) <= evaluationLimit);
    assert.equal(status, evaluationLimit === Infinity ? "optimal" : "evaluation-limit");
    assert.equal(value, rosenbrock(x));
    assert.ok(minimize(rosenbrock, START, { evaluationLimit }).evaluations.objective <= evaluationLimit);
  }
});

test("a trace that is wrong at the start, or only at the answer, gives way to differences", () => {
  const [centre, edge] = [20, 10];
  const wrongAtStart = minimize(([x]) => (x - centre) ** 2, [0], { scope: { centre: 3 } });
  assertClose(wrongAtStart.x, [20], 1e-6);
  assert.match(wrongAtStart.derivatives[0].reason, /at the start/);
  const wrongAtAnswer = minimize(([x]) => (x - 20) ** 2 + Math.max(0, x - edge) ** 2, [0], { scope: { edge: 50 } });
  assertClose(wrongAtAnswer.x, [15], 1e-6);
  assert.match(wrongAtAnswer.derivatives[0].reason, /at the answer/);
});

test("functions get plain arrays of their own, and may start another solve", () => {
  const kept = new Set();
  const result = minimize(
    (x) => {
      assert.ok(Array.isArray(x) && !kept.has(x));
      kept.add(x);
      const value = (x[0] - minimize(([y]) => (y - 2) ** 2, [0]).x[0]) ** 2;
      x.fill(Number.NaN);
      return value;
    },
    Object.freeze([0]),
  );
  assertClose(result.x, [2], 1e-6);
});

test("the user's exception reaches the user", async () => {
  const failure = new RangeError("mine");
  const fn = ([x]) => {
    if (x > 1) throw failure;
    return x;
  };
  assert.throws(() => minimize((x) => -fn(x), [0]), failure);
  await assert.rejects(maximizeAsync(fn, [0]), failure);
});

test("bad arguments are named", () => {
  const constrained = (constraint) => [rosenbrock, START, { constraints: [constraint] }];
  for (const [values, message] of [
    [[3, START], /objective must be a function/],
    [[rosenbrock, [1, Number.NaN]], /x0\[1\] must be a finite number/],
    [[rosenbrock, []], /x0 must hold/],
    [[rosenbrock, START, { lower: [0] }], /options.lower must have length 2/],
    [[rosenbrock, START, { upper: [0, Number.NaN] }], /options.upper\[1\]/],
    [[rosenbrock, START, { lower: [0, 3], upper: 2 }], /options.lower\[1\] is 3, which is above options.upper/],
    [[rosenbrock, START, { tolerence: 1e-8 }], /Did you mean "tolerance"/],
    [[rosenbrock, START, { gradient: () => [1] }], /options.gradient must return an array of length 2/],
    [[rosenbrock, START, { hessian }], /options.hessian needs first derivatives/],
    [[() => "1", START], /objective must return a number, but returned "1"/],
    [[async () => 1, START], /a Promise/],
    [[counted(rosenbrock), START, { derivatives: "exact" }], /not in options.scope/],
    [constrained({ fn: disc, uper: 1 }), /Did you mean "upper"/],
    [constrained({ fn: disc }), /constraints\[0\] must have either equals/],
    [constrained({ fn: () => true, upper: 1 }), /constraints\[0\].fn must return a number or an array/],
    [constrained({ fn: (x) => x, upper: [1] }), /constraints\[0\].upper must have length 2/],
    [constrained({ fn: counted(disc), upper: 1, sparsity: [[2]] }), /sparsity\[0\]\[0\]/],
  ]) {
    assert.throws(
      () => minimize(...values),
      (error) => error instanceof TamisError && message.test(error.message),
      String(message),
    );
  }
});

test("least squares of a line, traced, differenced and given", () => {
  // The normal equations of (0, 1), (1, 2), (2, 4) give 5/6 + 3t/2, with ½‖r‖² = 1/12.
  const residuals = ([a, b]) => [1, 2, 4].map((y, t) => a + b * t - y);
  const jacobian = () => [0, 1, 2].map((t) => [1, t]);
  for (const options of [{}, { derivatives: "differences" }, { jacobian }]) {
    const { x, objective } = leastSquares(residuals, [0, 0], options);
    assertClose([...x, objective], [5 / 6, 3 / 2, 1 / 12], 1e-6);
  }
});

test("a sparsity makes a large system cheap, and a system with no root is not optimal", () => {
  const sparsity = Array.from({ length: 60 }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < 60));
  const broyden = counted((x) =>
    x.map((value, i) => (3 - 2 * value) * value - (x[i - 1] ?? 0) - 2 * (x[i + 1] ?? 0) + 1),
  );
  const { status, x } = findRoot(broyden, new Array(60).fill(-1), { sparsity });
  assert.equal(status, "optimal");
  assert.ok(broyden.calls < 60, `${broyden.calls} calls`);
  assertClose(broyden(x), new Array(60).fill(0), 1e-6);
  assert.equal(findRoot(([x]) => x * x + 1e-3, [1]).status, "infeasible");
});
