import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { firstOrderFault, programFrom } from "../../../test/support/quadratic-programs.js";
import { ActiveSetSolver } from "./active-set-solver.js";

const diagonal = (...entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

for (const factorization of ["dense", "sparse"]) {
  const solve = (data, guess) =>
    new ActiveSetSolver({ factorization }).solve(programFrom(data), guess && Int8Array.from(guess));

  describe(`${factorization} factors`, () => {
    // The point of x + y ≤ 2, x ≥ 1 nearest to (1, 3) is (1, 1), where the gradient (0, −2) is −2·(1, 1) + 2·(1, 0).
    const nearest = { gradient: [-1, -3], hessian: diagonal(1, 1), rows: [[1, 1]], rowUpper: 2, lower: [1, -9] };

    test("multipliers have the signs of their bounds", () => {
      const solution = solve(nearest);
      assertClose(solution.x, [1, 1], 1e-15);
      assertClose(solution.objective, -3);
      assertClose(solution.rowMultipliers, [-2]);
      assertClose(solution.boundMultipliers, [2, 0]);
      assert.deepEqual([...solution.activeSet], [-1, 0, 1]);
      assert.equal(solution.freeDimension, 0);
    });

    test("a right guess takes no pivots, and a half-right one keeps its good half", () => {
      assert.equal(solve(nearest, [-1, 0, 1]).pivots, 0);
      assert.equal(solve(nearest, [0, 0, 1]).pivots, 1);
      assertClose(solve(nearest, [1, -1, -1]).x, [1, 1]);
    });

    test("a tiny right-hand side is met to full relative accuracy", () => {
      const { x } = solve(
        { gradient: [0, 0], hessian: diagonal(1, 3), rows: [[1, 1]], rowLower: 4e-15, lower: -10, upper: 10 },
        [1, 1, 0],
      );
      assertClose(
        x.map((value) => 1e15 * value),
        [3, 1],
        1e-12,
      );
    });

    test("curvatures 22 orders apart are both honoured", () => {
      assertClose(solve({ gradient: [-2e12, -3e-10], hessian: diagonal(1e12, 1e-10), lower: -9, upper: 9 }).x, [2, 3]);
    });

    test("negative curvature is followed from a stationary start, also from behind a bound", () => {
      assertClose(
        solve({
          gradient: [0, 0],
          hessian: [
            [0, 1],
            [1, 0],
          ],
          lower: -1,
          upper: 1,
        }).objective,
        -1,
      );
      assertClose(
        solve(
          {
            gradient: [0, 0],
            hessian: [
              [0, -1],
              [-1, 0],
            ],
            lower: 0,
            upper: 2,
          },
          [-1, -1],
        ).x,
        [2, 2],
      );
    });

    test("a guess cannot lead to a local minimum above the origin", () => {
      // 3x − x² has local minima 0 at x = 0 and 2 at x = 2.
      assertClose(solve({ gradient: [3], hessian: [[-2]], lower: 0, upper: 2 }, [1]).x, [0]);
    });

    test("of equal solutions the shortest is returned, whatever the guess", () => {
      const flat = { gradient: [1, 2, 0], rows: [[1, 2, 0]], rowLower: 5, lower: -10, upper: 10 };
      for (const guess of [undefined, [1, 0, -1, -1]]) assertClose(solve(flat, guess).x, [1, 2, 0]);
      assertClose(solve({ gradient: [-1, 0], hessian: diagonal(1, 0), lower: -10, upper: 10 }, [0, 1]).x, [1, 0]);
    });

    test("one step passes every kink that pays", () => {
      // Σ|x − k| for k = 1, …, 7 is least at the median.
      const targets = [1, 2, 3, 4, 5, 6, 7];
      const data = { gradient: [0], rows: targets.map(() => [1]), rowLower: targets, rowUpper: targets, rowPenalty: 1 };
      const solution = solve(data, new Array(8).fill(0));
      assertClose(solution.x, [4]);
      assert.equal(solution.pivots, 1);
      assert.deepEqual([...solution.unmetRows], [1, 1, 1, 0, -1, -1, -1]);
      assertClose(solution.rowMultipliers, [-1, -1, -1, 0, 1, 1, 1]);
    });

    test("an infeasible program gets its least unscaled violation", () => {
      // Each unit of x gains 100 on the first row and loses 1 on the second. The zero row cannot be helped.
      const solution = solve({
        gradient: [1],
        rows: [[100], [1], [0]],
        rowLower: [300, -9, 1],
        rowUpper: [Infinity, 1, 1],
      });
      assert.equal(solution.status, "infeasible");
      assertClose(solution.x, [3]);
      assert.deepEqual([...solution.unmetRows], [0, 1, -1]);
      assertClose(solution.rowMultipliers, [0.01, -1, 1]);
    });

    test("dependent rows that disagree by rounding are feasible", () => {
      const sides = [1e-17, -1e-17];
      assert.equal(
        solve({
          gradient: [0, 0],
          rows: [
            [1, 1],
            [2, 2],
          ],
          rowLower: sides,
          rowUpper: sides,
        }).status,
        "optimal",
      );
    });

    test("equalities whose solution is astronomically far away do not blur the verdict", () => {
      const sides = [1, 1];
      const data = {
        gradient: [0, 0],
        rows: [
          [1e-30, 0],
          [0, 1],
        ],
        rowLower: sides,
        rowUpper: sides,
        lower: -2,
        upper: 2,
      };
      const solution = solve(data);
      assert.equal(solution.status, "infeasible");
      assert.equal(firstOrderFault(programFrom(data), solution), undefined);
    });

    test("a gradient that vanishes term by term is stationary", () => {
      const data = {
        gradient: [0, 0, 0],
        hessian: diagonal(0.3, 0.7, 0),
        rows: [[0.1, 0.7, 0.9]],
        rowLower: 1,
        rowUpper: 1,
      };
      const solution = solve(data);
      assert.equal(solution.status, "optimal");
      assertClose(solution.x, [0, 0, 1 / 0.9]);
    });

    test("Beale's cycling example is solved", () => {
      const rows = [
        [0.25, -8, -1, 9],
        [0.5, -12, -0.5, 3],
        [0, 0, 1, 0],
      ];
      const data = { gradient: [-0.75, 20, -0.5, 6], rows, rowUpper: [0, 0, 1], lower: 0 };
      assertClose(solve(data, [-1, -1, -1, -1, 0, 0, 0]).x, [1, 0, 1, 0]);
    });

    test("rays are found, flat or curved", () => {
      assert.equal(
        solve({
          gradient: [1, 0],
          hessian: [
            [1, 1],
            [1, 1],
          ],
        }).status,
        "unbounded",
      );
      assert.equal(solve({ gradient: [0], hessian: [[-1]], lower: 0 }).status, "unbounded");
    });

    test("undefined data and crossed bounds fail at once", () => {
      assert.equal(solve({ gradient: [Number.NaN] }).status, "failed");
      assert.equal(solve({ gradient: [1], lower: 1, upper: 0 }).status, "failed");
    });

    test("the solver outlives a checkpoint that throws, and a change of pattern", () => {
      let isLate = true;
      const checkpoint = () => assert.ok(!isLate, "time is up");
      const solver = new ActiveSetSolver({ factorization, checkpoint });
      const ones = new Array(40).fill(1);
      const data = { gradient: ones.map((_, j) => -2 - j), hessian: diagonal(...ones), upper: 1 };
      assert.throws(() => solver.solve(programFrom(data)), /time is up/);
      isLate = false;
      assertClose(solver.solve(programFrom(data)).x, ones);
      assertClose(solver.solve(programFrom({ ...data, outer: [ones], outerWeights: [1e-3] })).x, ones);
      assertClose(solver.solve(programFrom(nearest)).x, [1, 1]);
    });
  });
}
