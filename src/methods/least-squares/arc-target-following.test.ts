import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";
import { steps } from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}) => traceSolve(problem, { method: "arc-target-following", methodOptions });
const CIRCLE = { start: { x: 1, y: -1 }, minimize: "x + y", subjectTo: ["x*x + y*y == 2"] };

test("one run takes about (f₁ − f*)/ε_p steps, and ends off the constraint by its multiplier's share", () => {
  assert.equal(solve(CIRCLE, { tube: 0.1, refine: false }).result.iterations, 23);
  const { result } = solve(CIRCLE, { tube: 0.01, refine: false });
  assert.ok(Math.abs(result.iterations - 204) <= 1);
  assertClose(result.x, [-1, -1], 0.01);
  assertClose(result.multipliers.constraints, [-0.5], 0.02);
  assertClose(result.violation / 0.01, 0.5 / Math.hypot(1, 0.5), 0.02);
  assert.equal(result.status, "stalled");
  assert.match(result.message, /own test holds, with ε_p = 0.01/);
});

test("Lemma 4.1: phase 2 stays on the sphere ‖r‖ = ε_p, and the target never rises", () => {
  const tube = 0.05;
  const { trace } = solve({ ...CIRCLE, start: { x: 3, y: -2 } }, { tube, refine: false });
  assert.equal(trace[1].details.phase, 1);
  // The last record has the old target of (4.15).
  const following = steps(trace).filter(({ before }) => before.details.phase === 2);
  assert.ok(following.length > 40);
  for (const { objective, violation, details, before } of following.slice(0, -1)) {
    assertClose(Math.hypot(violation, objective - details.target), tube, 1e-12);
    assert.ok(objective >= details.target && details.target <= before.details.target);
    assert.ok(before.objective - objective < 2 * tube);
  }
});

test("phase 1 finds infeasibility without the objective", () => {
  const { problem, calls } = watched(
    smallProblem({ ...CIRCLE, start: { x: 1, y: 1 }, subjectTo: ["x*x + y*y == -1"] }),
  );
  const { result, trace } = solve(problem);
  assert.equal(result.status, "infeasible");
  assertClose(result.x, [0, 0], 1e-6);
  assert.ok(trace.length > 3);
  // The start is checked for being defined, and the answer is reported.
  assert.deepEqual(
    calls.filter(({ kind }) => kind === "objective").map(({ x }) => x),
    [[1, 1], result.x],
  );
});

test("ever thinner tubes reach an optimal point in a few dozen steps", () => {
  for (const methodOptions of [{}, { subproblem: "krylov" }, { secondTerm: "differences" }]) {
    const { result } = solve(CIRCLE, methodOptions);
    assert.equal(result.status, "optimal");
    assertClose([...result.x, ...result.multipliers.constraints], [-1, -1, -0.5], 1e-5);
    assert.ok(result.iterations < 50 && result.statistics.runs >= 6);
  }
});

test("a start at the solution, with a zero multiplier, takes no step", () => {
  const { result } = solve({ start: { x: 1, y: 1 }, minimize: "(x - 1)**2 + (y - 1)**2", subjectTo: ["x*y == 1"] });
  assert.deepEqual([result.status, result.iterations], ["optimal", 0]);
});

test("an objective that is undefined on the constraint is reported", () => {
  const { result } = solve({ start: { x: 1, y: 1 }, minimize: "log(x) + y*y", subjectTo: ["x == -1"] });
  assert.equal(result.status, "evaluation-error");
});
