import assert from "node:assert/strict";
import { test } from "node:test";
import { smallProblem } from "../../../test/support/small-problems.js";
import { Point } from "../../problem/point.js";
import { StepSolver } from "../../subproblems/sqp/step-solver.js";
import { PHASE_ONE_RULES } from "../restoration/phase-one.js";
import { searchWithCorrections } from "./corrected-search.js";

test("no correction is built on an infinite constraint, even if the judge's violation leaves that row out", () => {
  const solvesFrom = (lowest) => {
    const problem = smallProblem({
      start: { x: 1 },
      bounds: { x: [lowest, 2] },
      minimize: "x",
      subjectTo: ["1/x <= 9"],
    });
    const statistics = {};
    const solver = new StepSolver(() => {}, statistics);
    const model = { point: new Point(problem, problem.start), radius: 10 };
    const judge = () => ({ violation: 1, objective: 0, rejection: "filter" });
    searchWithCorrections(solver, model, solver.solve(model), judge, PHASE_ONE_RULES);
    return statistics.qpSolves;
  };
  assert.deepEqual([solvesFrom(0.5), solvesFrom(0)], [2, 1]);
});
