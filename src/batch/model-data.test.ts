import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { CORNER_NL, scratchFiles, TANK } from "../../test/support/command-line.js";
import { everyOperatorModels, figuresOf, randomModel } from "../../test/support/model-files.js";
import { Op } from "../expression/operators.js";
import { readSif } from "../formats/sif/read-sif.js";
import { Random } from "../support/random.js";
import { joinSections, splitSections } from "./model-container.js";
import { packFile, packModel, unpackModel } from "./model-data.js";

const file = scratchFiles();
const copyOf = (model) => unpackModel(packModel(model), "model.mjs", {});

test("a packed model has the same values and derivatives, to the last bit", () => {
  const random = new Random(3);
  const models = [...everyOperatorModels()].map(([, model]) => model);
  for (let k = 0; k < 20; k++) models.push(randomModel(random));
  for (const model of models) assert.deepEqual(figuresOf(copyOf(model)), figuresOf(model));
});

test("it keeps its names, sense, bounds, integers and multipliers", () => {
  const startMultipliers = { constraints: Float64Array.of(1, 2), bounds: Float64Array.of(3, 4) };
  const tank = { ...readSif(readFileSync(TANK)), maximize: true, integers: Int32Array.of(1), startMultipliers };
  const copy = copyOf(tank);
  assert.deepEqual([copy.variableName(1), copy.constraintName(0)], ["height", "volume"]);
  for (const field of "name maximize integers startMultipliers start lower upper constraintLower".split(" ")) {
    assert.deepEqual(copy[field], tank[field], field);
  }
});

test("a file travels with the names beside it, and takes its parameters on arrival", () => {
  file("corner.col", "east\nnorth\n");
  assert.equal(unpackModel(packFile(file("corner.nl", CORNER_NL)), "corner.nl", {}).variableName(1), "north");
  assert.equal(unpackModel(packFile(TANK), "tank.SIF", { VOLUME: 7 }).variableName(0), "radius");
  assert.throws(() => unpackModel(packFile(TANK), "tank.SIF", { SIZE: 7 }), /SIZE/);
});

test("a graph that is not sound is refused", () => {
  const bytes = packModel(randomModel(new Random(1)));
  const changes = {
    cycle: ({ operand }) => new Int32Array(operand.buffer).fill(1000),
    "unknown operator": ({ operator }) => operator.fill(200, -1),
    "wrong arity": ({ operator }) => operator.fill(Op.Select, 0, 1),
    "fractional index": ({ value }) => new Float64Array(value.buffer).fill(0.5),
    "short bounds": (sections) => (sections.lower = sections.lower.subarray(8)),
    "no description": (sections) => (sections.description = undefined),
  };
  for (const [name, change] of Object.entries(changes)) {
    const sections = splitSections(bytes);
    change(sections);
    assert.throws(() => unpackModel(joinSections(sections), "m.mjs", {}), /The stored model is damaged/, name);
  }
  assert.throws(() => unpackModel(bytes.subarray(0, -1), "m.mjs", {}), /cut short/);
  assert.throws(() => unpackModel(Buffer.from('{"format":2,"lengths":{}}\n'), "m.mjs", {}), /one version/);
});
