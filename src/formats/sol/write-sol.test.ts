import assert from "node:assert/strict";
import { test } from "node:test";
import { boundSuffixes } from "./bound-suffixes.js";
import { writeSol } from "./write-sol.js";

const solution = { message: "one\n\ntwo", code: 200, x: [0.1, 1e-300], duals: [-2] };
const written = (header) => writeSol(header, solution).split("\n").join("|");

test("duals come before primals, and an empty line of the message becomes a space", () => {
  assert.equal(written({ options: [1, 1, 0] }), "one| |two||Options|3|1|1|0|1|1|2|2|-2|0.1|1e-300|objno 0 200|");
});

test("vbtol adds 2 to the count and follows the sizes", () => {
  assert.match(written({ options: [1, 3], boundTolerance: 1e-9 }), /\|Options\|4\|1\|3\|1\|1\|2\|2\|1e-9\|-2\|/);
});

test("without options the whole item is left out", () => {
  assert.equal(written({ options: [] }), "one| |two||-2|0.1|1e-300|objno 0 200|");
});

test("a multiplier goes to the bound that its sign and the sense point to", () => {
  const bounds = { lower: Float64Array.of(0, 0, -Infinity), upper: Float64Array.of(1, 1, Infinity) };
  const sides = (maximize) =>
    boundSuffixes({ ...bounds, maximize }, [3, -5, 0]).map(({ entries }) => entries.join(" "));
  assert.deepEqual(sides(false), ["0,0 1,-5", "0,3 1,0"]);
  assert.deepEqual(sides(true), ["0,3 1,0", "0,0 1,-5"]);
});
