import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { projectPath, scratchFiles } from "../../test/support/command-line.js";
import { maximize, minimize, TamisError } from "../index.js";
import { fileJournal } from "./journal-file.js";

const file = scratchFiles();
const OPTIONS = { derivatives: "none", lower: 0, constraints: [{ upper: 2 }] };

/** The first two samples fail, one in each way. A TamisError stands in for the death of the process. */
function run(path, { life = Infinity, start = [1, 1], ...options } = {}) {
  const calls = [];
  const simulation = ([x, y]) => {
    if (calls.length === life) throw new TamisError("killed");
    calls.push(`${x},${y}`);
    if (x === 2) throw new Error("no mesh");
    return { objective: y === 2 ? Number.NaN : (x - 2) ** 2 + (y - 1) ** 2, constraints: [x + y] };
  };
  try {
    return { calls, result: minimize(simulation, start, { ...OPTIONS, journal: fileJournal(path), ...options }) };
  } catch (error) {
    if (error.message !== "killed") throw error;
    return { calls };
  }
}

const whole = run(file("whole.jsonl"));
const text = readFileSync(file("whole.jsonl"), "utf8");

test("a run killed half-way and resumed ends at the same point with the same total", () => {
  const life = whole.calls.length >> 1;
  const [first, second] = [run(file("half.jsonl"), { life }), run(file("half.jsonl"))];
  assert.equal(whole.result.status, "optimal");
  assert.deepEqual([...first.calls, ...second.calls], whole.calls);
  assert.deepEqual([second.result.x, second.result.evaluations], [whole.result.x, whole.result.evaluations]);
  assert.deepEqual(
    [second.result.statistics.replayedEvaluations, second.result.statistics.failedEvaluations],
    [life, 2],
  );
});

test("a journal cut off anywhere loses only the line that was cut", () => {
  const ends = [...text.matchAll(/\n/g)].map(({ index }) => index);
  for (const [length, kept] of [
    [0, 0],
    [9, 0],
    [ends[0], 0],
    [ends[5] + 1, 5],
    [ends[5] + 9, 5],
    [ends[6] - 1, 5],
    [ends[6], 6],
  ]) {
    const path = file("cut.jsonl", text.slice(0, length));
    assert.deepEqual(run(path).calls, whole.calls.slice(kept));
    assert.equal(readFileSync(path, "utf8"), text);
  }
});

test("a larger budget goes on from where the smaller one ended", () => {
  const [first, second] = [run(file("budget.jsonl"), { evaluationLimit: 6 }), run(file("budget.jsonl"))];
  assert.deepEqual([first.calls.length, [...first.calls, ...second.calls]], [6, whole.calls]);
});

test("another problem's journal, and any other file, is refused and left alone", () => {
  const path = file("other.jsonl", text);
  const journal = fileJournal(path);
  assert.throws(() => run(path, { start: [1, 3] }), /another problem. What differs: start/);
  assert.throws(() => run(path, { upper: 9 }), /differs: bounds/);
  assert.throws(() => run(path, { constraints: [{ upper: 3 }] }), /differs: constraints/);
  assert.throws(() => minimize(() => 0, [1, 1], { ...OPTIONS, journal }), /differs: source/);
  assert.throws(() => maximize(() => 0, [1, 1], { ...OPTIONS, journal }), /differs: goal/);
  for (const [contents, message] of [
    ["my notes", /:1: this is not a journal/],
    [text.replace('"version":1', '"version":2'), /has version 2/],
    [text.replace('"values":[[1]', '"values":[["1"]'), /:2: this line of the journal is damaged/],
  ]) {
    assert.throws(() => run(file("other.jsonl", contents)), message);
    assert.equal(readFileSync(path, "utf8"), contents);
  }
  assert.throws(() => run(file("missing/runs.jsonl")), /Cannot write .*no such file or folder/);
});

test("a journal of version 1 still opens", () => {
  const path = file("old.jsonl", readFileSync(projectPath("test/fixtures/journal-version-1.jsonl")));
  const { calls, result } = run(path, {
    journal: fileJournal(path, { acceptChangedSource: true }),
    evaluationLimit: 5,
  });
  assert.deepEqual([calls, result.statistics.replayedEvaluations, result.statistics.failedEvaluations], [[], 5, 2]);
  assert.deepEqual([result.x, result.objective], [[1, 1], 1]);
});
