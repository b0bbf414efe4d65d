import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSweep } from "../cli/sweep-flag.js";
import { parseModel } from "../modeling/builder/readers.js";
import { resolveBatchOptions } from "./batch-options.js";
import { keyOf } from "./job.js";
import { planInstances } from "./plan.js";

const plan = (inputs, options?) => planInstances(inputs, resolveBatchOptions(options));

test("a sweep is every combination, on top of the common parameters and the file's own", () => {
  const instances = plan([{ file: "a.SIF", parameters: { C: 9 } }], {
    parameters: { C: 1, D: 5 },
    sweep: { A: [1, 2], B: [3, 4] },
  });
  assert.deepEqual(
    instances.map(({ parameters: { A, B, C, D } }) => `${A}${B}${C}${D}`),
    ["1395", "1495", "2395", "2495"],
  );
});

test("--sweep takes lists and ranges, and gives the decimals that were meant", () => {
  assert.deepEqual(parseSweep(["A=7,1:3", "B=-0.3:0.3:0.1", "C=1e-9:0:-5e-10", "D=0:0"]), {
    A: [7, 1, 2, 3],
    B: [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3],
    C: [1e-9, 5e-10, 0],
    D: [0],
  });
  for (const text of ["A=", "A=1,,2", "A=1:2:0", "A=2:1", "A=1:2:3:4", "A=0:1e12", "A"]) {
    assert.throws(() => parseSweep([text]), { name: "TamisError", message: /^--sweep/ }, text);
  }
});

test("a mistake in the inputs or options is one error, before any work", () => {
  const model = parseModel("var x\nminimize x^2");
  for (const [inputs, options, message] of [
    ["a.nl", {}, /inputs must be an array/],
    [[model], {}, /inputs\[0\] must be a path/],
    [[{ file: "a.SIF", parameter: {} }], {}, /Unknown option "parameter" in inputs\[0\]/],
    [[{ name: "m", model }], { sweep: { A: [1] } }, /are for files/],
    [["a.SIF"], { parameters: { A: "1" } }, /options.parameters.A must be a finite number/],
    [["a.SIF"], { parameters: { A: 1 }, sweep: { A: [1] } }, /both set and swept/],
    [["a.SIF"], { sweep: { A: [] } }, /has no values/],
    [["a.SIF", "b.SIF"], { starts: 1e6 }, /limit of 1,000,000 jobs/],
    [[], { onIteration() {} }, /Unknown option "onIteration"/],
    [[], { methods: ["auto", "newt"] }, /newt/],
    [[], { method: "filter-sqp", methodOptions: { radius: -1 } }, /methodOptions.radius/],
    [[], { workers: 2, queue: "redis://127.0.0.1" }, /not both/],
  ]) {
    assert.throws(() => plan(inputs, options), { name: "TamisError", message });
  }
});

test("a job's key follows what decides the answer, and nothing else", () => {
  const key = (options, changes = {}) => {
    const { jobOptions, hangLimit } = resolveBatchOptions(options);
    const job = { file: "a", model: "m", parameters: { A: 1, B: 2 }, options: jobOptions[0], start: 0, hangLimit };
    return keyOf({ ...job, ...changes });
  };
  assert.equal(key({ tolerance: 1e-6, workers: 3, hangLimit: 1 }, { parameters: { B: 2, A: 1 } }), key({}));
  const different = [
    ...[{}, { seed: 2 }, { timeLimit: 5 }, { iterationLimit: Infinity }, { warmStart: { x: [1] } }].map((o) => key(o)),
    ...[{ file: "b" }, { model: "n" }, { start: 1 }, { parameters: { A: 2, B: 1 } }].map((job) => key({}, job)),
  ];
  assert.equal(new Set(different).size, 9);
});
