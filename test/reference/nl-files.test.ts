import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readCsv } from "../../bench/csv.js";
import { readNl } from "../../src/formats/nl/read-nl.js";
import { Random } from "../../src/support/random.js";
import { figuresOf } from "../support/model-files.js";
import { sharedPath } from "../support/reference-data.js";
import { aslColumns, disagreements, figuresIn } from "../support/reference-figures.js";

const rows = readCsv(sharedPath("nl", "reference.csv"));
const accepted = rows.filter((row) => row.expect !== "refuse");
const bytesOf = (row) => readFileSync(sharedPath("nl", "files", row.file));

test("every accepted file has the reference figures", () => {
  assert.equal(accepted.length, 110);
  const misses = accepted.flatMap((row) => {
    const model = readNl(bytesOf(row), { fileName: row.file });
    const features = row.features.split(" ");
    assert.equal(model.maximize, features.includes("maximise"), row.file);
    assert.equal(model.integers !== undefined, features.includes("integer"), row.file);
    return disagreements(row.file, figuresOf(model), figuresIn(row, aslColumns));
  });
  assert.deepEqual(misses, []);
});

test("the other files are refused by feature", () => {
  const message = /\.nl, line \d+: .*(complementarity|numberof|logical constraints|SOS|imported function)/;
  for (const row of rows.filter(({ expect }) => expect === "refuse")) {
    assert.throws(() => readNl(bytesOf(row), { fileName: row.file }), { name: "TamisError", message });
  }
});

test("no file that is cut off, at a segment or anywhere else, is read", () => {
  const random = new Random(2);
  for (const row of accepted) {
    const bytes = bytesOf(row);
    const text = bytes.toString("latin1");
    const segments = text[0] === "g" ? [...text.matchAll(/^[COVJGSbrxdk]/gm)].map((match) => match.index) : [];
    const end = text[0] === "g" ? text.trimEnd().lastIndexOf("\n") : bytes.length;
    for (const length of [...segments.slice(-6), ...Array.from({ length: 4 }, () => random.integer(end))]) {
      assert.throws(() => readNl(bytes.subarray(0, length)), { name: "TamisError" }, `${row.file} at ${length}`);
    }
  }
});
