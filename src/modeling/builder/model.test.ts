import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inspect } from "node:util";
import { assertClose } from "../../../test/support/assertions.js";
import { formula, model, parseModel, readModel, solve, solveAsync, sum } from "../../index.js";
import { TamisError } from "../../support/errors.js";
import { toAlgebraicModel } from "./model-source.js";
import { borrowProblem } from "./solve.js";

/** min (x − target)² + y², with x + y ≥ floor. */
function projection() {
  const m = model();
  const [x, y] = m.variables("x", 2);
  const [target, floor] = m.parameters("p", [1, 3]);
  m.minimize(formula`(${x} - ${target})^2 + ${y}^2`);
  const line = m.constraint("line", formula`${floor} <= ${x} + ${y}`);
  return { m, x, y, target, floor, line };
}

const refuses = (action, message) =>
  assert.throws(action, (error) => {
    assert.ok(error instanceof TamisError, error.stack);
    assert.match(error.message, message);
    return true;
  });

test("values and duals are looked up by variable, expression and constraint", () => {
  const { m, x, y, line } = projection();
  const result = solve(m);
  assert.equal(result.status, "optimal");
  assertClose(m.value(result, [x, y, line, formula`${x}^2 * ${y}`, 7]), [2, 1, 3, 4, 7], 1e-5);
  // The optimum is (floor − target)²/2, whose slope in the floor is 2.
  assertClose(m.dual(result, [line, x]), [2, 0], 1e-5);
  assertClose(m.value(JSON.parse(JSON.stringify(result)), x), 2, 1e-5);
  assert.deepEqual(structuredClone(result), result);
});

test("the dual is the slope in the fixed side, or else in the right side", () => {
  const dualOf = (state) => {
    const m = model();
    const [x, zero] = m.variables("x", 2, { lower: [-9, 0], upper: [9, 0] });
    m.minimize(formula`3 * ${x}`);
    const row = m.constraint("row", state(x, zero));
    return m.dual(solve(m), row);
  };
  assertClose(
    dualOf((x) => formula`${x} >= 1`),
    3,
    1e-5,
  );
  assertClose(
    dualOf((x) => formula`1 <= ${x}`),
    3,
    1e-5,
  );
  assertClose(
    dualOf((x) => formula`2 >= ${x} >= 1`),
    3,
    1e-5,
  );
  assertClose(
    dualOf((x, zero) => formula`${zero} + 1 <= ${x}`),
    -3,
    1e-5,
  );
});

test("parameters, bounds and starts change without a new compilation; structure does not", () => {
  const { m, x, y, target, floor } = projection();
  const functionsNow = () => {
    const { problem, finish } = borrowProblem(m);
    finish({});
    return problem.functions;
  };
  const first = solve(m);
  const compiled = functionsNow();
  target.value = 2;
  floor.value = 8;
  assertClose(solve(m).x, [5, 3], 1e-5);
  x.upper = 4;
  y.start = 10;
  const capped = solve(m);
  assertClose([...capped.x, m.dual(capped, x)], [4, 4, -4], 1e-5);
  assert.equal(functionsNow(), compiled);
  assertClose(m.value(first, formula`${x} - ${target}`), 1, 1e-5, "an old result keeps its own parameters");

  const z = m.variable("z");
  const tie = m.constraint("tie", formula`${z} = 2 * ${y}`);
  assertClose(m.value(solve(m), z), 8, 1e-5);
  assert.notEqual(functionsNow(), compiled);
  refuses(() => m.dual(first, tie), /older than the constraint tie/);
});

test("overlapping solves each keep the parameters they began with", async () => {
  const { m, target } = projection();
  solve(m);
  let inner: number[] | undefined;
  const onIteration = () => {
    target.value = -1;
    inner ??= solve(m).x;
  };
  assertClose((await solveAsync(m, { onIteration })).x, [2, 1], 1e-5);
  assertClose(inner, [1, 2], 1e-5);
  await assert.rejects(solveAsync({}), /must be a model/);
});

test("arrays and grids take numbers, lists and functions, and name their entries", () => {
  const m = model("grid");
  m.variables("none", 0);
  const u = m.variables("u", [2, 3], {
    lower: -1,
    upper: [
      [1, 2, 3],
      [4, 5, 6],
    ],
    start: (i, j) => i - j,
  });
  const v = m.variable("v");
  const rows = m.constraints("tie", [2, 1], (i) => formula`${u[i][0]} <= ${v}`);
  m.maximize(formula`${sum(u, (row) => sum(row))} - ${sum(2, (i) => formula`${i} * ${v}^2`)} / 4 + ${sum([])}`);
  assert.deepEqual([u[1][2].name, v.name, rows[1][0].name, u[1][2].start], ["u[1,2]", "v", "tie[1,0]", -1]);
  assert.equal(inspect(u[0][1]), "[the variable u[0,1]]");
  // Past v = 1 only u[1][0] gains from v: the slope 1 − v/2 vanishes at 2.
  assertClose(m.value(solve(m), u).flat(), [1, 2, 3, 2, 5, 6], 1e-5);
});

