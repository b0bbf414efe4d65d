import assert from "node:assert/strict";
import { test } from "node:test";
import loadHighs from "highs";
import { assertClose } from "../../../test/support/assertions.js";
import {
  firstOrderFault,
  meetsSecondOrder,
  penalizedObjective,
  randomProgram,
} from "../../../test/support/quadratic-programs.js";
import { emptyPattern, matrixFromEntries, withValues } from "../../linalg/sparse-matrix.js";
import { symmetricFromLower, symmetricToDense } from "../../linalg/symmetric-matrix.js";
import { filled } from "../../linalg/vector.js";
import { ActiveSetSolver } from "./active-set-solver.js";

function checkSeed(factorization, seed, largest) {
  const { program, traits, length, guess } = randomProgram(seed, largest);
  const solver = new ActiveSetSolver({ factorization });
  const cold = solver.solve(program);
  for (const solution of [cold, solver.solve(program, guess)]) {
    const label = `seed ${seed}: ${solution.status}`;
    assert.notEqual(solution.status, "failed", label);
    if (traits.curvature !== "indefinite") assert.equal(solution.status, cold.status, label);
    if (solution.status === "unbounded") {
      assert.ok(!traits.boxed && traits.curvature !== "definite", label);
      continue;
    }
    assert.equal(firstOrderFault(program, solution, 1e-9, length), undefined, label);
    if (solution.status === "infeasible") assert.ok(!traits.feasible, label);
    else assert.ok(meetsSecondOrder(program, solution, length), label);
  }
}

for (const [factorization, count] of [
  ["dense", 250],
  ["sparse", 80],
]) {
  test(`${factorization} answers meet the first- and second-order conditions`, () => {
    for (let seed = 0; seed < count; seed++) checkSeed(factorization, seed, 10);
    for (let seed = 0; seed < 4; seed++) checkSeed(factorization, seed, 60);
  });
}

test("nearly flat rays are not stopped by the shift that finds them", () => {
  for (const seed of [483, 1462, 1606, 1791, 1801, 2474]) checkSeed("sparse", seed, 10);
});

/** The CPLEX LP format, with two extra variables for each elastic row. */
function lpText({ gradient, hessian, matrix, rowLower, rowUpper, rowPenalty, lower, upper }) {
  const term = (value, name) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`;
  const n = gradient.length;
  const objective = Array.from(gradient, (value, j) => term(value, `x${j}`));
  const rows = [];
  for (let i = 0; i < matrix.rows; i++) {
    const terms = ["0 zero"];
    for (let k = matrix.rowStart[i]; k < matrix.rowStart[i + 1]; k++)
      terms.push(term(matrix.values[k], `x${matrix.columnIndex[k]}`));
    if (rowPenalty?.[i] < Infinity) {
      terms.push(`+ up${i} - down${i}`);
      objective.push(term(rowPenalty[i], `up${i}`), term(rowPenalty[i], `down${i}`));
    }
    if (rowLower[i] > -Infinity) rows.push(`${terms.join(" ")} >= ${rowLower[i]}`);
    if (rowUpper[i] < Infinity) rows.push(`${terms.join(" ")} <= ${rowUpper[i]}`);
  }
  if (hessian) {
    const squares = Array.from(symmetricToDense(hessian), (value, at) => {
      const [i, j] = [Math.floor(at / n), at % n];
      return value === 0 || j < i ? "" : term(i === j ? value : 2 * value, `x${i} * x${j}`);
    });
    objective.push(`+ [ ${squares.join(" ")} ] / 2`);
  }
  const bounds = Array.from(lower, (value, j) => `${value} <= x${j} <= ${upper[j]}`);
  return ["Minimize", `cost: ${objective.join(" ")}`, "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n");
}

test("convex programs agree with HiGHS", async () => {
  const highs = await loadHighs();
  for (let seed = 0; seed < 30; seed++) {
    const curvature = seed % 2 ? "none" : "definite";
    const { program } = randomProgram(seed, 8, { curvature, scaled: false, boxed: true, degenerate: true });
    const expected = highs.solve(lpText(program));
    for (const factorization of ["dense", "sparse"]) {
      const { status, x } = new ActiveSetSolver({ factorization }).solve(program);
      assert.equal(status, expected.Status.toLowerCase(), `seed ${seed}`);
      if (status === "optimal")
        assertClose(penalizedObjective(program, x), expected.ObjectiveValue, 1e-6, `seed ${seed}`);
    }
  }
});

/** A chain of 2,000 variables in a box, with this diagonal and −1 beside it, and perhaps a row for each pair. */
function chain(diagonal, rowLower) {
  const n = 2000;
  const index = Array.from({ length: n }, (_, j) => j);
  const rest = index.slice(1);
  const values = [...index.map(() => diagonal), ...rest.map(() => -1)];
  const lower = matrixFromEntries(n, n, [...index, ...rest], [...index, ...rest.map((j) => j - 1)], values);
  const pairs = matrixFromEntries(
    n / 2,
    n,
    index.map((j) => j >> 1),
    index,
    filled(n, 1),
  );
  const matrix = rowLower === undefined ? withValues(emptyPattern(0, n)) : pairs;
  return {
    hessian: symmetricFromLower(lower),
    gradient: Float64Array.from(index, (j) => Math.sin(j / 20)),
    matrix,
    rowLower: filled(matrix.rows, rowLower),
    rowUpper: filled(matrix.rows, Infinity),
    lower: filled(n, -1),
    upper: filled(n, 1),
  };
}

for (const [name, program, status] of [
  ["convex", chain(2, 0.5), "optimal"],
  ["infeasible", chain(2, 3), "infeasible"],
  ["indefinite", chain(1, undefined), "optimal"],
]) {
  test(`a large ${name} program changes its constraints in blocks`, () => {
    // The checkpoint is called at least once for every pivot made singly.
    let steps = 0;
    const solver = new ActiveSetSolver({ checkpoint: () => steps++ });
    const solution = solver.solve(program);
    assert.equal(solution.status, status);
    assert.equal(firstOrderFault(program, solution), undefined);
    assert.ok(solution.pivots > 1000 && steps < 400, `${solution.pivots} pivots in ${steps} steps`);
  });
}
