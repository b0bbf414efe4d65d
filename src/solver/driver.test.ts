import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, smallProblem, traceSolve } from "../../test/support/small-problems.js";
import { solveProblem, solveProblemAsync } from "./solve.js";

const ROSENBROCK = { start: { x: -1.2, y: 1 }, minimize: "100*(y - x*x)**2 + (1 - x)**2" };
const solve = (description, options) => solveProblem(smallProblem(description), options);

test("bad options are refused by name, with a suggestion", () => {
  const refusals = [
    [{ tolerence: 1e-8 }, /Unknown option "tolerence".*Did you mean "tolerance"/],
    [{ timeLimit: -1 }, /options.timeLimit must be a number at least 0, but is -1/],
    [{ tolerance: Number.NaN }, /options.tolerance must be/],
    [{ method: "filtersqp" }, /Did you mean "filter-sqp"/],
    [{ method: "filter-sqp", methodOptions: { radios: 1 } }, /Did you mean "radius"/],
    [{ methodOptions: { radius: 1 } }, /options.method must name it/],
    [{ warmStart: { x: [1] } }, /options.warmStart.x must have length 2, but has length 1/],
    [{ variableScale: [1, 0] }, /options.variableScale\[1\] must be positive/],
  ];
  for (const [options, message] of refusals)
    assert.throws(() => solve(ROSENBROCK, options), { name: "TamisError", message });
});

test("integer variables are refused unless relaxed", () => {
  const problem = { ...smallProblem(ROSENBROCK), integers: Int32Array.of(1) };
  assert.throws(() => solveProblem(problem), /integer variables \(y\).*--relax-integers/);
  assert.equal(solveProblem(problem, { relaxIntegers: true }).status, "optimal");
});

test("each limit returns the best point so far", () => {
  const { result, trace } = traceSolve(ROSENBROCK, { iterationLimit: 5 });
  assert.deepEqual([result.status, result.iterations], ["iteration-limit", 5]);
  assert.equal(result.objective, Math.min(...trace.map(({ objective }) => objective)));
  for (const evaluationLimit of [1, 2, 7]) {
    const limited = solve(ROSENBROCK, { evaluationLimit });
    assert.equal(limited.status, "evaluation-limit");
    assert.ok(limited.evaluations.objective <= evaluationLimit);
  }
  const late = solve(ROSENBROCK, { timeLimit: 0 });
  assert.deepEqual([late.status, late.x], ["time-limit", [-1.2, 1]]);
});

test("a callback or a signal aborts", async () => {
  const stopped = solve(ROSENBROCK, { onIteration: ({ iteration }) => iteration < 3 });
  assert.deepEqual([stopped.status, stopped.iterations], ["aborted", 3]);

  const controller = new AbortController();
  setTimeout(() => controller.abort(), 0);
  const result = await solveProblemAsync(smallProblem(ROSENBROCK), { signal: controller.signal, starts: 1e6 });
  assert.equal(result.attempts.at(-1).status, "aborted");
});

test("maximizing reports the objective and multipliers in the user's sign", () => {
  const result = solve({ start: { x: 0, y: 0 }, bounds: { y: [0, 1] }, maximize: "3*x + 2*y", subjectTo: ["x <= 4"] });
  assertClose([result.objective, ...result.multipliers.constraints, ...result.multipliers.bounds], [14, 3, 0, 2]);
});

test("scaling changes neither the answer nor its multipliers", () => {
  const steep = { ...FOUR_VARIABLE_EXAMPLE, minimize: `1e6*(${FOUR_VARIABLE_EXAMPLE.minimize})` };
  const [scaled, plain] = ["gradient", "none"].map((scaling) => solve(steep, { scaling, constraintScale: [10, 0.1] }));
  assertClose(scaled.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-6);
  assertClose(scaled.multipliers.constraints, plain.multipliers.constraints, 1e-5);
});

test("a start so steep that scaling flattens the rest still gets the true optimum", () => {
  const result = solve({ start: { x: 40, y: 0 }, minimize: "exp(x) - x + (y - 1)**4" }, { scaling: "gradient" });
  assert.equal(result.status, "optimal");
  assertClose(result.objective, 1, 1e-7);
});

test("crossed bounds in a model are infeasible, and named", () => {
  const result = solve({ start: { x: 0 }, bounds: { x: [3, 1] }, minimize: "x" });
  assert.deepEqual([result.status, result.violation, result.culprits[0].name], ["infeasible", 2, "x"]);
});

test("failures name their causes", () => {
  const unbounded = solve({ start: { x: 0, y: 0 }, minimize: "x + y*y" });
  assert.deepEqual([unbounded.status, unbounded.culprits.map(({ name }) => name)], ["unbounded", ["x"]]);

  const broken = solve({ start: { x: 1 }, minimize: "x", subjectTo: ["log(-1 - x*x) >= 0"] });
  assert.equal(broken.status, "evaluation-error");
  assert.match(broken.message, /log\(-1 - x\*x\) >= 0 \(.*logarithm of -2/);

  const fixed = solve({ start: { x: 1, y: 0 }, bounds: { x: [1, 1] }, minimize: "y*y", subjectTo: ["x*x >= 3"] });
  assert.equal(fixed.status, "infeasible");
  assert.match(fixed.message, /x\*x >= 3 by 2/);
});

test("the log is aligned and goes to the chosen channel", () => {
  const lines = [];
  solve(FOUR_VARIABLE_EXAMPLE, { method: "filter-sqp", printLevel: 1, print: (line) => lines.push(line) });
  assert.match(lines[1], /^ iter +objective +violation +optimality +radius/);
  assert.equal(new Set(lines.slice(1).map((line) => line.length)).size, 1);
});

test("a multistart reports the distinct minima, and a seed repeats it", () => {
  const wells = { start: { x: 2 }, bounds: { x: [-3, 3] }, minimize: "3*x**4 + 4*x**3 - 12*x*x" };
  const result = solve(wells, { starts: 9, seed: 4 });
  assertClose(
    result.minima.flatMap(({ x, objective }) => [x[0], objective]),
    [-2, -32, 1, -5],
    1e-6,
  );
  assert.equal(result.minima[0].count + result.minima[1].count, 9);
  assertClose(result.objective, -32);
  assert.deepEqual(solve(wells, { starts: 9, seed: 4 }).minima, result.minima);
});
