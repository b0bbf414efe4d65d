import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { projectPath, scratchFiles, tamis } from "../../../test/support/command-line.js";
import { readValues, runProgram } from "../external-program.js";

const file = scratchFiles();
/** awk starts far faster than Node. */
const POSIX = { skip: process.platform === "win32" };
const AWK = ["awk", '{ print "solving; 50%"; printf "%.17g %.17g\\n", ($1 - 2)^2 + ($2 - 1)^2, $1 + $2 }'];
const once = (command, timeout = 60) =>
  runProgram({ command, constraints: 0, timeout, signal: new AbortController().signal }, [1.5, -2]);

test("the values are the numbers on the last line", () => {
  assert.deepEqual(readValues("step 1\r\n 1.5D2, -.5\tNaN \r\n\r\n", 2), {
    objective: 150,
    constraints: [-0.5, Number.NaN],
  });
  for (const output of ["", "1 2", "0x10", "1\ndone"])
    assert.throws(() => readValues(output, 0), /must be the objective/);
});

test("a program is optimized, and a second run of the command repeats nothing", POSIX, async () => {
  const flags = ["--start", "0,0", "--lower", "-inf,-5", "--constraint", "-1<=sum<=2", "--concurrency", "2", "--json"];
  const command = (...program) => tamis("optimize", ...flags, "--journal", file("runs.jsonl"), "--", ...program);
  const [first, second] = [await command(...AWK), await command(...AWK)];
  const [result, again] = [JSON.parse(first.out), JSON.parse(second.out)];
  assert.deepEqual([first.code, first.error, result.status], [0, "", "optimal"]);
  assertClose(result.x, [1.5, 0.5], 1e-4);
  assert.deepEqual([again.x, again.statistics.replayedEvaluations], [result.x, result.evaluations.objective]);
  assert.match((await command("awk", "{ print 1, 1 }")).error, /journal is of another problem/);
});

test("no shell reads the arguments, and a failure says why", POSIX, async () => {
  await assert.rejects(once(["echo", "$((1 + 2))"]), /but is "\$\(\(1 \+ 2\)\)"/);
  await assert.rejects(once(["sh", "-c", "cat >&2; exit 3"]), /exit code 3: 1.5 -2$/);
  const { code, out, error } = await tamis("optimize", "--start", "1", "--evaluation-limit", "2", "--", "false");
  assert.equal(code, 1);
  assert.match(out + error, /evaluation-limit.*Failed at 1: it ended with exit code 1/s);
});

test("a run that takes too long is killed with what it has started", POSIX, async () => {
  const marker = file("marker", "");
  await assert.rejects(once(["sh", "-c", '(sleep 0.2; echo late >"$0") & sleep 60', marker], 0.02), /more than 0.02 s/);
  await once(["sh", "-c", "sleep 0.3; echo 0"]);
  assert.equal(readFileSync(marker, "utf8"), "");
});

test("bad input exits with 2", async () => {
  for (const [args, message] of [
    [["--start", "1,a"], /--start must hold numbers, but holds "a"/],
    [["--start", "1", "--constraint", "g<1"], /--constraint must be like/],
    [["--start", "1", "--timeout", "0"], /--timeout must be a number above 0/],
    [["--start", "1", "--lower", "1,2"], /lower must have length 1/],
    [["--start", "1"], /Cannot start .*no such program/],
  ]) {
    const { code, error } = await tamis("optimize", ...args, "--", file("absent"));
    assert.equal(code, 2);
    assert.match(error, message);
  }
});

test("the example's ball falls short of where it would land in a vacuum", async () => {
  const command = [process.execPath, projectPath("examples/throw-simulator.mjs")];
  const { objective, constraints } = await runProgram(
    { command, constraints: 1, timeout: 60, signal: new AbortController().signal },
    [45, 0],
  );
  const vacuum = 35 ** 2 / 9.81;
  assert.ok(objective > vacuum / 2 && objective < vacuum && constraints[0] > vacuum / 8 && constraints[0] < vacuum / 4);
});
