import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { writeNl } from "../../formats/nl/write-nl.js";
import { formula, model, solve, sum } from "../../index.js";
import { Random } from "../../support/random.js";
import { toAlgebraicModel } from "./model-source.js";

test("the dual of a cone's axis is the objective's slope in it, when maximizing too", () => {
  const m = model();
  const [x, y] = m.variables("x", 2);
  const radius = m.parameter("radius", 1);
  m.maximize(formula`3 * ${x} + 4 * ${y}`);
  const disc = m.cone("disc", [x, y], radius);
  assertClose(m.dual(solve(m), disc), [3, 4, -5], 1e-6);
  radius.value = 2;
  assertClose(m.value(solve(m), disc), [1.2, 1.6, 2], 1e-6);
  assert.throws(() => writeNl(toAlgebraicModel(m)), /has a cone/);
});

test("a general objective is minimized on the face and at the apex", () => {
  for (const [pull, expected] of [
    [1, [0.6, 0.8, 1].map((share) => share * Math.log(5))],
    [0.1, [0, 0, 0]],
  ]) {
    const m = model();
    const [x, y, t] = m.variables("x", 3);
    m.minimize(formula`exp(${t}) - ${pull} * (3 * ${x} + 4 * ${y})`);
    m.cone("cone", [x, y], t);
    const result = solve(m);
    assert.equal(result.status, "optimal");
    assertClose(result.x, expected, 1e-6);
  }
});

test("many cones at their apexes give one answer, kept or lifted", () => {
  const random = new Random(1);
  const m = model();
  const [x, jumps] = [m.variables("x", 30), m.variables("jump", 28)];
  const misfit = sum(x, (value, i) => formula`(${value} - ${Math.floor(i / 10) + 0.3 * random.normal()})^2`);
  m.minimize(formula`${sum(jumps)} + ${misfit}`);
  for (const [i, jump] of jumps.entries()) {
    m.cone(`cone ${i}`, [formula`${x[i]} - ${x[i + 1]}`, formula`${x[i + 1]} - ${x[i + 2]}`], jump);
  }
  const [kept, lifted] = ["conic-active-set", "interior-point"].map((method) => solve(m, { method }));
  assert.deepEqual([kept.status, lifted.status], ["optimal", "optimal"]);
  assertClose(kept.objective, lifted.objective, 1e-6);
});

test("a cone that contradicts a bound is named", () => {
  const m = model();
  m.cone("reach", [1], m.variable("t", { upper: 0.5 }));
  const { status, message } = solve(m);
  assert.equal(status, "infeasible");
  assert.match(message, /reach\[0\]/);
});

test("a bad cone is refused, and leaves the model as it was", () => {
  const m = model();
  const x = m.variable("x");
  assert.throws(() => m.cone("c", x, 1), /entries of the cone c must be an array/);
  assert.throws(() => m.cone("c", [x, "y"], 1), /Entry 1 of the cone c must be a number or an expression/);
  assert.throws(() => m.cone("c", [x], Infinity), /The axis of the cone c must be finite/);
  assert.throws(() => m.cone("c", [x], model().variable("t")), /of another model/);
  assert.deepEqual(
    m.cone("c", [x], 1).map(({ index }) => index),
    [0, 1],
  );
});
