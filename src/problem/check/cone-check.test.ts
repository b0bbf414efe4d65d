import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { readConicProblem } from "../../modeling/conic/conic-problem.js";
import { finalCheck } from "./final-check.js";

const CRITERIA = { tolerance: 1e-6, feasibilityTolerance: 1e-6, objectiveLimit: 1e20 };
const check = (problem, x, y, reason, ray) =>
  finalCheck(
    readConicProblem(problem).problem,
    { x: Float64Array.from(x), multipliers: Float64Array.from(y), ray: ray && Float64Array.from(ray) },
    reason,
    CRITERIA,
  );

test("a claim to be optimal needs the point and its duals in the cone, and orthogonal", () => {
  const claim = (linear, x) => check({ linear, cones: [3] }, x, linear, "converged");
  assert.equal(claim([-3, -4, 5], [3, 4, 5]).status, "optimal");
  assert.equal(claim([-3, -4, 5], [4, 3, 5]).status, "stalled");
  assert.equal(claim([-3, -4, 4], [0, 0, 0]).status, "stalled");
  // (3, 4, 1) projects to (1.8, 2.4, 3).
  assertClose(claim([0, 0, 0], [3, 4, 1]).violation, 2);
});

test("a claim to be infeasible needs weights that prove it", () => {
  const problem = (value) => ({ linear: [0, 0], cones: [2], equalities: { matrix: [[0, 1]], values: [value] } });
  assert.equal(check(problem(-1), [0, 0], [-1, 0, 1], "infeasible").status, "infeasible");
  assert.equal(check(problem(1), [0, 0], [1, 0, -1], "infeasible").status, "stalled");
});

test("a ray must descend, stay in the cone, keep the equalities and meet no curvature", () => {
  const claim = (change, ray) => {
    const problem = { linear: [-2, 1], cones: [2], ...change };
    return check(problem, [0, 0], change.equalities ? [0, 0, 0] : [0, 0], "unbounded", ray).status;
  };
  assert.equal(claim({}, [1, 1]), "unbounded");
  assert.equal(claim({}, [0, 1]), "stalled");
  assert.equal(claim({}, [1, 0.999]), "stalled");
  assert.equal(claim({ equalities: { matrix: [[1, 0]], values: [0] } }, [1, 1]), "stalled");
  assert.equal(
    claim(
      {
        quadratic: [
          [1e-12, 0],
          [0, 0],
        ],
      },
      [1, 1],
    ),
    "stalled",
  );
});
