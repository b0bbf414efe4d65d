import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { rejections, startOf } from "../../../test/support/line-search-runs.js";
import { decreasesEnough } from "./armijo.js";
import { backtracking, searchPoints, shrinkingLengths, withCorrection } from "./point-search.js";

const start = startOf({ start: { x: 4 }, minimize: "sqrt(x)" });
const down = Float64Array.of(-8);

test("lengths end at the shortest, or where the point would not move", () => {
  assert.deepEqual([...shrinkingLengths(start, down, 0.5, 0.2)], [1, 0.5, 0.25]);
  assert.equal([...shrinkingLengths(start, down, 0.5)].at(-1), 2 ** -52); // 8·2⁻⁵³ is the rounding of 4.
  assert.deepEqual([...shrinkingLengths(start, Float64Array.of(Number.NaN), 0.5)], []);
});

test("an undefined value or gradient is a rejection, whatever the rule says", () => {
  const search = searchPoints(backtracking(start, down, 0.5), () => ({ violation: 0 }));
  assert.deepEqual(rejections(search), ["undefined", "undefined", undefined]); // x = −4, 0 and 2.
  assertClose(search.trials[2].objective, Math.SQRT2);
});

test("the objective is not evaluated for a trial that its violation rules out", () => {
  const probes = [...backtracking(start, Float64Array.of(1), 0.5, 0.5)];
  assert.equal(searchPoints(probes, () => ({ violation: 1, rejection: "funnel" })).accepted, undefined);
  assert.deepEqual(
    probes.map(({ point }) => point.knownObjective),
    [undefined, undefined],
  );
});

test("only the first probe is corrected", () => {
  const probes = withCorrection(backtracking(start, Float64Array.of(4), 0.5, 0.25), (point) =>
    point.moved(down, 1 / 8),
  );
  assert.deepEqual(
    [...probes].map(({ point, length }) => [point.x[0], length]),
    [
      [8, 1],
      [7, 1],
      [6, 0.5],
      [5, 0.25],
    ],
  );
});

test("Armijo's test forgives rounding alone", () => {
  assert.deepEqual(
    [1 + 2e-16, 1 + 1e-13, Number.NaN].map((after) => decreasesEnough(1, after, 0)),
    [true, false, false],
  );
});
