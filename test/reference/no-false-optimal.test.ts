import assert from "node:assert/strict";
import { test } from "node:test";
import { selectCases } from "../../bench/cases.js";
import { confirm } from "../../bench/peer.js";
import { runTasks } from "../../bench/pool.js";
import { failureOf, isSolved } from "../../bench/score.js";
import { readModelFile } from "../../src/cli/model-file.js";
import { sharedPath } from "../support/reference-data.js";

test("ipopt-nl --check confirms every optimal on a sample of the sets", async () => {
  const cases = selectCases(["core", "overdetermined", "nl"], { every: 8 });
  const tasks = cases.map((entry) => ({ entry, options: { timeLimit: 2 }, confirm: true }));
  const records = await runTasks(tasks, { workers: 1, patienceSeconds: 60 });
  const faults = records.filter((record) => ["FALSE OPTIMAL", "crash", "hang"].includes(failureOf(record)));
  assert.deepEqual(
    faults.map(({ name, status, objection, message }) => `${name} ${status}: ${objection ?? message}`),
    [],
  );
  // Claiming nothing would pass the check above.
  assert.ok(records.filter((record) => isSolved(record) && record.objection === "").length > 0.7 * records.length);
});

test("the peer objects to a false claim", async () => {
  const path = sharedPath("cutest", "sif", "HS71.SIF");
  // At the start (1, 5, 5, 1) the sum of squares is 52, where 40 is required.
  const claim = { x: [1, 5, 5, 1], objective: 16, constraints: [0, 0] };
  assert.equal(await confirm(path, await readModelFile(path), claim), "the peer finds a violation of 12");
});
