import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { FOUR_VARIABLE_EXAMPLE, traceSolve } from "../../../test/support/small-problems.js";
import { forbidding, PRESOLVED } from "../../../test/support/values-only.js";
import { solveProblem } from "../../solver/solve.js";
import { MODEL_KINDS } from "../../subproblems/interpolation/lagrange-basis.js";

const method = "trust-funnel-dfo";
const VALLEY = { start: { x: -1.2, y: 1 }, minimize: "10*(y - x*x)**2 + (1 - x)**2", subjectTo: ["x*x + y*y <= 4"] };
const solve = (description, options = {}) => traceSolve(forbidding(description, "all").problem, { method, ...options });

test("the first trial follows n + 1 evaluations, each trial costs one, and the set grows to p_max", () => {
  const { problem, count } = forbidding(VALLEY, "all");
  const rows = [];
  const result = solveProblem(problem, {
    method,
    onIteration: ({ details, trials }) => void rows.push({ ...details, trial: trials[0], paid: count("objective") }),
  });
  assert.equal(result.status, "optimal");
  assertClose(result.x, [1, 1], 1e-3);
  assert.equal(rows.find((row) => row.trial).paid, 3 + 1);
  for (let k = 2; k < rows.length; k++) if (rows[k].trial) assert.ok(rows[k].paid - rows[k - 1].paid <= 1);
  assert.equal(Math.max(...rows.map((row) => row.points ?? 0)), 6);
  assert.ok(rows.some((row, k) => row.trial?.rejection && row.points > rows[k - 1].points));
});

test("iterates stay in the funnel, which narrows only on accepted c-iterations", () => {
  const circle = { start: { x: 0, y: 1 }, minimize: "-x", subjectTo: ["x*x + y*y == 1"] };
  const { result, trace } = solve(circle, { methodOptions: { funnelFloor: 0.01 } });
  assertClose(result.x, [1, 0], 1e-3);
  assert.ok(trace.some(({ trials }) => trials[0]?.rejection === "funnel"));
  for (let k = 2; k < trace.length; k++) {
    const { details, trials } = trace[k];
    const isAccepted = trials.length > 0 && !trials[0].rejection;
    if (isAccepted) assert.ok(trials[0].violation <= details.funnel);
    if (isAccepted && details.type === "c") assert.ok(details.funnel < trace[k - 1].details.funnel);
    else assert.equal(details.funnel, trace[k - 1].details.funnel);
  }
});

test("every kind of model, and the paper's own settings, solve problem 71 with no point paid for twice", () => {
  const variants = [
    ...MODEL_KINDS.map((model) => ({ model })),
    { subspaces: false },
    { keepsCurvature: false, violationRadiusFollows: "normal-step" },
  ];
  for (const methodOptions of variants) {
    const { problem, calls } = forbidding(FOUR_VARIABLE_EXAMPLE, "all");
    const result = solveProblem(problem, { method, methodOptions });
    assert.equal(result.status, "optimal", JSON.stringify(methodOptions));
    assertClose(result.x, FOUR_VARIABLE_EXAMPLE.solution.x, 1e-3);
    const points = calls.filter(({ kind }) => kind === "objective").map(({ x }) => `${x}`);
    assert.equal(new Set(points.slice(0, -1)).size, points.length - 1); // The last is the final check's.
  }
});

test("an active bound is held, and is let go if the whole space says so", () => {
  const { result, trace } = solve({
    start: { x: 0, y: 3 },
    bounds: { x: [0, 9] },
    minimize: "(x - 1)**2 + (y - x)**2",
  });
  assert.deepEqual([trace[1].details.type, trace[1].details.free], ["subspace", 1]);
  assert.ok(trace.some(({ details }) => details.type === "full"));
  assertClose(result.x, [1, 1], 1e-3);
});

test("presolve, scaling, multistart and the final check ask for no derivative", () => {
  for (const options of [
    { scaling: "gradient" },
    { method: "auto", derivatives: "none", starts: 2 },
    { variableScale: [2, 4, 1] },
  ]) {
    const { result } = solve(PRESOLVED, options);
    assert.deepEqual([result.status, result.method], ["optimal", method]);
    assertClose(result.x, [1.5, 0.5, 2], 1e-4);
    assertClose(result.multipliers.constraints, [-1000, 0], 0.1);
    assert.equal(result.evaluations.gradient + result.evaluations.jacobian + result.evaluations.hessian, 0);
  }
  assert.throws(() => solve(PRESOLVED, { method: "filter-sqp", derivatives: "none" }), /filter-sqp needs derivatives/);
});

test("bound multipliers come back in the user's units", () => {
  const { result } = solve({ start: { x: 2 }, bounds: { x: [1, 3] }, maximize: "-x*x" }, { variableScale: [8] });
  assertClose(result.multipliers.bounds, [-2], 1e-3);
});

test("infeasible, unbounded and undefined problems are called so", () => {
  const start = { x: 1, y: 2 };
  const { result } = solve({ start, minimize: "x", subjectTo: ["x*x + y*y <= 1", "x + y >= 3"] });
  assert.equal(result.status, "infeasible");
  assert.ok(result.culprits.length > 0);
  assert.equal(solve({ start, minimize: "x + y" }, { objectiveLimit: 1e9 }).result.status, "unbounded");
  assert.equal(solve({ start, minimize: "log(-1 - x*x)" }).result.status, "evaluation-error");
});

test("a point at the edge of where the objective is defined is not called optimal", () => {
  const { result } = solve({ start: { x: 1 }, minimize: "x + 0*sqrt(x - 0.3) + sqrt(x - 0.3)**3" });
  assert.equal(result.status, "stalled");
  assertClose(result.x, [0.3], 1e-6);
});

test("a model past the limit of size is refused", () => {
  const start = Object.fromEntries(Array.from({ length: 101 }, (_, j) => [`x${j}`, 0]));
  assert.throws(() => solve({ start, minimize: "x0" }), /at most 100 variables/);
});

test("a constraint that flattens towards its cusp is not approached at a crawl", () => {
  const bounds = { x: [0, Infinity], y: [0, Infinity] };
  const cusp = { start: { x: -2, y: -2 }, bounds, minimize: "(x - 2)**2 + y*y", subjectTo: ["(1 - x)**3 - y >= 0"] };
  const { result } = solve(cusp, { evaluationLimit: 150 });
  assert.notEqual(result.status, "evaluation-limit");
  assertClose(result.x, [1, 0], 0.01);
  // The multiplier is huge, so only a fine set gets ∂f/∂x = y·∂c/∂x right.
  const [[x], [y]] = [result.x, result.multipliers.constraints];
  if (result.status === "optimal") assertClose((-3 * y * (1 - x) ** 2) / (2 * (x - 2)), 1, 2e-4);
});

test("a feasible region far from the start is not taken for infeasibility", () => {
  const { result } = solve({ start: { x: 0, y: 0 }, minimize: "x*x + y*y", subjectTo: ["x/100 + y/100 == 1000"] });
  assert.equal(result.status, "optimal");
  assertClose(result.x, [5e4, 5e4], 1e-3);
});