test("an infeasible model names its constraints", () => {
  const m = model();
  const x = m.variable("x");
  m.constraints("apart", 2, (i) => formula`(${x} - ${3 * i})^2 <= 1`);
  const result = solve(m);
  assert.equal(result.status, "infeasible");
  assert.match(result.culprits[0].name, /^apart\[[01]\]$/);
});

test("misuse is an error that names the cause", () => {
  const { m, x, y, target, line } = projection();
  const other = model();
  const z = other.variable("z");
  for (const misuse of [() => x + 1, () => x <= 1, () => Math.sin(x), () => `${x}`]) {
    refuses(misuse, /cannot use the variable x\[0\]/);
  }
  refuses(() => formula`${x} + ${z}`, /column 8: this is the variable z of another model/);
  refuses(() => sum([x, z]), /Term 1 .* another model/);
  refuses(() => m.minimize(z), /objective is the variable z of another model/);
  refuses(() => m.constraint("c", formula`${z} <= 1`), /another model/);
  refuses(() => m.value(solve(m), z), /another model/);
  refuses(() => m.value(solve(other), x), /result is that of another model/);
  refuses(() => formula`${x} + ${[x][1]}`, /undefined. Is an index out of range/);
  refuses(() => formula`${x} * ${Number.NaN}`, /but is NaN/);
  refuses(() => formula`${x} + ${"y"}`, /but is "y"/);
  refuses(() => formula`${[x, y]} <= 1`, /sum\(\)/);
  refuses(() => formula`x + 1`, /"x" is not known/);
  refuses(() => formula("x + 1"), /template tag/);
  refuses(() => m.minimize(formula`${x} <= 1`), /is a comparison/);
  refuses(() => m.constraint("c", formula`${x} + 1`), /must be a formula with <=/);
  refuses(() => m.constraint("c", formula`2 <= ${x} <= 1`), /bounds of c: lower is 2/);
  refuses(() => m.constraint("line", formula`${x} <= 1`), /already has a constraint named "line"/);
  refuses(() => m.constraint(formula`${x} <= 1`), /first argument must be the constraint's name/);
  refuses(() => m.variable("w", { lowr: 0 }), /Did you mean "lower"/);
  refuses(() => m.variable("w", { lower: target }), /write a constraint/);
  refuses(() => m.variables("w", 2, { start: [0, Number.NaN] }), /w\[1\].start must be a finite number/);
  refuses(() => m.variables("w", 2, { lower: [0] }), /w.lower must be an array of length 2/);
  refuses(() => m.variables("w", 2, { lower: [0, 2], upper: 1 }), /bounds of w\[1\]/);
  refuses(() => m.variables("w", 1.5), /count or \[rows, columns\]/);
  refuses(() => m.variables("w", [1e5, 1e5]), /limit for one array/);
  refuses(() => Object.assign(target, { value: "2" }), /p\[0\].value must be a finite number/);
  refuses(() => m.value(x, line), /must be the result of a solve/);
  refuses(() => solve(model()), /no variables/);
  const { x: point, constraints } = solve(m);
  assertClose([...point, ...constraints], [2, 1, 3], 1e-5, "the model is as it was");
  Object.assign(x, { lower: 1, upper: 0 });
  refuses(() => solve(m), /bounds of x\[0\]/);
});

test("a model from another copy of the library is recognised by its registered symbol", () => {
  const key = Symbol.for("tamis.model");
  const source = projection().m[key]();
  assert.equal(toAlgebraicModel({ [key]: () => source }).constraintName(0), "line");
  refuses(() => toAlgebraicModel({ [key]: () => ({ ...source, format: 2 }) }), /version of Tamis/);
  refuses(() => toAlgebraicModel(undefined), /default export must be a model/);
  const fails = () => {
    throw Object.assign(new Error("No variables."), { name: "TamisError" });
  };
  refuses(() => toAlgebraicModel({ [key]: fails }), /No variables/);
});

test("what the readers return is solved, and shows nothing of its inside", () => {
  const tank = readModel(readFileSync(new URL("../../../examples/tank.SIF", import.meta.url)), {
    fileName: "tank.sif",
  });
  const result = solve(tank);
  assert.equal(result.status, "optimal");
  assert.equal(tank.variableNames().length, result.x.length);
  assert.equal(typeof result.readSeconds, "number");
  assert.deepEqual(Object.keys(tank), ["name", "variableCount", "constraintCount", "variableNames", "constraintNames"]);
  refuses(() => readModel("", { filename: "a.nl" }), /Did you mean "fileName"/);

  const typed = parseModel("\ufeffvar x, y start 1\r\nminimize x + y\r\ndisc: x^2 + y^2 <= 2");
  assert.deepEqual(typed.constraintNames(), ["disc"]);
  assertClose(solve(typed).x, [-1, -1], 1e-5);
});
