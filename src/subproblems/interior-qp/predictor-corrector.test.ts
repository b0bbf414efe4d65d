import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { randomProgram } from "../../../test/support/quadratic-programs.js";
import { matrixFromEntries } from "../../linalg/sparse-matrix.js";
import { identityMatrix } from "../../linalg/symmetric-matrix.js";
import { ActiveSetSolver } from "../qp/active-set-solver.js";
import { PredictorCorrector } from "./predictor-corrector.js";

const solve = (program) => new PredictorCorrector(1e-10, () => {}).solve(program);
/** min ½‖x‖² subject to x + y ≥ 4 and x ≤ 1. */
const corner = (top) => ({
  hessian: identityMatrix(2),
  gradient: new Float64Array(2),
  matrix: matrixFromEntries(1, 2, [0, 0], [0, 1], [1, 1]),
  rowLower: Float64Array.of(4),
  rowUpper: Float64Array.of(Infinity),
  lower: Float64Array.of(-Infinity, -Infinity),
  upper: Float64Array.of(1, top),
});

test("each iteration aims at the paper's μ", () => {
  const { isSolved, x, rowMultipliers, iterations } = solve(corner(Infinity));
  assert.ok(isSolved && iterations.some(({ barrier }) => barrier > 0));
  assertClose([...x, ...rowMultipliers], [1, 3, 3], 1e-8);
  for (const { barrier, predictorLength, meanProduct } of iterations) {
    assertClose(barrier, (meanProduct * (1 - predictorLength) ** 2) / (10 + predictorLength) ** 2, 1e-14);
  }
});

test("an inconsistent program is not called solved", () => {
  assert.equal(solve(corner(2)).isSolved, false);
});

test("it agrees with the active-set solver on random convex programs", () => {
  for (let seed = 0; seed < 30; seed++) {
    const traits = { curvature: "definite", feasible: true, elastic: false };
    const { rowPenalty, ...program } = randomProgram(seed, 8, traits).program;
    const { isSolved, x } = solve(program);
    assert.ok(isSolved, `seed ${seed}`);
    assertClose(x, new ActiveSetSolver().solve(program).x, 1e-4, `seed ${seed}`);
  }
});
