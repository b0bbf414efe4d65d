import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertClose } from "../../test/support/assertions.js";
import { figuresOf, sampleNl } from "../../test/support/model-files.js";
import { readModel } from "./read-model.js";

const tank = readFileSync(new URL("../../examples/tank.SIF", import.meta.url));

test("the extension chooses the reader, in either case", () => {
  for (const fileName of ["tank.SIF", "tank.sif"]) assert.equal(readModel(tank, { fileName }).name, "TANK");
  for (const fileName of ["a/b.nl", "a\\b.NL"]) assert.equal(readModel(sampleNl, { fileName }).name, "b");
  assert.throws(() => readModel(tank, { fileName: "tank.mps" }), /tank.mps: .* must end in .nl or .SIF/);
  assert.throws(() => readModel(sampleNl, { fileName: "b.nl", parameters: { N: 1 } }), /no parameter "N"/);
});

test("the example is the tank that its comment describes", () => {
  const model = readModel(tank, { fileName: "tank.SIF", parameters: { VOLUME: 20 } });
  const figures = figuresOf({ ...model, start: Float64Array.of(2, 3) });
  assertClose(figures.objective, 16 * Math.PI);
  assertClose(figures.violationNorm, Math.hypot(12 * Math.PI - 20, 1));
});
