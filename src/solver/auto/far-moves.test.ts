import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem } from "../../../test/support/small-problems.js";
import { solveProblem } from "../solve.js";

const solve = (description, options = {}) => solveProblem(smallProblem(description), options);

/** Each variable as a share of its right value, with and without second derivatives. */
function assertReaches(description, answer) {
  for (const hessian of ["exact", "bfgs"]) {
    const { status, x } = solve(description, { hessian });
    assert.equal(status, "optimal");
    assertClose(
      x.map((value, j) => value / answer[j]),
      answer.map(() => 1),
      1e-3,
    );
  }
}

test("variables in the billions are moved although their slopes pass the tolerance", () => {
  const minimize = "(x/1e9 - 2)**2 + (y/1e9 - 3)**2";
  assertReaches({ start: { x: 1e9, y: 1e9 }, minimize }, [2e9, 3e9]);
  assertReaches({ start: { x: 0, y: 0 }, minimize }, [2e9, 3e9]);
  const budget = { start: { x: 1, y: 1 }, minimize: "-log(x) - 2*log(y)", subjectTo: ["x + y <= 3e8"] };
  assertReaches(budget, [1e8, 2e8]);
});

test("an inflection, a flat maximum and a start where all derivatives vanish are left", () => {
  assertReaches({ start: { x: 0 }, bounds: { x: [-1, 1] }, minimize: "x**3" }, [-1]);
  assertClose([solve({ start: { x: 0 }, minimize: "x**6 - x**4" }).objective], [-4 / 27], 1e-6);
  const bounds = { x: [0, 9], y: [0, 9], z: [0, 9] };
  assertReaches({ start: { x: 0, y: 0, z: 0 }, bounds, minimize: "-x*y*z", subjectTo: ["x + y + z <= 3"] }, [1, 1, 1]);
});

test("an objective that falls for ever, however slowly, is never optimal", () => {
  const logarithm = { start: { x: 1 }, minimize: "-log(x)" };
  const result = solve(logarithm);
  assert.equal(result.status, "stalled");
  assert.match(result.message, /may be no optimum/);
  assert.equal(solve(logarithm, { warmStart: result }).status, "stalled");
  assert.equal(solve({ start: { x: 1 }, minimize: "-sqrt(x)" }).status, "unbounded");
});

test("constraints that are met only far off are not infeasible", () => {
  const bounds = { x: [0, Infinity], y: [0, Infinity] };
  assertReaches({ start: { x: 1, y: 1 }, bounds, minimize: "x + y", subjectTo: ["1e-12*x*y >= 1"] }, [1e6, 1e6]);
});

test("a constraint that is tiny everywhere still counts", () => {
  assertReaches({ start: { x: 0, y: 0 }, minimize: "x*x + y*y", subjectTo: ["1e-9*(x + y) == 2e-9"] }, [1, 1]);
});

test("a limit that falls inside a probe is kept", () => {
  for (let evaluationLimit = 3; evaluationLimit < 14; evaluationLimit++) {
    const { evaluations } = solve({ start: { x: 0 }, minimize: "(x/1e9 - 2)**2" }, { evaluationLimit });
    assert.ok(evaluations.objective <= evaluationLimit);
  }
});
