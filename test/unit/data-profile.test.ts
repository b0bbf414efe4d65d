import assert from "node:assert/strict";
import { test } from "node:test";
import { dataProfile } from "../../bench/simulation/data-profile-mode.js";
import { Referee } from "../../bench/simulation/referee.js";
import { smallProblem } from "../support/small-problems.js";

const problem = smallProblem({
  start: { x: 0, y: 0 },
  bounds: { y: [0, 1] },
  maximize: "x + y",
  subjectTo: ["x <= 1"],
});

test("the referee counts distinct points up to the first that is feasible and good enough", () => {
  const solvedAt = (budget) => {
    const referee = new Referee(problem, 2, budget);
    for (const x of [
      [1.1, 1],
      [1, 1.1],
      [1, 1.1],
      [1, 0.999],
      [1, 0.9999],
      [1, 1],
    ])
      referee.evaluate(x);
    return referee.solvedAt;
  };
  assert.deepEqual([solvedAt(4), solvedAt(3)], [4, Infinity]);
});

test("a data profile rises by a share at each cost within the budget", () => {
  assert.deepEqual(dataProfile("a", [8, Infinity, 2, 11], 10).points, [
    [2, 0],
    [2, 0.25],
    [8, 0.25],
    [8, 0.5],
    [10, 0.5],
  ]);
});
