import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { summarizePaper } from "../../bench/paper-mode.js";
import { keyOf } from "../../bench/papers.js";
import { objectionTo } from "../../bench/peer.js";
import { runTasks } from "../../bench/pool.js";
import { loadRecords, saveRecords } from "../../bench/record.js";
import { runCase } from "../../bench/run-case.js";
import { compareObjective, failureOf, isSolved, shiftedMean } from "../../bench/score.js";
import { reevaluate } from "../../bench/solve-case.js";
import { compareRuns, summarize } from "../../bench/summary.js";
import { readNl } from "../../src/formats/nl/read-nl.js";
import { performanceProfile } from "../../src/report/performance-profile.js";
import { assertClose } from "../support/assertions.js";
import { CORNER_NL, scratchFiles } from "../support/command-line.js";

const file = scratchFiles();
const record = (name, evaluations, changes = {}) => ({
  format: 1,
  name,
  status: "optimal",
  message: "",
  objective: 1,
  violation: 0,
  evaluations: { objective: evaluations },
  reference: { solved: true, objective: 1, evaluations: 20 },
  ...changes,
});

test("the mean is geometric with a shift of 10", () => {
  assertClose(shiftedMean([0, 30]), Math.sqrt(10 * 40) - 10, 1e-12);
});

test("an optimal that is not confirmed is a failure, also after saving", () => {
  const doubtful = [{ violation: 2e-6 }, { violation: Number.NaN }, { objection: "differs" }].map((changes) =>
    record("a", 1, changes),
  );
  saveRecords(file("run.jsonl"), doubtful);
  for (const each of [...doubtful, ...loadRecords(file("run.jsonl"))]) assert.equal(failureOf(each), "FALSE OPTIMAL");
  assert.equal(isSolved(record("a", 1, { status: "infeasible", expected: ["infeasible"] })), false);
});

test("worse means by a relative 1e-4, in the problem's own sense", () => {
  const verdicts = [{ objective: 1000.09 }, { objective: 1000.11 }, { objective: 1000.11, maximize: true }];
  assert.deepEqual(
    verdicts.map((each) => compareObjective(each, 1000)),
    ["same", "worse", "better"],
  );
});

test("a summary counts refusals apart and takes means where both solve", () => {
  const run = [
    record("a", 0),
    record("b", 30),
    record("c", 99, { status: "stalled" }),
    record("d", 0, { status: "refused" }),
  ];
  const text = summarize(run).join("\n");
  assert.match(text, /Solved 2 of 3; Ipopt 3; 1 more refused/);
  assert.match(text, /10\.00 against Ipopt's 20\.00 = 0\.500× on 2/);
  assert.match(text, /ours\/Ipopt's: b 30\/20\n.*stalled 1: c/s);
  assert.match(
    compareRuns(run, [record("a", 1, { status: "hang" }), record("c", 1)])[0],
    /gained 1 \[a\], lost 1 \[c\]/,
  );
});

test("the re-evaluation sees both bounds and constraints", () => {
  assert.deepEqual(reevaluate(readNl(CORNER_NL), [3, -1]), { objective: 1, violation: 2 });
  assert.deepEqual(reevaluate(readNl(CORNER_NL), [1, -2]), { objective: 4, violation: 2 });
  assert.match(objectionTo(1, { objective: 1.1, violation: 0 }), /objective of 1.1/);
  assert.match(objectionTo(1, { objective: 1, violation: null }), /violation/);
});

test("a case is solved, or its bad input recorded", async () => {
  assert.ok(isSolved(await runCase({ entry: { name: "a", path: file("a.nl", CORNER_NL) }, options: {} })));
  assert.equal((await runCase({ entry: { name: "b", path: file("b.nl", "g") }, options: {} })).status, "bad-input");
});

test("a worker is kept between tasks, and replaced after a crash or a hang", async () => {
  const source = `process.on("message", ({ entry: { name } }) => {
      if (name === "crash") process.exit(3);
      while (name === "hang");
      process.send({ status: "optimal", message: process.pid });
    });
    process.send("ready");`;
  const tasks = ["a", "b", "crash", "hang", "c"].map((name) => ({ entry: { name } }));
  const script = pathToFileURL(file("worker.mjs", source));
  const records = await runTasks(tasks, { workers: 1, patienceSeconds: 1, script });
  assert.deepEqual(
    records.map(({ status }) => status),
    ["optimal", "optimal", "crash", "hang", "optimal"],
  );
  assert.equal(records[0].message, records[1].message);
});

test("a profile steps up at each ratio to the best, and never for a failure", () => {
  const [first, second] = performanceProfile([
    { name: "a", costs: [1, 8] },
    { name: "b", costs: [Infinity, 2] },
  ]);
  assert.equal(first.points.join(" "), "1,0.5 4,0.5 4,1 10,1");
  assert.equal(second.points.join(" "), "1,0.5 10,0.5");
});

test("a paper's means cover the rows of the same size that both solve", () => {
  const rerun = (row, changes) => ({ row, label: "p", record: record("p", 0, { n: 2, iterations: 10, ...changes }) });
  const reruns = [
    rerun({ n: "2", iterations: "7", other_iterations: "20" }),
    rerun({ n: "9", iterations: "7", other_iterations: "99" }),
    rerun({ n: "2", iterations: "7", other_iterations: "" }),
    rerun({ n: "2", iterations: "7", other_iterations: "5" }, { status: "stalled" }),
  ];
  const [solved, mean] = summarizePaper(reruns, { iterations: (each) => each.iterations }, "other");
  assert.match(solved, /Solved 2 of the 3 .* 1 of the 1/);
  assert.match(mean, /0\.500× on 1/);
  assert.deepEqual(["hs001", "dqdrtic (cute)", "extended beale"].map(keyOf), ["HS1", "DQDRTIC", "EXTENDEDBEALE"]);
});
