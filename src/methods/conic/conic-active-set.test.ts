import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import {
  PAPER_EXAMPLES,
  plantedProblem,
  projectedGradient,
  randomFamily,
} from "../../../test/support/cone-programs.js";
import { smallProblem } from "../../../test/support/small-problems.js";
import { solveConic } from "../../index.js";
import { multiplySymmetric, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { combine, filled, norm2 } from "../../linalg/vector.js";
import { readSymmetric } from "../../modeling/conic/matrices.js";
import { solveProblem } from "../../solver/solve.js";
import { FaceNewton } from "./face-newton.js";
import { breakpoints, searchPath, velocityAt } from "./projected-path.js";

const method = "conic-active-set";
const vector = (...entries) => Float64Array.from(entries);

/** Blocks of sizes 1 and 3, as in the paper's examples. */
const programOf = ({ quadratic }) => ({
  hessian: symmetricFromLower(readSymmetric(quadratic, "G", 4)),
  lower: vector(0, -Infinity, -Infinity, -Infinity),
  upper: filled(4, Infinity),
  cones: [Int32Array.of(1, 2, 3)],
});
const SOCP1 = PAPER_EXAMPLES["SOCP-1"].problem;
const EXAMPLE2 = PAPER_EXAMPLES["Example 2"].problem;

function run(problem, methodOptions = {}) {
  const log = [];
  const onIteration = ({ x, objective, violation, details }) => log.push({ x, objective, violation, ...details });
  return { log, ...solveConic(problem, { method, methodOptions, onIteration }) };
}

test("the paper's examples, with feasible iterates along which q never rises", () => {
  const apex = { problem: { ...SOCP1, linear: [1, 0, 0, 1], start: [1, 1, 1, 2] }, x: [0, 0, 0, 0], objective: 0 };
  for (const [name, { problem, x, objective }] of Object.entries({ ...PAPER_EXAMPLES, apex })) {
    const result = run(problem);
    assert.equal(result.status, "optimal", name);
    assertClose(result.x, x, 1e-6, name);
    assertClose(result.objective, objective, 1e-9, name);
    for (const [k, step] of result.log.entries()) {
      assert.ok(step.violation <= 1e-15 && step.objective <= (result.log[k - 1]?.objective ?? Infinity) + 1e-14, name);
    }
  }
});

test("Example 2 steps exactly to the breakpoint 62/55, and then leaves the apex", () => {
  const { log } = run(EXAMPLE2);
  assertClose(log[1].x, [1 + (3 * 62) / 55, 0, 0, 0], 1e-12);
  assertClose(log[1].objective, 13.981983, 1e-7);
  assert.ok(log[2].x[3] > 0.1);
});

test("Newton's phase follows a short gradient step with a settled working set, and never ends a run", () => {
  const faces = (x) => [x[0] <= 1e-8, x[3] <= 1e-8, x[3] - Math.hypot(x[1], x[2]) <= 1e-8];
  for (const problem of [SOCP1, EXAMPLE2]) {
    const { log } = run(problem);
    const first = log.findIndex(({ phase }) => phase === "newton");
    assert.ok(first > 1 && log[first - 1].step <= 1e-3);
    assert.deepEqual(faces(log[first - 1].x), faces(log[first - 2].x));
    assert.equal(log.at(-1).phase, "gradient");
    const alone = run(problem, { switchTolerance: 1e-8 });
    assert.deepEqual([alone.status, alone.statistics.factorizations], ["optimal", 0]);
  }
});

test("Newton's steps on SOCP-1 shrink quadratically", () => {
  const program = programOf(SOCP1);
  const newton = new FaceNewton(program, () => {});
  const multipliers = vector(1);
  let z = vector(1, 1, 1.5, 1.8);
  for (const expected of [0.466, 1.99e-3, 1.92e-6]) {
    const gradient = combine(vector(...SOCP1.linear), 1, multiplySymmetric(program.hessian, z));
    const step = newton.step(z, gradient, vector(0, 2, 2, 2), multipliers);
    assertClose(norm2(step) / expected, 1, 5e-3);
    z = combine(z, 1, step);
  }
  assertClose(multipliers, [1.2064019], 1e-7);
});

test("the path's direction on a face keeps the part that is across the cone", () => {
  const path = { program: programOf(SOCP1), z: vector(1, 1, 0, 1), direction: vector(0, 1, 2, 0) };
  assertClose(velocityAt(path, 0, 0.1).velocity, [0, 0.5, 2, 0.5]);
});

test("breakpoints on bounds, cones and their reflections", () => {
  const path = (z, direction) => ({ program: programOf(SOCP1), z, direction });
  // The bound is met at 1/4. |1 − t| = |2 − 3t| at 1/2, leaving the cone, and at 3/4, entering its reflection.
  assertClose(breakpoints(path(vector(1, 1, 0, 2), vector(-4, -1, 0, -3))), [1 / 4, 1 / 2, 3 / 4]);
  // Equal slopes make the equation linear: 1 + t = 3 − t.
  assertClose(breakpoints(path(vector(0, 1, 0, 3), vector(0, 1, 0, -1))), [1]);
  // From the face: |1 − 2t| = |1 − t| again at t = 2/3.
  assertClose(breakpoints(path(vector(0, 1, 0, 1), vector(0, -2, 0, -1))), [2 / 3]);
});

test("a breakpoint at rounding distance does not end the search", () => {
  const [z, gradient] = [vector(1e-17, 0, 0, 1), vector(1, 0, 0, -1)];
  const path = { program: programOf(SOCP1), z, gradient, direction: vector(-1, 0, 0, 1) };
  assertClose(searchPath(path, { contraction: 0.5, isSteepest: true, checkpoint() {} }), 0.5);
});

test("the paper's random families, by factoring and by conjugate gradients", () => {
  for (const [size, density, largestEigenvalue] of [
    [100, 0.1, 1],
    [100, 1, 50],
    [320, 0.1, 50],
  ]) {
    const problem = randomFamily({ size, coneCount: 20, density, largestEigenvalue, seed: 1 });
    const { status, x, statistics } = solveConic(problem, { method });
    assert.equal(status, "optimal");
    assert.ok(projectedGradient(problem, x) < 1e-7);
    assert.ok(statistics.newtonSteps > 0);
    assert.equal(statistics.factorizations > 0, size < 300);
  }
});

test("planted problems of any rank meet their fate, with or without equalities", () => {
  for (const fate of ["optimal", "infeasible", "unbounded"]) {
    for (const [seed, [rank, equalities]] of [
      [0, 3],
      [3, 0],
      [3, 3],
      [20, 5],
    ].entries()) {
      const { problem, objective } = plantedProblem({ seed, blocks: 5, rank, equalities, fate });
      const result = solveConic(problem, { method });
      assert.equal(result.status, fate, `seed ${seed}`);
      if (fate === "optimal") assertClose(result.objective, objective, 1e-6);
    }
  }
});

test("a solution that is far away is neither infeasible nor unbounded", () => {
  const equalities = (row, value) => ({ matrix: [row], values: [value] });
  for (const [problem, objective] of [
    [{ linear: [1, 1], cones: [1, 1], equalities: equalities([1e-8, -1], 1) }, 1e8],
    [{ linear: [0, 0, 1], cones: [3], equalities: equalities([1, 1, 0], 1e9) }, 1e9 / Math.SQRT2],
    [{ quadratic: [[1e-12]], linear: [-1], cones: [1] }, -5e11],
  ]) {
    const result = solveConic(problem, { method });
    assert.equal(result.status, "optimal");
    assertClose(result.objective, objective, 1e-6);
  }
});

test("what is outside the class is refused, as are crossed tolerances", () => {
  const solve = (description) => () => solveProblem(smallProblem({ start: { x: 1 }, ...description }), { method });
  assert.throws(solve({ minimize: "exp(x)" }), /needs a quadratic objective.*Methods that fit: auto/);
  assert.throws(solve({ maximize: "x*x" }), /needs a convex quadratic/);
  assert.throws(() => run(SOCP1, { switchTolerance: 1e-9 }), /switchTolerance must be at least stepTolerance/);
  assert.throws(() => run(SOCP1, { contraction: 1 }), /contraction must be a number above 0 and below 1/);
});
