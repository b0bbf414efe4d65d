// The examples import "tamis", which is dist/. `npm test` builds it first.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../support/assertions.js";

function run(context, name) {
  context.mock.method(console, "log", () => {});
  return import(new URL(`../../examples/${name}.mjs`, import.meta.url).href);
}

const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

test("each portfolio meets the conditions for a minimum of a convex program", async (context) => {
  const { frontier, returns, covariance } = await run(context, "portfolio");
  assert.equal(frontier.length, 3);
  for (const { wanted, status, shares, duals } of frontier) {
    assert.equal(status, "optimal");
    assertClose([dot(shares, [1, 1, 1, 1]), dot(shares, returns)], [1, wanted], 1e-6);
    assert.ok(duals[1] > 0);
    for (const [i, share] of shares.entries()) {
      const reducedCost = 2 * dot(covariance[i], shares) - duals[0] - duals[1] * returns[i];
      assert.ok(share >= 0 && reducedCost > -1e-7 && share * reducedCost < 1e-7, `asset ${i} at ${wanted}`);
    }
  }
});

test("the chain hangs as a catenary", async (context) => {
  const { result, shape, pull } = await run(context, "hanging-chain");
  assert.equal(result.status, "optimal");
  // Sixty straight links differ from the curve by about a twelfth of a link's length squared.
  assertClose(
    shape.y,
    shape.x.map((x) => Math.cosh(x) - Math.cosh(1)),
    5e-4,
  );
  assertClose(pull, [1, Math.sinh(1)], 2e-3);
});

test("the arm takes the best of all poses that reach the target", async (context) => {
  const { reached, missed, lengths, rest } = await run(context, "robot-arm");
  // For each heading of the last link, the law of cosines gives the other two joints.
  let best = { cost: Infinity, angles: [] };
  for (let heading = -3; heading < 3; heading += 1e-4) {
    const [x, y] = [1.2 - lengths[2] * Math.cos(heading), 1.1 - lengths[2] * Math.sin(heading)];
    const bend = Math.acos((x * x + y * y - lengths[0] ** 2 - lengths[1] ** 2) / (2 * lengths[0] * lengths[1]));
    for (const elbow of [bend, -bend]) {
      const shoulder =
        Math.atan2(y, x) - Math.atan2(lengths[1] * Math.sin(elbow), lengths[0] + lengths[1] * Math.cos(elbow));
      const angles = [shoulder, elbow, heading - shoulder - elbow];
      const cost = angles.reduce((total, angle, i) => total + (angle - rest[i]) ** 2, 0);
      if (cost < best.cost) best = { cost, angles };
    }
  }
  assert.equal(reached.status, "optimal");
  assertClose(reached.x, best.angles, 2e-4);
  assert.equal(missed.status, "infeasible");
  assert.equal(missed.culprits[0].name, "reach[0]");
});

test("the controller rights the pendulum, and warm starts save iterations", async (context) => {
  const { warm, cold } = await run(context, "predictive-controller");
  assert.deepEqual(new Set([...warm.history, ...cold.history].map((step) => step.status)), new Set(["optimal"]));
  assertClose(warm.history[0].torque, -6, 1e-4);
  assertClose(warm.history.at(-1).angle, 0, 0.01);
  assertClose(
    warm.history.map((step) => step.angle),
    cold.history.map((step) => step.angle),
    1e-4,
  );
  assert.ok(warm.iterations < cold.iterations, `${warm.iterations} warm, ${cold.iterations} cold`);
});

test("the 50,000-variable control problem has the cost that dynamic programming gives", async (context) => {
  const { result, firstThrust, costPerSpeed } = await run(context, "braking");
  // The Hamilton–Jacobi–Bellman equation v² − V'·v³ − V'²/4 = 0 has V' = 2v·√(1 + v⁴) − 2v³, and u = −V'/2.
  assert.equal(result.status, "optimal");
  assert.equal(result.x.length, 50_000);
  assertClose(result.objective, (Math.SQRT2 + Math.asinh(1) - 1) / 2, 1e-5);
  assertClose([costPerSpeed, firstThrust], [2 * (Math.SQRT2 - 1), 1 - Math.SQRT2], 1e-3);
});

test("the cooling curve's intervals hold the values that made its data, and the robust fit stays in them", async (context) => {
  const { result, pulled, robust } = await run(context, "curve-fit");
  const isInside = (values) =>
    result.confidenceIntervals.every(([low, high], j) => low < values[j] && values[j] < high);
  assert.deepEqual([result.status, robust.status], ["optimal", "optimal"]);
  assert.deepEqual([[21, 67, 17], robust.x, pulled.x].map(isInside), [true, true, false]);
  assert.ok(result.standardErrors.every((error) => error < 0.3));
});

test("a method built from the parts solves, reports infeasibility and checks its options", async (context) => {
  const { result } = await run(context, "funnel-sqp");
  assert.deepEqual([result.status, result.method], ["optimal", "funnel-sqp"]);
  assertClose(result.x, [1, 4.7429996, 3.8211499, 1.3794083], 1e-5);

  const { minimize } = await import("tamis");
  const { registerMethod } = await import("tamis/parts");
  const solve = (options) => minimize(([x]) => x, [2], { method: "funnel-sqp", ...options });
  assert.equal(solve({ constraints: [{ fn: ([x]) => x * x, upper: -1 }] }).status, "infeasible");
  assert.throws(() => solve({ methodOptions: { radius: 0 } }), /radius must be a number above 0/);
  assert.throws(() => registerMethod({ id: "filter-sqp", *run() {} }), /already a method "filter-sqp"/);
});
