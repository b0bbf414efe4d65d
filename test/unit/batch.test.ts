// Threads load plain JavaScript, so these tests run the build.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ThreadPool } from "../../dist/batch/thread-pool.js";
import { runTamis } from "../../dist/cli/program.js";
import { formula, model, parseModel, solve } from "../../dist/index.js";
import { solveBatch } from "../../dist/node.js";
import { answers, parseLines } from "../support/batches.js";
import { CORNER_NL, capture, projectPath, scratchFiles, TANK } from "../support/command-line.js";

const file = scratchFiles();
const tamis = (...args) => capture((terminal) => runTamis(args, terminal));

test("any number of threads gives the answers of a multistart in one solve", async () => {
  const waves = parseModel("var -5 <= x <= 5\nmaximize sin(3*x) - x^2/10");
  const inputs = [{ name: "waves", model: waves }, TANK];
  const options = { starts: 8, seed: 5, method: "filter-sqp" };
  const [one, two] = await Promise.all([1, 2].map((workers) => solveBatch(inputs, { ...options, workers })));
  assert.deepEqual(answers(one), answers(two));
  assert.deepEqual(
    two.slice(0, 8).map(({ file, start, objective, maximize }) => [file, start, objective, maximize]),
    solve(waves, options).attempts.map(({ objective }, start) => ["waves", start, objective, true]),
  );
});

test("a model in memory is taken as it is when it is yielded, and an abort keeps what is done", async () => {
  const m = model();
  const target = m.parameter("target", 0);
  m.minimize(formula`(${m.variable("x")} - ${target})^2`);
  function* inputs() {
    for (target.value = 1; target.value <= 50; target.value++) yield { name: "nearest", model: m };
  }
  const controller = new AbortController();
  const onRecord = (_, { done, total }) => done === 3 && total === 50 && controller.abort();
  const records = await solveBatch(inputs(), { workers: 1, signal: controller.signal, onRecord });
  assert.deepEqual(
    records.map(({ x }) => Math.round(x[0])),
    [1, 2, 3],
  );
});

test("a thread that dies or hangs costs only its own job, and a slow one is left alone", async (context) => {
  const script = `export default ({ job: { file }, pulse }) => {
    const beat = () => Atomics.add(pulse, 0, 1);
    const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    beat();
    if (file === "exits") process.exit(3);
    if (file === "hangs") sleep(Infinity);
    if (file === "slow") for (let k = 0; k < 200; k++) beat(sleep(10));
    return '{"status":"optimal"}';
  }`;
  const pool = new ThreadPool(2, pathToFileURL(file("thread.mjs", script)));
  context.after(() => pool.close());
  const names = ["slow", "exits", "hangs", "quick"];
  const outcomes = await Promise.all(names.map((name) => pool.solve({ file: name, hangLimit: 1 }, new Uint8Array())));
  assert.deepEqual(
    outcomes.map(({ status, cause }) => cause ?? status),
    ["optimal", "crash", "hang", "optimal"],
  );
});

test("a module that dies or hangs costs only its own job", async () => {
  const source = `export default async ({ n }) => {
    if (n === 1) process.kill(process.pid, "SIGKILL");
    await new Promise(() => {});
  }`;
  const inputs = [1, 2].map((n) => ({ file: file("faulty.mjs", source), parameters: { n } }));
  const records = await solveBatch([...inputs, TANK], { workers: 1, hangLimit: 2 });
  assert.deepEqual(
    records.map(({ status, cause }) => cause ?? status),
    ["crash", "hang", "optimal"],
  );
});

test("a rerun solves only what is missing, cut off or changed", async () => {
  const [out, corner] = [file("out.jsonl"), file("corner.nl", CORNER_NL)];
  const args = ["batch", corner, TANK, file("absent.nl"), "--workers", "1", "--out", out];
  const first = await tamis(...args, "--json");
  assert.equal(first.code, 2);
  assert.match(first.error, /^tamis: Cannot read .*absent.nl: no such file/);
  assert.equal(readFileSync(out, "utf8"), first.out);
  assert.equal(
    parseLines(first.out)
      .find((record) => record.file === corner)
      .objective.toFixed(5),
    "8.00000",
  );

  appendFileSync(out, '{"batch":1,"key":"');
  file("corner.nl", CORNER_NL.replace("n-3", "n-4"));
  const second = await tamis(...args);
  assert.match(second.out, /corner.nl .* optimal +13 .*Solved 2 of 3 jobs, with 1 already in/s);
  assert.equal(parseLines(readFileSync(out, "utf8")).length, 4);
});

test("a results file of version 1 spares its jobs", async (context) => {
  const out = file("old.jsonl", readFileSync(projectPath("test/fixtures/batch-results-1.jsonl")));
  const before = readFileSync(out, "utf8");
  const usualFolder = process.cwd();
  context.after(() => process.chdir(usualFolder));
  process.chdir(projectPath("test/fixtures"));
  const records = await solveBatch(["batch-results-1.SIF"], { sweep: { VOLUME: [20] }, starts: 2, out });
  assert.deepEqual(
    records,
    parseLines(before).filter(({ status }) => status === "optimal"),
  );
  assert.equal(readFileSync(out, "utf8"), before);
});

test("the report has each method's iterations, the names and the profiles", async () => {
  const flags = `--sweep VOLUME=10,20 --methods filter-sqp,interior-point --workers 1 --report`.split(" ");
  assert.equal((await tamis("batch", TANK, ...flags, file("report.html"))).code, 0);
  const page = readFileSync(file("report.html"), "utf8");
  for (const part of ["(VOLUME=20)", '"frames":[{"iteration":0', '"landscape":{', '"profiles":[{']) {
    assert.ok(page.includes(part), part);
  }
});

test("a mistyped command does not show a password", async () => {
  const url = "redis://:sesame@127.0.0.1:1";
  for (const args of [`batch a.nl --queu=${url}`, `batch ${url}`, `worker ${url}`, `batch a.nl --workers ${url}`]) {
    const { code, out, error } = await tamis(...args.split(" "));
    assert.equal(code, 2);
    assert.doesNotMatch(out + error, /sesame/);
  }
});
