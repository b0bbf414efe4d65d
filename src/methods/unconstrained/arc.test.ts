import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve } from "../../../test/support/small-problems.js";
import {
  chainedRosenbrock,
  LOGARITHM,
  ROSENBROCK,
  SADDLE,
  steps,
} from "../../../test/support/unconstrained-problems.js";
import { combine, dot, norm2 } from "../../linalg/vector.js";
import { Point } from "../../problem/point.js";

const solve = (problem, methodOptions = {}, options = {}) =>
  traceSolve(problem, { method: "arc", methodOptions, ...options });

test("the cubic term shortens Newton's step, and the ratio on a quadratic is above 1", () => {
  // From 2, s solves 2 + s − s² = 0, and the model falls by 2 − 1/2 − 1/3 where f falls by 3/2.
  const { trace } = solve({ start: { x: 2 }, minimize: "x*x/2" });
  assertClose(trace[1].x, [1]);
  assertClose(trace[1].details.ratio, 9 / 7);
  assertClose(trace[2].x, [1 - (Math.sqrt(5) - 1) / 2]);
  assert.ok(trace.slice(1, 4).every(({ details }) => details.ratio > 1));
});

for (const subproblem of ["krylov", "factorization", "cauchy"]) {
  test(`every step by ${subproblem} satisfies (3.11), (3.12) and (3.19)`, () => {
    const problem = smallProblem(chainedRosenbrock(6));
    const { trace } = solve(problem, { subproblem }, { iterationLimit: 15 });
    const accepted = steps(trace).filter(({ trials }) => !trials[0].rejection);
    assert.ok(accepted.length >= 5);
    for (const { x, before } of accepted) {
      const point = new Point(problem, Float64Array.from(before.x));
      const step = combine(Float64Array.from(x), -1, point.x);
      const product = new Float64Array(6);
      problem.functions.hessian.multiply(point.x, 1, new Float64Array(0), step, product);
      const [slope, curvature] = [dot(point.gradient, step), dot(step, product)];
      const cubic = before.details.weight * norm2(step) ** 3;
      assertClose((curvature + cubic) / -slope, 1, 1e-7);
      assert.ok(curvature + cubic >= 0);
      assert.ok(-slope - curvature / 2 - cubic / 3 >= cubic / 6);
    }
  });
}

test("a rejection doubles σ, turns the step, and costs no gradient", () => {
  const { trace, result } = solve(ROSENBROCK);
  assertClose(trace[1].x, [-1.2 + 0.0265691, 1.3755274], 1e-7);
  assertClose(trace[1].details.ratio, 1.00411, 1e-5);
  assert.deepEqual([trace[2].trials[0].rejection, trace[2].details.weight], ["ratio", 2]);
  const valueAfter = (dx, dy) =>
    smallProblem(ROSENBROCK).functions.objective(Float64Array.of(trace[1].x[0] + dx, trace[1].x[1] + dy));
  assertClose(trace[2].trials[0].objective, valueAfter(0.4424498, -1.0311705), 1e-5);
  assertClose(trace[3].trials[0].objective, valueAfter(0.3277429, -0.7614423), 1e-5);
  assert.equal(result.evaluations.gradient, trace.filter(({ trials }) => !trials[0]?.rejection).length);
});

test("Beale's function gives the row of the paper's table, but not with the gradient that §7 prints", () => {
  const beale = {
    start: { x: 1, y: 1 },
    minimize: "(1.5 - x*(1 - y))**2 + (2.25 - x*(1 - y*y))**2 + (2.625 - x*(1 - y**3))**2",
  };
  const counts = ({ evaluations }) => [evaluations.objective, evaluations.gradient];
  const { result } = solve(beale, {}, { tolerance: 1e-5 });
  assert.deepEqual([...counts(result), result.objective.toExponential(2)], [10, 7, "9.89e-12"]);
  assert.deepEqual(counts(solve(beale, { relaxationPoint: "old" }, { tolerance: 1e-5 }).result), [11, 8]);
});

test("a distant minimum is not approached at a crawl", () => {
  // With σ = 1 throughout, a step is √‖g‖ ≤ 1,415 long.
  const distant = { start: { x: 0 }, minimize: "(x - 1000000)**2" };
  assert.ok(solve(distant).result.iterations < 40);
  assert.equal(solve(distant, { patience: Infinity }, { iterationLimit: 100 }).result.status, "iteration-limit");
});

test("between γ₁ and γ₂, σ becomes what would have predicted the rejected value", () => {
  // f is the model with σ = 30 on x > 0. From 0 with σ = 1 the step is 1.
  const cubic = { start: { x: 0 }, minimize: "10*x**3 - x" };
  assertClose(solve(cubic, { largestGrowth: 100 }).trace[1].details.weight, 30);
  assertClose(solve(cubic, { largestGrowth: 8 }).trace[1].details.weight, 8);
});

test("each rule of Lanczos solves by products alone", () => {
  for (const rule of ["g", "s", "s/sigma"]) {
    const { result } = solve(chainedRosenbrock(6), { subproblem: "krylov", rule });
    assert.deepEqual([result.status, result.evaluations.hessian], ["optimal", 0]);
  }
});

test("a start on a saddle is left, unless secondOrder is off", () => {
  const onSaddle = { ...SADDLE, start: { x: 0, y: 0 } };
  for (const subproblem of ["krylov", "factorization"])
    assertClose(solve(onSaddle, { subproblem }).result.objective, -0.5);
  assert.equal(solve(onSaddle, { secondOrder: false }).result.iterations, 0);
});

test("an undefined trial is a rejected step", () => {
  const { trace, result } = solve(LOGARITHM, { weight: 1e-4 });
  assert.deepEqual([trace[1].trials[0].rejection, trace[1].x], ["undefined", [10]]);
  assertClose(result.x, [1], 1e-5);
});

test("a kink ends in a stall, and a slope with no end as unbounded", () => {
  assert.equal(solve({ start: { x: 1.3 }, minimize: "abs(x*x - 2) + x/10" }).result.status, "stalled");
  assert.equal(solve({ start: { x: 1 }, minimize: "-x" }).result.status, "unbounded");
});
