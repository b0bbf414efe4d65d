import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { traceSolve } from "../../../test/support/small-problems.js";
import { steps } from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}) => traceSolve(problem, { method: "filter-system", methodOptions });
const MIXED = {
  start: { x: -6, y: 5, z: 4 },
  subjectTo: ["x*x + y*y + z*z == 9", "x*y - z == 0", "exp(x) + y <= 3", "y - z*z >= -1"],
};

test("the ratio is measured from the average D, and is 1 only in the monotone variant", () => {
  const halfPlane = { start: { x: 3, y: 3 }, subjectTo: ["x + y <= 2"] };
  const { trace, result } = solve(halfPlane);
  const middle = (4 - Math.SQRT2) ** 2 / 2;
  const average = (0.5 * 8 + middle) / 1.5;
  assertClose(
    trace.map(({ details }) => details.phi),
    [8, middle, 0],
  );
  assertClose([trace[1].details.D, trace[2].details.ratio], [average, average / middle]);
  assertClose(result.x, [1, 1]);
  assert.deepEqual(trace[2].filter, []);
  assertClose(solve(halfPlane, { memoryWeight: 0 }).trace[2].details.ratio, 1);
});

test("when no step within the radius halves E, ten trials fail and restoration starts", () => {
  const { trace, result } = solve({ start: { x: 0, y: 0 }, subjectTo: ["x == 100"] });
  const refused = trace[1].trials.filter(({ rejection }) => rejection === "too little reduction");
  assertClose(
    refused.map(({ violation }) => 100 - violation),
    Array.from({ length: 10 }, (_, k) => 2 ** -k),
  );
  assert.equal(trace[1].details.kind, "restoration");
  assert.deepEqual(trace[1].filter, [{ violation: 50, objective: -50 }]);
  assertClose(result.x, [100, 0]);
});

test("an entry is added just when (14) fails or restoration starts, at the averaged corner", () => {
  const iterations = [0.5, 0].flatMap((memoryWeight) => steps(solve(MIXED, { memoryWeight }).trace));
  assert.equal(new Set(iterations.map(({ details }) => details.kind)).size, 3);
  for (const { details, filter, before } of iterations) {
    const { E, D, theta, kind } = before.details;
    const added = filter.filter((entry) => !before.filter.includes(entry));
    if (details.kind === "phi") assert.deepEqual(added, []);
    else if (details.kind === "theta" || kind !== "restoration") {
      assert.deepEqual(added, [{ violation: E / 2, objective: D - theta / 2 }]);
    }
  }
});

test("a stationary point of Φ is not called a solution", () => {
  const { result, trace } = solve({ start: { x: 2 }, subjectTo: ["x*x + 1 <= 0"] });
  assert.equal(result.status, "infeasible");
  assertClose([result.x[0], trace.at(-1).details.phi], [0, 0.5], 1e-6);
});

test("conflicts among equalities, and between the two kinds, are infeasible", () => {
  for (const [subjectTo, x] of [
    [
      ["x*x + y*y == 1", "x + y >= 3"],
      [Math.SQRT1_2, Math.SQRT1_2],
    ],
    [
      ["x == 1", "y == 1", "x + y == 5"],
      [2, 2],
    ],
    [
      ["x == 1", "y == 1", "x + y >= 5"],
      [1, 1],
    ],
  ]) {
    const { result } = solve({ start: { x: 2, y: 1 }, subjectTo });
    assert.equal(result.status, "infeasible", String(subjectTo));
    assertClose(result.x, x, 1e-6);
  }
});

test("dependent equalities give the shortest step", () => {
  const { result } = solve({ start: { x: 0, y: 0 }, subjectTo: ["x + y == 1", "10*x + 10*y == 10"] });
  assert.equal(result.iterations, 1);
  assertClose(result.x, [0.5, 0.5], 1e-7);
});

test("Algorithm 2 bends a rejected step towards c_E = −‖s‖^ν before it shrinks the radius", () => {
  // The step (1/4, 0) has θ = 1/8, which is above the ceiling. The correction aims at c_E = −(1/4)^2.5 = −1/32.
  const problem = { start: { x: 0, y: 0 }, subjectTo: ["y - 2*x*x == 0", "x >= 0.25"] };
  const [plain, corrected] = [false, true].map((correction) => solve(problem, { correction, violationBound: 0.1 }));
  assert.equal(corrected.trace[1].trials[0].rejection, "above the ceiling");
  assertClose(corrected.trace[1].x, [1 / 4, 3 / 32]);
  assertClose(plain.trace[1].x, [1 / 8, 0]);
  assert.equal(corrected.result.status, "optimal");
});

test("the variants solve a mixed system", () => {
  for (const methodOptions of [{ model: "newton" }, { memoryWeight: 0 }, { subproblem: "krylov" }]) {
    const { result } = solve(MIXED, methodOptions);
    assert.equal(result.status, "optimal");
    assert.equal(result.evaluations.hessianProducts > 0, methodOptions.model === "newton");
  }
});

test("an undefined trial is a rejected step", () => {
  for (const row of ["log(x) == 0", "log(x) <= 0"]) {
    const { trace, result } = solve({ start: { x: 10 }, subjectTo: [row] }, { radius: 100 });
    assert.deepEqual([trace[1].trials[0].rejection, result.status], ["undefined", "optimal"]);
  }
});

test("a problem with an objective is refused", () => {
  assert.throws(() => solve({ ...MIXED, minimize: "x" }), /filter-system solves a system of constraints/);
});
