// What every method owes its caller, checked on each sample problem that it accepts.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { refusalOf } from "../../src/methods/acceptance.js";
import { METHODS } from "../../src/methods/registry.js";
import { solveProblem } from "../../src/solver/solve.js";
import { Refusal } from "../../src/support/errors.js";
import { assertClose } from "../support/assertions.js";
import { smallProblem, watched } from "../support/small-problems.js";

const start = { x: 2, y: 1.5 };
const SQUARES = "(x*x - 4)**2 + (y*y - 1)**2 + (x*y - 2)**2";
const CURVED = "exp(x) + exp(y)";

// Each with its solution, and the multipliers for minimizing.
const SAMPLES = [
  { start: { x: 3, y: 2 }, minimize: SQUARES, x: [2, 1], rows: [], atBounds: [0, 0] },
  {
    start,
    bounds: { x: [1, 3], y: [-1, 3] },
    minimize: "exp(x) + exp(y) - y",
    x: [1, 0],
    rows: [],
    atBounds: [Math.E, 0],
  },
  {
    start,
    bounds: { x: [0, Infinity], y: [0, Infinity] },
    minimize: "(x - 1)**2 + (y + 1)**2",
    x: [1, 0],
    rows: [],
    atBounds: [0, 2],
  },
  { start, minimize: CURVED, subjectTo: ["x*y == 1"], x: [1, 1], rows: [Math.E], atBounds: [0, 0] },
  { start, minimize: CURVED, subjectTo: ["x*y >= 1"], x: [1, 1], rows: [Math.E], atBounds: [0, 0] },
  {
    start,
    bounds: { x: [1.25, 3], y: [0.1, 3] },
    minimize: "x*x + y*y",
    subjectTo: ["x*y >= 1"],
    x: [1.25, 0.8],
    rows: [1.28],
    atBounds: [1.476, 0],
  },
  {
    start,
    subjectTo: ["x + x**3/10 + y/5 == 1.3", "y + y**3/10 + x/5 == 1.3"],
    x: [1, 1],
    rows: [0, 0],
    atBounds: [0, 0],
  },
];
const maximized = ({ minimize = "0", ...sample }) => ({ ...sample, maximize: `-(${minimize})` });
const withoutTime = ({ seconds, ...result }) => result;

/** The problem with its functions undefined at the first trial point that is not the start. */
function withOneHole(problem) {
  let hole = null;
  const isHole = (x) => {
    if (Math.hypot(x[0] - problem.start[0], x[1] - problem.start[1]) > 0.05) hole ??= `${x}`;
    return hole === `${x}`;
  };
  const functions = Object.create(problem.functions);
  functions.objective = (x) => (isHole(x) ? Number.NaN : problem.functions.objective(x));
  functions.constraints = (x, out) => (isHole(x) ? out.fill(Number.NaN) : problem.functions.constraints(x, out));
  const squares = problem.functions.residuals();
  if (squares) {
    const rows = Object.create(squares.functions);
    rows.constraints = (x, out) => (isHole(x) ? out.fill(Number.NaN) : squares.functions.constraints(x, out));
    functions.residuals = () => ({ ...squares, functions: rows });
  }
  return { ...problem, functions };
}

for (const method of METHODS) {
  const accepted = SAMPLES.filter((sample) => refusalOf(method, smallProblem(sample)) === undefined);
  const solve = (problem, options = {}) => solveProblem(problem, { method: method.id, ...options });

  describe(method.id, () => {
    test("solves within the bounds, with the multipliers' signs right for minimizing and maximizing", () => {
      assert.ok(accepted.length > 0);
      for (const sample of accepted) {
        for (const [sense, description] of [
          [1, sample],
          [-1, maximized(sample)],
        ]) {
          const { problem, calls } = watched(smallProblem(description));
          // A negated sum of squares is not recognized as one.
          if (refusalOf(method, problem) !== undefined) continue;
          const result = solve(problem);
          assert.equal(result.status, "optimal", `${JSON.stringify(description)}: ${result.message}`);
          assert.deepEqual(
            result.attempts.map((attempt) => attempt.method),
            [method.id],
          );
          assertClose(result.x, sample.x, 1e-3, "x");
          assertClose(
            result.multipliers.constraints.map((value) => sense * value),
            sample.rows,
            1e-2,
            "multipliers",
          );
          assertClose(
            result.multipliers.bounds.map((value) => sense * value),
            sample.atBounds,
            1e-2,
            "bound multipliers",
          );
          for (const { x } of calls)
            assert.ok(x.every((value, j) => value >= problem.lower[j] && value <= problem.upper[j]));
        }
      }
    });

    test("repeats itself exactly", () => {
      for (const sample of accepted)
        assert.deepEqual(withoutTime(solve(smallProblem(sample))), withoutTime(solve(smallProblem(sample))));
    });

    // A method for cones takes only quadratics, which are defined everywhere.
    test("steps around an undefined trial point", { skip: method.accepts.includes("cones") }, () => {
      for (const sample of accepted) {
        const result = solve(withOneHole(smallProblem(sample)));
        assert.equal(result.status, "optimal", `${JSON.stringify(sample)}: ${result.message}`);
        assertClose(result.x, sample.x, 1e-3, "x");
      }
    });

    test("stops at each limit, and on request", () => {
      const sample = accepted.reduce((a, b) =>
        solve(smallProblem(b)).iterations > solve(smallProblem(a)).iterations ? b : a,
      );
      const limited = (options) => solve(smallProblem(sample), options);
      const none = limited({ iterationLimit: 0 });
      assert.deepEqual([none.status, none.iterations], ["iteration-limit", 0]);
      assert.equal(limited({ timeLimit: 0 }).status, "time-limit");
      assert.equal(limited({ signal: AbortSignal.abort() }).status, "aborted");
      assert.equal(limited({ onIteration: () => false }).status, "aborted");
      const { status, evaluations } = limited({ evaluationLimit: 2 });
      assert.equal(status, "evaluation-limit");
      assert.ok(evaluations.objective <= 2 && evaluations.constraints <= 2);
    });

    if (accepted.length === SAMPLES.length) return;
    test("refuses what is outside its class, and names methods that fit", () => {
      for (const sample of SAMPLES.filter((other) => !accepted.includes(other))) {
        assert.throws(
          () => solve(smallProblem(sample)),
          (error) => error instanceof Refusal && /Methods that fit: auto, filter-sqp/.test(error.message),
        );
      }
    });
  });
}
