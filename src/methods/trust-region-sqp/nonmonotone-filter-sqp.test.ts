import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";

const method = "nonmonotone-filter-sqp";
const run = (problem, methodOptions = {}) => traceSolve(problem, { method, methodOptions });
const rejections = (trace) => trace.slice(1).map(({ trials }) => trials[0].rejection);

/** Powell's example of the Maratos effect, started with its optimal multiplier. */
const maratos = (x, y) => ({
  ...smallProblem({ start: { x, y }, minimize: "2*(x*x + y*y - 1) - x", subjectTo: ["x*x + y*y == 1"] }),
  startMultipliers: { constraints: Float64Array.of(1.5) },
});
/** Newton's method on this function maps x to −x³, so full steps run away from |x| > 1. */
const RUNAWAY = { start: { x: 0.5, y: 0 }, minimize: "sqrt(1 + x*x)", subjectTo: ["atan(y - 1.5) == 0"] };

for (const movingAnchor of [false, true]) {
  test(`a step that raises both f and h passes the local filter, with movingAnchor ${movingAnchor}`, () => {
    const { result, trace } = run(maratos(0.8, 0.8), { movingAnchor });
    const expected = [
      ["local", 0.51531, -0.181875, "reduction", [0.8, 0.8], 0.29375], // ‖d‖∞/2, and not 10/2
      ["global", 0.10039, -0.717969, undefined, [0.91875, 0.50625], 0.5875],
      ["local", 0.19423, -0.699815, undefined, [1.088274, 0.099444], 1.175],
      ["local", 0.018466, -0.972199, undefined, [1.00913, -0.011019], 2.35],
    ];
    for (const [k, [mode, violation, objective, rejection, x, radius]] of expected.entries()) {
      const { details, trials } = trace[k + 1];
      assert.deepEqual([details.mode, trials[0].rejection], [mode, rejection]);
      assertClose([trials[0].violation, trials[0].objective], [violation, objective], 1e-5);
      assertClose([...trace[k + 1].x, details.radius], [...x, radius], 1e-6);
    }
    assert.deepEqual(
      trace.slice(5).map(({ violation }) => violation.toExponential(1)),
      ["2.1e-4", "4.5e-8"],
    );
    assert.equal(result.status, "optimal");
  });
}

test("without memory that step is refused, at the cost of more QPs", () => {
  const [usual, monotone] = [2, 0].map((memory) => run(maratos(0.8, 0.8), { memory, movingAnchor: false }));
  assert.equal(monotone.trace[3].trials[0].rejection, "filter");
  assert.deepEqual([usual.result.statistics.qpSolves, monotone.result.statistics.qpSolves], [6, 9]);
});

test("from a feasible start the window gives no protection", () => {
  assert.equal(rejections(run(maratos(0.8, 0.6)).trace)[0], "reduction");
});

test("each iteration has one QP and one evaluation, and no filter holds a feasible point", () => {
  const { problem, calls } = watched(maratos(0.8, 0.6));
  const { result, trace } = run(problem);
  assert.equal(result.statistics.qpSolves, result.iterations);
  for (const kind of ["objective", "constraints"]) {
    assert.equal(calls.filter((call) => call.kind === kind).length, 1 + result.iterations);
  }
  const entries = [...trace, ...run({ ...FOUR_VARIABLE_EXAMPLE, subjectTo: ["a*b*c*d >= 25"] }).trace].flatMap(
    ({ filter }) => filter,
  );
  assert.ok(entries.length > 0 && entries.every(({ violation }) => violation > 0));
});

test("a local failure returns to the anchor exactly, with an empty local filter", () => {
  const { result, trace } = run(RUNAWAY, { movingAnchor: false, radius: 1000 });
  const failure = rejections(trace).findIndex(Boolean) + 1;
  assert.ok(failure > 2 && trace[failure - 1].details.local > 0);
  assert.deepEqual([trace[failure].x, trace[failure].details.local], [[0.5, 0], 0]);
  assert.equal(trace[failure].details.radius, trace[1].details.step / 2);
  assert.notEqual(trace[failure + 1].details.mode, "local");
  assertClose(result.x, [0, 1.5], 1e-6);
});

test("a moving anchor keeps the local iterates that the global filter accepts", () => {
  const { result, trace } = run(RUNAWAY, { radius: 1000 });
  const failure = rejections(trace).findIndex(Boolean) + 1;
  assert.ok(trace.slice(1, failure).some(({ x }) => `${x}` === `${trace[failure].x}`));
  assertClose(result.x, [0, 1.5], 1e-6);
});

test("the bound on the violation holds though the local filter is empty", () => {
  // From 0.01, Newton's step for x² = 1 goes to 50.005.
  const { result, trace } = run({ start: { x: 0.01 }, subjectTo: ["x*x == 1"] }, { radius: 100 });
  assert.deepEqual([trace[1].details.mode, trace[1].trials[0].rejection], ["local", "upper bound"]);
  assertClose(trace[1].trials[0].violation, 50.005 ** 2 - 1);
  assert.equal(result.status, "optimal");
});

test("a local step that reaches the radius fails in the text's variant, and is tried in the listing's", () => {
  // Newton's steps on −log x double x: 1, 2, 4, … The third is cut by the cap.
  const problem = { start: { x: 1 }, bounds: { x: [0.5, 100] }, minimize: "-log(x)" };
  const third = (unrestrictedLocalSteps) =>
    rejections(run(problem, { radius: 3, largestRadius: 3, unrestrictedLocalSteps }).trace)[2];
  assert.deepEqual([third(true), third(false)], ["reached the radius", undefined]);
});

test("restoration meets a linear row that is out of the radius's reach", () => {
  const problem = { start: { x: 1, y: 1 }, minimize: "x + y", subjectTo: ["x + 2*y == 300", "x*x - y == 0"] };
  const { result, trace } = run(problem);
  assert.deepEqual([trace[1].details.mode, trace[1].details.global], ["restore", 1]);
  assert.equal(result.status, "optimal");
  assertClose(result.x, [12, 144], 1e-6);
});

test("inconsistent rows are infeasible", () => {
  const { result } = run({ start: { x: 0, y: 0 }, minimize: "x*y", subjectTo: ["x + y >= 3", "x + y <= 1"] });
  assert.equal(result.status, "infeasible");
});

test("every variant gets the published solution", () => {
  for (const variant of [{}, { nonmonotoneGlobalFilter: true }, { movingAnchor: false }, { memory: 4 }]) {
    assertClose(run(FOUR_VARIABLE_EXAMPLE, variant).result.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-6);
  }
});
