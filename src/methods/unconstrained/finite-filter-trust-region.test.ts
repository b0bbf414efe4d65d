import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { smallProblem, traceSolve, watched } from "../../../test/support/small-problems.js";
import { chainedRosenbrock, HYPERBOLA, LOGARITHM, steps } from "../../../test/support/unconstrained-problems.js";

const solve = (problem, methodOptions = {}) =>
  traceSolve(problem, { method: "finite-filter-trust-region", methodOptions });
const WIDE = { ...HYPERBOLA, bounds: { x: [-1000, 1000] } };
const verdicts = (trace) =>
  trace.slice(1, 6).map(({ details, trials }) => details.test ?? `no: ${trials[0].rejection}`);

test("the ratio comes first, and each of its successes lowers the ceiling", () => {
  const { problem, calls } = watched(smallProblem(WIDE));
  const { trace } = solve(problem);
  const tried = (wanted) => calls.filter(({ kind }) => kind === wanted).map(({ x }) => x[0]);
  assertClose(tried("objective").slice(1, 6), [-8, 512, -7, 343, -5]);
  assertClose(tried("gradient").slice(1, 5), [-8, 512, -7, -5]);
  assert.deepEqual(verdicts(trace), ["filter", "no: filter", "ratio", "no: above the ceiling", "ratio"]);
  assertClose([trace[3].details.ceiling, trace[5].details.ceiling], [Math.sqrt(50), Math.sqrt(26)]);
});

test("without the ceiling, the filter has to refuse that trial", () => {
  assert.equal(verdicts(solve(WIDE, { ceiling: false }).trace)[3], "no: filter");
});

test("the filter is never emptied, even by a nonconvex step", () => {
  for (const subproblem of ["krylov", "factorization"]) {
    const { trace, result } = solve(chainedRosenbrock(subproblem === "krylov" ? 5 : 4), { subproblem });
    assert.equal(result.status, "optimal");
    const later = steps(trace).filter(({ before }) => before.details.filter > 0);
    assert.ok(later.some(({ details }) => details.model === "nonconvex" && details.test));
    assert.ok(later.every(({ details }) => details.filter > 0));
  }
});

test("an undefined trial is a rejected step", () => {
  const { trace, result } = solve(LOGARITHM);
  assert.equal(trace[1].trials[0].rejection, "undefined");
  assertClose(result.x, [1], 1e-5);
});

test("powers out of order are refused", () => {
  assert.throws(() => solve(WIDE, { normPower: 1 }), /normPower must be below componentPower \(1\), but is 1/);
});
