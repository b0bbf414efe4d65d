import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import { assertClose } from "../../../test/support/assertions.js";
import { findRoot, leastSquares, maximize, minimize, minimizeAsync, solve, solveAsync } from "../../index.js";

const NONE = { derivatives: "none" };
const refuse = () => assert.fail("A forbidden function was called.");
const circle = ([x, y]) => x * x + y * y;
/** The least is −4 at (−1, −1), with the multiplier −1. */
const joint = ([x, y]) => ({ objective: 2 * x + 2 * y, constraints: [circle([x, y])] });
const DISC = { ...NONE, lower: -3, upper: [0.5, 3], constraints: [{ upper: 2, name: "disc" }] };
const GIVEN = { ...NONE, constraints: [{ fn: circle, gradient: ([x, y]) => [2 * x, 2 * y], upper: 2 }] };
const withoutTime = ({ seconds, ...result }) => result;

function recorded(fn) {
  const points = [];
  return { points, fn: (x) => (points.push([...x]) ? fn(x) : 0) };
}

test("one function gives the objective and the constraints, once per point and within the bounds", () => {
  const { fn, points } = recorded(joint);
  const result = minimize(fn, [1, 1], { ...DISC, gradient: refuse });
  assert.deepEqual([result.status, result.method], ["optimal", "trust-funnel-dfo"]);
  assertClose([...result.x, ...result.multipliers.constraints], [-1, -1, -1], 1e-3);
  assert.deepEqual(
    [new Set(points.map(String)).size, result.evaluations.objective, result.evaluations.constraints],
    Array(3).fill(points.length),
  );
  assert.ok(points.every(([x, y]) => x >= -3 && x <= 0.5 && Math.abs(y) <= 3));
  assert.deepEqual(
    result.derivatives.map(({ name, source }) => `${name} ${source}`),
    ["objective none", "disc none"],
  );
});

test("returned constraints, vectors and functions of their own can be mixed", () => {
  const result = maximize(([x, y]) => ({ objective: x + y, constraints: [x, y, x - y] }), [0, 0], {
    ...NONE,
    constraints: [{ upper: [5, 6] }, { fn: ([x, y]) => [x + 2 * y, -x], upper: 7 }, { equals: 1 }],
  });
  assertClose(result.constraints, [3, 2, 7, -3, 1], 1e-5);
});

test("auto uses the constraints' derivatives if all are given, and FIRD by its ID traces them", () => {
  for (const [options, source] of [
    [GIVEN, "given"],
    [{ method: "inexact-restoration-dfo", constraints: [{ fn: circle, upper: 2 }] }, "traced"],
  ]) {
    const { fn, points } = recorded(([x, y]) => 2 * x + 2 * y);
    const result = minimize(fn, [1, 0], { ...options, gradient: refuse, checkDerivatives: true });
    assert.deepEqual([result.status, result.method], ["optimal", "inexact-restoration-dfo"]);
    assertClose(result.x, [-1, -1], 1e-3);
    assert.deepEqual(
      result.derivatives.map((report) => report.source),
      ["none", source],
    );
    assert.equal(result.evaluations.objective, points.length);
  }
});

test("auto gets a second opinion when restoration fails", async () => {
  const constraints = [{ ...GIVEN.constraints[0], upper: -1 }];
  const { status, attempts } = await minimizeAsync(async ([x, y]) => x + y, [1, 2], { ...NONE, constraints });
  assert.deepEqual(
    [status, ...attempts.map(({ method }) => method)],
    ["infeasible", "inexact-restoration-dfo", "trust-funnel-dfo"],
  );
});

test("several starts, scaled variables and fixed ones work with promises", async () => {
  const bowl = async ([x, y]) => (x - 0.3) ** 2 + (y - 70) ** 2;
  const result = await minimizeAsync(bowl, [0.1, 50], {
    ...NONE,
    lower: 0,
    upper: [1, 100],
    starts: 2,
    variableScale: [0.3, 70],
  });
  assertClose(result.x, [0.3, 70], 1e-4);
  const fixed = await minimizeAsync(bowl, [0, 0], { ...NONE, lower: 70, upper: 70 });
  assert.deepEqual([fixed.status, fixed.evaluations.objective], ["optimal", 1]);
});

test("the budget is spent to the last evaluation and never exceeded, and the best point comes back", async () => {
  for (let evaluationLimit = 1; evaluationLimit <= 9; evaluationLimit++) {
    for (const [run, options] of [
      [minimize, {}],
      [minimizeAsync, { concurrency: 3 }],
    ]) {
      const bowl = (x) => x.reduce((sum, value, j) => sum + Math.cosh(value - j), 0);
      const { fn, points } = recorded(bowl);
      const result = await run(fn, [0, 0, 0, 0], { ...NONE, ...options, evaluationLimit });
      assert.deepEqual(
        [result.status, points.length, result.evaluations.objective],
        ["evaluation-limit", evaluationLimit, evaluationLimit],
      );
      assert.equal(result.objective, Math.min(...points.map(bowl)));
    }
  }
});

test("evaluations overlap up to the limit, and the order of their arrival changes nothing", async () => {
  for (const [objective, options] of [
    [joint, DISC],
    [([x, y]) => x + y, GIVEN],
  ]) {
    let [running, most, calls] = [0, 0, 0];
    const slow = async (x) => {
      most = Math.max(most, ++running);
      for (let turns = (7 * calls++) % 4; turns >= 0; turns--) await turn();
      running--;
      return objective(x);
    };
    const result = await minimizeAsync(slow, [0, 1], { ...options, concurrency: 3 });
    assert.deepEqual(withoutTime(result), withoutTime(minimize(objective, [0, 1], options)));
    assert.deepEqual([most, calls], [3, result.evaluations.objective]);
  }
});

