import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";
import { CURVATURE_KINDS } from "../../subproblems/curvature/curvature.js";
import { Random } from "../../support/random.js";

const run = (problem, options = {}) => traceSolve(problem, { method: "interior-point", ...options });
const solve = (problem, options = {}) => run(problem, options).result;
function assertSolves(problem, x, options = {}, tolerance = 1e-5) {
  const result = solve(problem, options);
  assert.equal(result.status, "optimal", result.message);
  assertClose(result.x, x, tolerance);
  return result;
}

test("every barrier update and source of curvature reaches the published solution", () => {
  for (const barrier of ["adaptive", "monotone"]) {
    for (const hessian of CURVATURE_KINDS) {
      const options = { hessian, methodOptions: { barrier } };
      const { iterations } = assertSolves(FOUR_VARIABLE_EXAMPLE, FOUR_VARIABLE_EXAMPLE.solution.x, options, 1e-4);
      assert.ok(iterations <= 25, `${barrier}, ${hessian}: ${iterations} iterations`);
    }
  }
});

test("the monotone barrier parameter never rises", () => {
  const { trace } = run(FOUR_VARIABLE_EXAMPLE, { methodOptions: { barrier: "monotone" } });
  const values = trace.map(({ details }) => details.mu as number);
  assert.deepEqual(
    values,
    [...values].sort((a, b) => b - a),
  );
  assertClose([...new Set(values)].slice(0, 2), [0.1, 0.02]);
});

test("a linear program has its vertex and duals, and its derivatives are not evaluated at each step", () => {
  const { multipliers, evaluations, iterations, statistics } = assertSolves(
    {
      start: { x: 0, y: 0 },
      bounds: { x: [0, 4], y: [0, Infinity] },
      maximize: "3*x + 5*y",
      subjectTo: ["2*y <= 12", "3*x + 2*y <= 18"],
    },
    [2, 6],
  );
  assertClose(multipliers.constraints, [1.5, 1], 1e-5);
  assert.equal(statistics.factorizations, iterations);
  assert.ok(iterations <= 8 && evaluations.hessian === 1 && evaluations.jacobian <= 3, JSON.stringify(evaluations));
});

test("random convex quadratic programs reach the solution they were built around", () => {
  const random = new Random(5);
  for (let count = 0; count < 15; count++) {
    // At (p, q, 0) the row holds with the multiplier y, and the bound on c with the multiplier 1.
    const [p, q, y, u, v] = Array.from({ length: 5 }, () => random.uniform(0.5, 3));
    const { multipliers } = assertSolves(
      {
        start: { a: random.uniform(-9, 9), b: random.uniform(-9, 9), c: random.uniform(-9, 9) },
        bounds: { a: [0, 10], c: [0, Infinity] },
        minimize: `(a - ${p})**2 + (b - ${q} + c)**2 + ${y}*(${u}*a + ${v}*b + c) + c`,
        subjectTo: [`${u}*a + ${v}*b + c >= ${u * p + v * q}`],
      },
      [p, q, 0],
      { tolerance: 1e-8 },
    );
    assertClose([...multipliers.constraints, multipliers.bounds[2]], [y, 1], 1e-5);
  }
});

test("the barrier's total effect on the objective is negligible however many bounds there are", () => {
  const names = Array.from({ length: 400 }, (_, j) => `x${j}`);
  const problem = {
    start: Object.fromEntries(names.map((name) => [name, 1])),
    bounds: Object.fromEntries(names.map((name) => [name, [0, Infinity]])),
    minimize: names.map((name) => `${name}**2`).join(" + "),
  };
  assertClose(solve(problem).objective, 0, 1e-6);
});

test("bounds without an interior are never crossed, and the multipliers do not run away", () => {
  const { problem, calls } = watched(
    smallProblem({
      start: { x: 3, y: 2, z: 9 },
      bounds: { x: [1, Infinity], y: [1, Infinity] },
      minimize: "(z - x)**4 + z**2 - x*y",
      subjectTo: ["x + y == 2"],
    }),
  );
  // 4(z − 1)³ + 2z = 0.
  const { multipliers } = assertSolves(problem, [1, 1, 0.410245], { methodOptions: { barrier: "monotone" } });
  assert.ok(calls.every(({ x }) => x[0] >= 1 && x[1] >= 1));
  // y is about μ/gap, and the row gives way before the gaps are much below 1e-9. Unrestrained, y passes 1e16.
  assert.ok(Math.abs(multipliers.constraints[0]) < 1e9, `${multipliers.constraints}`);
});

test("the widening of inequalities is taken back where large multipliers make it count", () => {
  const { objective, iterations } = assertSolves(
    { start: { x: 1 }, minimize: "x", subjectTo: ["0.001*x >= 0"] },
    [0],
    {},
    1e-6,
  );
  assert.ok(objective > -1e-6 && iterations <= 8, `${objective} after ${iterations} iterations`);
});

test("in a nonconvex quadratic program no search is wasted on a corrector that goes uphill", () => {
  const random = new Random(2);
  for (let count = 0; count < 10; count++) {
    const names = ["a", "b", "c", "d", "e", "f"];
    const pick = () => names[random.integer(names.length)];
    const { status, iterations, evaluations } = solve({
      start: Object.fromEntries(names.map((name) => [name, 0.5])),
      bounds: Object.fromEntries(names.map((name) => [name, [0.1, 10]])),
      minimize: names.map((name, j) => `${j < 2 ? j + 1 : -j}*(${name} + ${pick()} + ${pick()})**2`).join(" + "),
    });
    assert.equal(status, "optimal");
    assert.ok(evaluations.objective <= 2 * iterations, `${evaluations.objective} in ${iterations} iterations`);
  }
});

