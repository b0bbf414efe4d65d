import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { projectPath, scratchFiles } from "../../test/support/command-line.js";
import { ResultsFile } from "./results-file.js";

const file = scratchFiles();
const VERSION_1 = readFileSync(projectPath("test/fixtures/batch-results-1.jsonl"), "utf8");
const [solvedKey, , failedKey] = VERSION_1.split("\n", 3).map((line) => JSON.parse(line).key);
const failed = (key, message = "é") => ({ batch: 1, key, file: "a.nl", status: "error", cause: "hang", message });

function opened(path, use) {
  const results = new ResultsFile(path);
  try {
    return use(results);
  } finally {
    results.close();
  }
}

test("a file of version 1 opens, also as a Windows editor saves it", () => {
  for (const text of [VERSION_1, `\ufeff${VERSION_1.replaceAll("\n", "\r\n\r\n")}`]) {
    opened(file("old.jsonl", text), (results) => {
      const { status, parameters, start, objective } = results.find(solvedKey);
      assert.deepEqual([status, parameters, start], ["optimal", { VOLUME: 20 }, 0]);
      // With r = h, the area is 3πr² and the volume πr³.
      assert.ok(Math.abs(objective - 3 * Math.PI * (20 / Math.PI) ** (2 / 3)) < 1e-5);
      assert.equal(results.find(failedKey).cause, "input");
      assert.equal(results.find("another"), undefined);
    });
  }
});

test("wherever the last line is cut, the whole records stay and the next follows them", () => {
  const lines = ["a", "b"].map((key) => Buffer.from(`${JSON.stringify(failed(key))}\n`));
  const whole = Buffer.concat(lines);
  for (const length of [1, 5, 30, lines[0].length + 3, whole.length - 4, whole.length - 2, whole.length - 1]) {
    const path = file("cut.jsonl", whole.subarray(0, length));
    opened(path, (results) => results.append(failed("c")));
    const kept = lines.slice(0, Math.floor((length + 1) / lines[0].length));
    assert.equal(readFileSync(path, "utf8"), `${kept.join("")}${JSON.stringify(failed("c"))}\n`);
  }
  opened(file("zeros.jsonl", `${lines[0]}\0\0\0\0`), () => {});
  assert.deepEqual(readFileSync(file("zeros.jsonl")), lines[0]);
});

test("the last record with a key stands, however long, and null reads as NaN", () => {
  const long = { ...failed("a", "null".repeat(600_000)), violation: Number.NaN };
  opened(file("long.jsonl"), (results) => [failed("a"), long, failed("b")].map((record) => results.append(record)));
  opened(file("long.jsonl"), (results) =>
    assert.deepEqual([results.find("a"), results.find("b")], [long, failed("b")]),
  );
});

test("any other file is refused and left as it is", () => {
  for (const [text, message] of [
    ["my notes", /other, line 1: this is not a record/],
    ['{"format":1,"status":"optimal"}', /line 1: this is not a record/],
    [`{"batch":1,"ke\n${VERSION_1}`, /line 1: this is not a record/],
    [`${VERSION_1}{"batch":1,"key":"a"}\n`, /line 5: this is not a record/],
    [`${VERSION_1}{"batch":2}\n`, /line 5: the record has format 2/],
    [VERSION_1.replaceAll("\n", "\r"), /line 1: this is not a record/],
    ["\0\0\0binary", /line 1: this is not a record/],
  ]) {
    assert.throws(() => new ResultsFile(file("other", text)), { name: "TamisError", message });
    assert.equal(readFileSync(file("other"), "utf8"), text);
  }
  assert.throws(() => new ResultsFile(file("no/folder")), /Cannot write .*no such file or folder/);
});
