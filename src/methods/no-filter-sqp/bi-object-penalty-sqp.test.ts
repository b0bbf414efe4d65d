import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { HS, runner } from "../../../test/support/line-search-runs.js";

const run = runner("bi-object-penalty-sqp");
const FIXED_RADIUS = { smallestRadius: 1, largestRadius: 1 };

test("the search ignores the penalty function", () => {
  const disc = { start: { x: 0, y: 1 }, minimize: "-x + (x*x + y*y)/4", subjectTo: ["1 - x*x - y*y >= 0"] };
  for (const penalty of [1, 1e8]) {
    const { result, steps } = run(disc, { ...FIXED_RADIUS, penalty });
    const [first, second] = steps;
    assert.deepEqual([first.type, first.funnel, second.type, second.funnel], ["f", 1e4, "c", 9000]);
    assertClose([...first.x, first.violation, ...second.x], [2, 0, 3, 1.25, 0]);
    assert.ok(second.objective > first.objective);
    assert.equal(result.iterations, 5);
    assertClose(result.x, [1, 0], 1e-6);
  }
});

test("steering gets past Wächter and Biegler's inconsistent linearization", () => {
  const problem = { start: { x: -3 }, minimize: "x", subjectTo: ["x*x + 1 >= 0", "x - 1 >= 0"] };
  const { steps } = run(problem, FIXED_RADIUS);
  assertClose(
    steps.map(({ x }) => x[0]),
    [-4 / 3, -7 / 24, 1],
  );
  assert.equal(steps[0].penalty, 10);
});

test("a large first penalty does not linger on a complementarity problem", () => {
  const problem = {
    start: { x: 0.1, y: 0.9 },
    minimize: "x + y",
    subjectTo: ["y*y >= 1", "-x*y >= 0", "x >= 0", "y >= 0"],
  };
  for (const penalty of [1, 10, 1e4, 1e6]) {
    const { result, steps } = run(problem, { ...FIXED_RADIUS, penalty });
    assert.ok(result.iterations <= 4);
    assertClose(result.x, [0, 1], 1e-6);
    if (penalty > 10) assert.ok(steps.at(-1).penalty < steps[0].penalty);
  }
  const { steps } = run(HS.hs12, { penalty: 1e4, keepPenalty: true });
  assert.ok(steps.every(({ penalty }) => penalty === 1e4));
});

test("the LP detects an infeasible stationary point", () => {
  const problem = { start: { x: 10 }, minimize: "x", subjectTo: ["-(x*x + 1) >= 0", "-x >= 0"] };
  const { result, steps } = run(problem, {}, { status: "infeasible" });
  assertClose([result.x[0], result.violation], [0, 1], 1e-6);
  assert.ok(steps.every(({ type }) => type === "c" || type === "f"));
});

test("the funnel holds every iterate, and shrinks only on c-steps", () => {
  const steps = [HS.hs7, HS.hs10, HS.hs12].flatMap((problem) => run(problem, { funnelFactor: 2 }).steps);
  for (const { type, funnel, violation, before } of steps) {
    assert.ok(violation <= funnel);
    assertClose(
      funnel,
      type === "c" ? Math.max(0.9 * before.funnel, 0.25 * violation + 0.75 * before.violation) : before.funnel,
    );
  }
  assert.ok(steps.some(({ trials }) => trials.some(({ rejection }) => rejection === "funnel")));
});
