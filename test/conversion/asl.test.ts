// The AMPL Solver Library (ASL) as an independent reader of what we write. Starts over a thousand processes.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readCsv } from "../../bench/csv.js";
import { readNl } from "../../src/formats/nl/read-nl.js";
import { writeNl } from "../../src/formats/nl/write-nl.js";
import { Random } from "../../src/support/random.js";
import { everyOperatorModels, figuresOf, nlExpression, randomModel } from "../support/model-files.js";
import { operatorCases, operatorPoint } from "../support/nl-operators.js";
import { sharedPath } from "../support/reference-data.js";
import { aslColumns, aslFigures, cutestCases, disagreements, figuresIn } from "../support/reference-figures.js";

test("ASL finds the reference figures in every converted CUTEst file", () => {
  const misses = cutestCases()
    .filter(({ row }) => row.class !== "malformed" && row.name !== "HS67")
    .flatMap(({ row, expected, read }) => disagreements(row.name, aslFigures(writeNl(read()).nl), expected));
  assert.deepEqual(misses, []);
});

test("ASL finds the reference figures in every rewritten .nl file", () => {
  const misses = readCsv(sharedPath("nl", "reference.csv"))
    .filter((row) => row.expect !== "refuse")
    .flatMap((row) => {
      const model = readNl(readFileSync(sharedPath("nl", "files", row.file)));
      return disagreements(row.file, aslFigures(writeNl(model).nl), figuresIn(row, aslColumns));
    });
  assert.deepEqual(misses, []);
});

test("ASL agrees with the hand-worked value of each operator", () => {
  // ASL's reader for second derivatives stops at div, precision, round and trunc.
  const misses = operatorCases
    .filter(([items]) => !/^o5[5-8] /.test(items))
    .flatMap(([items, objective]) =>
      disagreements(items, aslFigures(nlExpression(items, operatorPoint)), { objective }, 1e-14),
    );
  assert.deepEqual(misses, []);
});

test("ASL reads what we write for every operator", () => {
  const misses = [...everyOperatorModels()].flatMap(([name, model]) =>
    disagreements(name, aslFigures(writeNl(model).nl), figuresOf(model), 1e-9),
  );
  assert.deepEqual(misses, []);
});

test("ASL reads what we write for random shared graphs, to first order", () => {
  const random = new Random(3);
  const models = Array.from({ length: 90 }, (_, k) => randomModel(random, k < 60 ? 60 : 300));
  const files = models.map((model) => writeNl(model).nl);
  assert.ok(files.filter((nl) => readNl(nl).header.definedVariables > 0).length >= 15);
  const misses = models.flatMap((model, k) => {
    // ASL gets some Hessians of such graphs wrong (docs/formats.md), so our own reader checks those.
    const figures = figuresOf(model);
    const { hessianNorm: _objective, constraintHessianNorm: _constraints, ...firstOrder } = figures;
    return [
      ...disagreements(`graph ${k}`, aslFigures(files[k]), firstOrder, 1e-9),
      ...disagreements(`graph ${k} read back`, figuresOf(readNl(files[k])), figures, 1e-9),
    ];
  });
  assert.deepEqual(misses, []);
});
