import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { solveConic, TamisError } from "../../index.js";

const IDENTITY = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const NEAREST = { quadratic: IDENTITY, linear: [-3, -4, -1], cones: [3] };
/** The shortest vector with 3x + 4y = 10, beside a free variable that is pulled to −1 and one that may not follow. */
const SHORTEST = {
  quadratic: { rows: [3, 4, 4], columns: [3, 4, 4], values: [1, 0.5, 0.5] },
  linear: [0, 0, 1, 1, 1],
  cones: [3, { free: 1 }, { nonnegative: 1 }],
  equalities: { matrix: { rows: [0, 0], columns: [0, 1], values: [3, 4] }, values: [10] },
};

test("the duals of cones and equalities, by any method", () => {
  for (const method of ["auto", "conic-active-set", "interior-point", "filter-sqp"]) {
    const result = solveConic(SHORTEST, { method });
    assert.equal(result.status, "optimal", method);
    assert.equal(result.method, method === "auto" ? "conic-active-set" : method);
    assertClose(result.x, [1.2, 1.6, 2, -1, 0], 1e-5);
    assertClose(result.constraints, [10], 1e-7);
    assertClose(result.multipliers.constraints, [0.2], 1e-5);
    assertClose(result.multipliers.bounds, [-0.6, -0.8, 1, 0, 1], 1e-5);
  }
});

test("a stored result is a warm start, and scaling changes nothing", () => {
  const first = JSON.parse(JSON.stringify(solveConic(SHORTEST)));
  const again = solveConic(SHORTEST, { warmStart: first });
  assert.equal(again.status, "optimal");
  assert.ok(again.iterations < first.iterations / 2, `${again.iterations} of ${first.iterations}`);
  const scaled = solveConic(SHORTEST, { variableScale: [1, 4, 2, 1, 1], constraintScale: [10], scaling: "gradient" });
  assertClose(scaled.x, first.x, 1e-5);
});

test("infeasible and unbounded problems say so, and name what is to blame", () => {
  const equalities = {
    matrix: [
      [1, 0, 0],
      [0, 0, 1],
    ],
    values: [2, 1],
  };
  const infeasible = solveConic({ ...NEAREST, equalities });
  assert.equal(infeasible.status, "infeasible");
  assert.match(infeasible.message, /equality 0/);
  const unbounded = solveConic({ linear: [2, 0, 1], cones: [3] });
  assert.equal(unbounded.status, "unbounded");
  assert.ok(unbounded.objective <= -1e20);
  // A ray of descent proves nothing without a feasible point.
  assert.equal(
    solveConic({ linear: [-1, 0], cones: [1, 1], equalities: { matrix: [[0, 1]], values: [-1] } }).status,
    "infeasible",
  );
});

test("each limit is its status", () => {
  for (const [options, status] of [
    [{ iterationLimit: 2 }, "iteration-limit"],
    [{ evaluationLimit: 3 }, "evaluation-limit"],
    [{ timeLimit: 0 }, "time-limit"],
    [{ signal: AbortSignal.abort() }, "aborted"],
    [{ onIteration: ({ multipliers }) => multipliers.length !== 1 }, "aborted"],
  ]) {
    assert.equal(solveConic(SHORTEST, options).status, status);
  }
});

test("each malformed argument is named", () => {
  const entries = (rows, columns, values) => ({ quadratic: { rows, columns, values } });
  for (const [change, message] of [
    [
      {
        quadratic: [
          [1, 2, 0],
          [2, 1, 0],
          [0, 0, 1],
        ],
      },
      /problem.quadratic has a negative eigenvalue/,
    ],
    [entries([0, 1], [1, 0], [1e-9, 1e-9]), /not convex/],
    [
      {
        quadratic: [
          [1, 0, 0],
          [1, 1, 0],
          [0, 0, 1],
        ],
      },
      /symmetric, but entry \(1, 0\) is 1 and \(0, 1\) is 0/,
    ],
    [entries([0], [2], [5]), /symmetric, but entry \(2, 0\) is 0 and \(0, 2\) is 5/],
    [entries([3], [0], [1]), /quadratic.rows\[0\] must be a whole number from 0 to 2/],
    [entries([0], [], [1]), /quadratic.columns must have length 1/],
    [{ quadratic: [[1, 0, 0]] }, /quadratic must have 3 rows/],
    [
      {
        quadratic: [
          [1, 0, 0],
          [0, Number.NaN, 0],
          [0, 0, 1],
        ],
      },
      /quadratic\[1\]\[1\] must be a finite number/,
    ],
    [{ quadratic: null }, /quadratic must be .* but is null/],
    [{ linear: [] }, /linear must have an entry/],
    [{ linear: "1" }, /linear must be an array/],
    [{ cones: undefined }, /cones must be an array/],
    [{ cones: [2] }, /cover 2 variables, but problem.linear has 3/],
    [{ cones: [1e12] }, /cover 1000000000000 variables/],
    [{ cones: [0, 3] }, /cones\[0\] must be a positive whole number/],
    [{ cones: [{ fre: 3 }] }, /cones\[0\]/],
    [{ equalities: { matrix: [[1, 1]], values: [1] } }, /equalities.matrix\[0\] must have length 3/],
    [{ start: [1] }, /start must have length 3/],
    [{ cone: [3] }, /Unknown key "cone" in problem.*cones/],
  ]) {
    assert.throws(
      () => solveConic({ ...NEAREST, ...change }),
      (error) => error instanceof TamisError && message.test(error.message),
      `${message}`,
    );
  }
  assert.throws(() => solveConic(), /problem must be/);
  assert.throws(() => solveConic(NEAREST, { tolerence: 1 }), /Unknown option/);
});
