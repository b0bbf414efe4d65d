import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { runner } from "../../../test/support/line-search-runs.js";
import { NO_FILTER_SQP_METHODS } from "../no-filter-sqp/family.js";
import { LINE_SEARCH_SQP_METHODS } from "./family.js";

for (const { id } of [...LINE_SEARCH_SQP_METHODS, ...NO_FILTER_SQP_METHODS]) {
  const run = runner(id);

  test(`${id} leaves a maximum of the violation`, () => {
    const centre = { start: { x: 0, y: 0 }, minimize: "(x - 2)**2 + (y - 2)**2", subjectTo: ["x*x + y*y == 2"] };
    assertClose(run(centre).result.x, [1, 1], 1e-5);
  });

  test(`${id} does not mistake an inconsistent linearization for infeasibility`, () => {
    const cusp = { start: { x: 1, y: 0 }, minimize: "(y - 1)**2", subjectTo: ["x*x == 0", "x**3 == 0"] };
    assertClose(run(cusp).result.x, [0, 1], 1e-3);
  });

  test(`${id} calls a minimum of the violation infeasible`, () => {
    const apart = { start: { x: 3, y: 1 }, minimize: "y*y", subjectTo: ["x*x + y*y == -1"] };
    assertClose(run(apart, {}, { status: "infeasible" }).result.violation, 1, 1e-4);
  });

  test(`${id} logs the same columns throughout, and an undefined trial as such`, () => {
    // The first step, from either Hessian, leaves the logarithm's domain.
    const { steps } = run({ start: { x: 3, y: 0 }, minimize: "10*x - 10*log(x)", subjectTo: ["y + log(x)/100 == 0"] });
    assert.equal(steps[0].trials[0].rejection, "undefined");
    for (const { details, before } of steps) assert.deepEqual(Object.keys(details), Object.keys(before.details));
  });
}