test("solve and solveAsync take a simulation", async () => {
  const simulation = { start: [0, 1], constraints: [{ upper: 2 }], maximize: true };
  const result = await solveAsync({ ...simulation, objective: async (x) => joint(x) }, { concurrency: 2 });
  assertClose(result.x, [1, 1], 1e-3);
  assert.deepEqual(solve({ ...simulation, objective: joint }).x, result.x);
  assert.throws(() => solve({ ...simulation, objective: joint, uper: 1 }), /"uper" in simulation/);
});

test("NaN, infinities, exceptions and rejections are rejected points, the start included", async () => {
  const failures = [() => Number.NaN, () => -Infinity, () => assert.fail("no mesh"), () => Promise.reject("down")];
  for (const fail of failures) {
    let calls = 0;
    const flaky = ([x, y]) => (calls++ % 4 === 0 ? fail() : (x - 1) ** 2 + (y - x) ** 2);
    const result = await minimizeAsync(flaky, [3, 0], NONE);
    assert.equal(result.status, "optimal");
    assertClose(result.x, [1, 1], 1e-3);
    assert.equal(result.statistics.failedEvaluations, Math.ceil(calls / 4));
  }
  const { status, message } = minimize(() => assert.fail("no licence"), [0], NONE);
  assert.equal(status, "evaluation-error");
  assert.match(message, /no licence/);
});

test("an abort ends the wait, starts nothing more, and loses no value that arrives later", async () => {
  const controller = new AbortController();
  const [kept, waiting] = [[], []];
  const journal = { open: () => [], append: (entry) => kept.push(entry.x) };
  const hanging = (x) => {
    if (kept.length === 0) return 5;
    if (waiting.length === 1) queueMicrotask(() => controller.abort());
    return new Promise((resolve) => waiting.push(() => resolve(x[0])));
  };
  const result = await minimizeAsync(hanging, [0, 0, 0, 0], {
    ...NONE,
    journal,
    concurrency: 2,
    signal: controller.signal,
  });
  assert.deepEqual([result.status, result.objective, result.evaluations.objective], ["aborted", 5, 3]);
  for (const arrive of waiting) arrive();
  await turn();
  assert.deepEqual([kept.length, waiting.length], [3, 2]);
  const early = await minimizeAsync(refuse, [0], { ...NONE, signal: controller.signal });
  assert.deepEqual([early.status, early.evaluations.objective], ["aborted", 0]);
});

test("values too coarse to show a slope never make a point optimal that is not", () => {
  for (const digits of [2, 3, 4, 6]) {
    for (const options of [NONE, { method: "inexact-restoration-dfo" }]) {
      const valley = ([x, y]) => 10 + 100 * (y - x * x) ** 2 + (1 - x) ** 2;
      const { status, x } = minimize((x) => Number(valley(x).toPrecision(digits)), [-1.2, 1], options);
      assert.ok(status === "stalled" || valley(x) < 10 + 1e-4, `${digits} digits: ${status} at ${x}`);
    }
  }
});

test("sums of squares and equations can do without derivatives too", () => {
  const fitted = leastSquares(([a, b]) => [a + b - 3, a - b - 1], [0, 0], { ...NONE, jacobian: refuse });
  assertClose(fitted.x, [2, 1], 1e-3);
  const root = findRoot(([x]) => x ** 3 - 8, [1], NONE);
  assert.deepEqual([root.status, root.method, root.derivatives[0].source], ["optimal", "trust-funnel-dfo", "none"]);
});

test("bad input is named, and if possible before anything is evaluated", () => {
  for (const [fn, options, message] of [
    [async () => 1, NONE, /returned a Promise, which needs minimizeAsync/],
    [joint, {}, /set options.derivatives to "none"/],
    [() => "1", NONE, /must return a number or \{ objective, constraints \}, but returned "1"/],
    [() => ({ f: 1 }), NONE, /objective is undefined/],
    [() => ({ objective: 1, constraints: ["1"] }), DISC, /entry 0 is "1"/],
    [joint, NONE, /gave 1 values at \[0,0\], but options.constraints calls for 0/],
    [() => 1, DISC, /gave 0 values/],
    [0, { concurrency: 2 }, /concurrency needs options.derivatives/],
    [0, { ...NONE, concurrency: 2 }, /concurrency needs minimizeAsync/],
    [0, { ...NONE, journal: "runs.jsonl" }, /fileJournal/],
    [0, { ...NONE, constraints: [{}] }, /constraints\[0\] must have either/],
    [0, { ...NONE, constraints: [3] }, /constraints\[0\] must be an object/],
    [0, { ...NONE, method: "arc" }, /arc needs derivatives/],
    [0, { ...DISC, method: "inexact-restoration-dfo" }, /has no fn/],
    [0, { method: "trust-funnel-dfo", methodOptions: { model: "cubic" } }, /model must be one of/],
  ]) {
    const unpaid = recorded(() => 0);
    assert.throws(() => minimize(fn || unpaid.fn, [0, 0], options), { name: "TamisError", message });
    assert.deepEqual(unpaid.points, []);
  }
});
