import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";

const method = "filter-sqp";
const codes = (trace) => trace.slice(1).map(({ details }) => details.code);

// TP1 of the manual, §5.
const synthesis = (start) => ({
  start: { x1: 0, x2: 0, x3: 0, y1: 0, y2: 0, y3: 0, ...start },
  bounds: { x1: [0, 2], x2: [0, 2], x3: [0, 1], y1: [0, 1], y2: [0, 1], y3: [0, 1] },
  minimize: "5*y1 + 6*y2 + 8*y3 + 10*x1 - 7*x3 - 18*log(x2 + 1) - 19.2*log(x1 - x2 + 1) + 10",
  subjectTo: [
    "0.8*log(x2 + 1) + 0.96*log(x1 - x2 + 1) - 0.8*x3 >= 0",
    "log(x2 + 1) + 1.2*log(x1 - x2 + 1) - x3 - 2*y3 >= -2",
    "x2 - x1 <= 0",
    "x2 - 2*y1 <= 0",
    "x1 - x2 - 2*y2 <= 0",
    "y1 + y2 <= 1",
  ],
});

test("the manual's example gets its solution and multipliers", () => {
  const { result } = traceSolve(synthesis(), { method });
  assert.equal(result.status, "optimal");
  assertClose(result.objective, 0.7592843922, 1e-6);
  assertClose(result.x, [1.146515, 0.546596, 1, 0.273298, 0.299959, 0], 2e-6);
  assertClose(result.multipliers.constraints, [1.665567, 0, 0, -2.5, -3, 0], 1e-5);
  assertClose(result.multipliers.bounds, [0, 0, -5.667546, 0, 0, 8], 1e-5);
});

test("a Maratos step is refused, and one correction rescues it without new derivatives", () => {
  const { problem, calls } = watched(
    smallProblem({
      start: { x: Math.cos(0.5), y: Math.sin(0.5) },
      minimize: "2*(x*x + y*y - 1) - x",
      subjectTo: ["x*x + y*y == 1"],
    }),
  );
  const { result, trace } = traceSolve(
    { ...problem, startMultipliers: { constraints: Float64Array.of(1.5) } },
    { method },
  );
  const values = calls.filter(({ kind }) => kind === "constraints");
  assertClose(values[1].x, [1.107431, 0.05869], 1e-6);
  assertClose(trace[1].x, [1.006576, 0.003592], 1e-6);
  assert.equal(trace[1].details.code, "+23");
  const [refused] = trace[1].trials;
  assert.ok(refused.rejection && refused.objective > trace[0].objective && refused.violation > trace[0].violation);
  assertClose(calls.filter(({ kind }) => kind === "gradient")[1].x, trace[1].x);
  assertClose(result.x, [1, 0], 1e-6);
});

test("phase I ends at the least violation, with the linear row kept", () => {
  const problem = { start: { x: 0, y: 0 }, minimize: "x + y", subjectTo: ["x*x + y*y <= 1", "x + y >= 3"] };
  const { result } = traceSolve(problem, { method });
  assert.equal(result.status, "infeasible");
  assertClose(result.x, [1.5, 1.5], 1e-6);
  assertClose([result.statistics.unmetViolation, result.statistics.otherViolation], [3.5, 0]);
  assert.deepEqual(
    result.culprits.map(({ name }) => name),
    ["x*x + y*y <= 1"],
  );
});

test("inconsistent linear rows end the solve before the method evaluates anything", () => {
  const subjectTo = ["x*x + y*y <= 1", "x + y >= 3", "x + y <= 2"];
  const { result } = traceSolve({ start: { x: 0, y: 0 }, minimize: "x + y", subjectTo }, { method });
  assert.equal(result.status, "infeasible");
  assert.match(result.message, /linear constraints are inconsistent/);
  assert.equal(result.iterations, 0);
  // The one evaluation is the final check's.
  assert.deepEqual(
    [result.evaluations.objective, result.evaluations.constraints, result.evaluations.hessian],
    [1, 1, 0],
  );
});

test("the linear phase steps around a start where a logarithm is undefined", () => {
  const { problem, calls } = watched(smallProblem(synthesis({ x2: 2 })));
  const { result } = traceSolve(problem, { method });
  assertClose(result.objective, 0.7592843922, 1e-6);
  assert.deepEqual(
    calls.filter(({ x }) => x[0] - x[1] + 1 <= 0),
    [],
  );
});

test("variable scales give the iterates of the problem rewritten in x/s", () => {
  const original = { start: { x: -120, y: 0.01 }, minimize: "100*(100*y - (x/100)**2)**2 + (1 - x/100)**2" };
  const rewritten = { start: { x: -1.2, y: 1 }, minimize: "100*(y - x**2)**2 + (1 - x)**2" };
  const scaled = traceSolve(original, { method, variableScale: [100, 0.01], iterationLimit: 15 }).trace;
  const plain = traceSolve(rewritten, { method, iterationLimit: 15 }).trace;
  assert.deepEqual(codes(scaled), codes(plain));
  for (const [k, { x }] of scaled.entries()) assertClose([x[0] / 100, x[1] / 0.01], plain[k].x, 1e-8);
});

test("a warm start at a solution takes no pivot and no iteration", () => {
  const { result: first } = traceSolve(FOUR_VARIABLE_EXAMPLE, { method });
  assertClose(first.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-6);
  const { result } = traceSolve(FOUR_VARIABLE_EXAMPLE, { method, warmStart: JSON.parse(JSON.stringify(first)) });
  assert.deepEqual([result.status, result.iterations, result.statistics.qpPivots], ["optimal", 0, 0]);
});

test("a row out of the radius's reach is restored, doubling the radius, without evaluating the objective", () => {
  const problem = { start: { x: 1 }, minimize: "x*x", subjectTo: ["x + 1e-9*x*x == 100"] };
  const { result, trace } = traceSolve(problem, { method });
  assert.deepEqual(codes(trace).slice(0, 4), ["+12", "+12", "+12", "+22"]);
  assertClose(
    trace.slice(1, 4).map(({ x }) => x[0]),
    [11, 31, 71],
  );
  assert.ok(Number.isNaN(trace[1].objective));
  assert.equal(result.status, "optimal");
});

test("an undefined trial point is a rejected step that halves the step", () => {
  const { result, trace } = traceSolve({ start: { x: 3 }, minimize: "x - log(x)" }, { method });
  // Newton's step from 3 is −6.
  assert.deepEqual([trace[1].trials[0].rejection, trace[1].details.code], ["undefined", "-22"]);
  assertClose(trace[1].details.radius, 3);
  assertClose(result.x, [1], 1e-6);
});

test("a large constant in the objective does not stop convergence", () => {
  const { result } = traceSolve({ start: { x: 1 }, minimize: "1e12 + exp(x) - x" }, { method });
  assert.equal(result.status, "optimal");
  assertClose(result.x, [0], 1e-6);
});