test("a solution at a cusp, where no multipliers exist, is not pursued for ever", () => {
  // Problem 13 of Hock and Schittkowski.
  const bounds = { x: [0, Infinity], y: [0, Infinity] };
  const problem = {
    start: { x: -2, y: -2 },
    bounds,
    minimize: "(x - 2)**2 + y**2",
    subjectTo: ["(1 - x)**3 - y >= 0"],
  };
  assert.ok(assertSolves(problem, [1, 0], {}, 1e-5).iterations < 200);
});

test("a step to where the objective is undefined is shortened", () => {
  const { result, trace } = run({ start: { x: 3 }, minimize: "x - log(x)" });
  assert.equal(trace[1].trials[0].rejection, "undefined");
  assertClose(result.x, [1], 1e-5);
});

test("a second-order correction overcomes the Maratos effect", () => {
  const { result, trace } = run({
    start: { x: Math.cos(0.1), y: Math.sin(0.1) },
    minimize: "2*(x**2 + y**2 - 1) - x",
    subjectTo: ["x**2 + y**2 == 1"],
  });
  assert.deepEqual([trace[1].details.step, trace[1].details.length], ["corrected", 1]);
  assertClose(result.x, [1, 0], 1e-5);
});

test("restoration rescues Wächter and Biegler's example, on which plain line searches jam", () => {
  const problem = {
    start: { x: -2, s: 3, t: 1 },
    bounds: { s: [0, Infinity], t: [0, Infinity] },
    minimize: "x",
    subjectTo: ["x**2 - s == 1", "x - t == 0.5"],
  };
  assert.ok(assertSolves(problem, [1, 0, 0.5]).statistics.restorations > 0);
});

test("an infeasible problem ends at its least sum of squares", () => {
  const result = solve({ start: { x: 1, y: 1 }, subjectTo: ["y - exp(x) == 0", "x - y**2 == 0"] });
  assert.equal(result.status, "infeasible");
  assertClose(result.x, [-0.073562, 0.538168], 1e-4);
  const crossed = solve({ start: { x: 0.3, y: 0.7 }, minimize: "x**2 + y**2", subjectTo: ["x >= 1", "x <= 0"] });
  assert.deepEqual([crossed.status, crossed.culprits.length], ["infeasible", 2]);
});

test("a maximum of the violation is not taken for infeasibility", () => {
  const { status, x } = solve({ start: { x: 1 }, subjectTo: ["x**2 - 2*x == 0"] });
  assert.equal(status, "optimal");
  assertClose(Math.abs(x[0] - 1), 1, 1e-6);
});

test("surplus equalities are solved when they agree, and infeasible when they do not", () => {
  const problem = (product) => ({
    start: { x: 3, y: 0.5 },
    minimize: "x + y**2",
    subjectTo: ["x**2 + y**2 == 5", "x - y**3 == 1", `x*y == ${product}`],
  });
  assertSolves(problem(2), [2, 1]);
  assert.equal(solve(problem(3)).status, "infeasible");
});

test("a row that holds with room to spare does not hold the steps back", () => {
  const problem = { start: { x: 10 }, minimize: "(x + 20)**2", subjectTo: ["x**4 + exp(-x/4) >= -5"] };
  const { trace } = run(problem, { scaling: "none" });
  assert.equal(trace.at(-1).trials[0].violation, 0);
  assertClose(trace.at(-1).x, [-20], 1e-6);
});

test("a warm start from the answer takes no iteration, and from a nearby one fewer than a cold start", () => {
  const cold = solve(FOUR_VARIABLE_EXAMPLE);
  assert.equal(assertSolves(FOUR_VARIABLE_EXAMPLE, cold.x, { warmStart: cold }).iterations, 0);
  const moved = { ...FOUR_VARIABLE_EXAMPLE, subjectTo: ["a*b*c*d >= 25.5", "a**2 + b**2 + c**2 + d**2 == 40.5"] };
  const { iterations } = assertSolves(moved, solve(moved).x, { warmStart: cold });
  assert.ok(iterations <= cold.iterations / 2, `${iterations} against ${cold.iterations}`);
});

test("a ray is unbounded and a kink stalls, both soon", () => {
  const ray = solve({ start: { x: 0 }, minimize: "x" });
  const kink = solve({ start: { x: 1 }, minimize: "abs(x - 0.3) + x/3 + 1" });
  assert.deepEqual([ray.status, kink.status], ["unbounded", "stalled"]);
  assertClose(kink.x, [0.3], 1e-8);
  assert.ok(Math.max(ray.iterations, kink.iterations) < 100);
});

test("a row that scaling has shrunk gives way no more than any other", () => {
  // The first row is scaled by about 1e-8, so its multiplier looks huge.
  const problem = {
    start: { x: 0, y: 3, z: 0 },
    minimize: "(x - 5)**2 + (y - 1)**2",
    subjectTo: ["x + 1e10*z == 1", "1e10*z - y*y == -1", "y >= 2"],
  };
  // x = 2 − y², so y stays at its bound.
  assert.ok(assertSolves(problem, [-2, 2, 0]).iterations <= 15);
});

test("restoration into a region where the objective is undefined ends, at a defined point", () => {
  const result = solve({ start: { x: 13, y: 1 }, minimize: "log(x) + sqrt(y)", subjectTo: ["x + y == 1"] });
  assert.equal(result.status, "stalled");
  assert.ok(Number.isFinite(result.objective) && result.iterations < 100, `${result.iterations} iterations`);
});
