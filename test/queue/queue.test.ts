// Real processes against a real Redis. Each test has a server of its own, and the tests run side by side, since they
// mostly wait for locks to lapse.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Queue } from "bullmq";
import { solveBatch } from "../../dist/node.js";
import { answers, CHAIN_MODULE, parseLines, runTamis, startTamis, WAVES_MODULE, waitFor } from "../support/batches.js";
import { scratchFiles, TANK } from "../support/command-line.js";
import { requireRedis, startRedis } from "../support/redis-server.js";

requireRedis();
const file = scratchFiles();

const THOUSAND_JOBS = [file("waves.mjs", WAVES_MODULE), "--sweep", "shift=0,1", "--starts", "500", "--seed", "7"];
const localRun = runTamis(["batch", ...THOUSAND_JOBS, "--workers", "2", "--json"]);

const CHAIN = file("chain.mjs", CHAIN_MODULE);
const longJob = (seconds) => [
  CHAIN,
  ...`--time-limit ${seconds} --iteration-limit Infinity --method interior-point`.split(" "),
];

/** A Redis, and ways to start processes on it that end with the test. */
async function cluster(context, options?) {
  const redis = await startRedis(options);
  const runs = [];
  context.after(async () => {
    for (const { child } of runs) child.kill("SIGKILL");
    await redis.remove();
  });
  const start = (args, environment?) => runs[runs.push(startTamis(args, environment)) - 1];
  const activeJobs = () => redis.client.lrange("tamis:jobs:active", 0, -1);
  return {
    redis,
    start,
    activeJobs,
    batch: (args) => start(["batch", ...args, "--queue", redis.url, "--json"]),
    async worker(lockTime = 2) {
      const run = start(["worker", "--queue", redis.url, "--workers", "1", "--lock-time", String(lockTime)]);
      await waitFor("a worker", () => run.error.includes("Serving"));
      return run;
    },
    untilActive: () => waitFor("an active job", async () => (await activeJobs()).length > 0),
  };
}

const lineCount = ({ out }) => out.split("\n").length - 1;

async function assertEqualToLocal(batch, out) {
  assert.equal(await batch.ended, 0, batch.error);
  const expected = answers(parseLines((await localRun).out));
  assert.equal(new Set(expected.map(({ key }) => key)).size, 1000);
  assert.deepEqual(answers(parseLines(batch.out)), expected);
  assert.deepEqual(answers(parseLines(readFileSync(out, "utf8"))), expected);
}

describe("the queue", { concurrency: 4, timeout: 600_000 }, () => {
  test("a batch gives up on a Redis that stops answering", async (context) => {
    const { redis, batch } = await cluster(context);
    const run = batch([TANK]);
    await waitFor("the notice", () => run.error.includes(`Start one with: tamis worker --queue ${redis.url}`));
    redis.signal("SIGSTOP");
    assert.equal(await run.ended, 2);
    assert.match(run.error, /tamis: The queue at redis:\S+ failed: no answer for 30 s/);
  });

  test("1,000 jobs survive a worker that is killed with a job in hand", async (context) => {
    const { batch, worker, activeJobs } = await cluster(context);
    const doomed = await worker();
    const run = batch([...THOUSAND_JOBS, "--out", file("killed.jsonl")]);
    await waitFor("200 results", () => lineCount(run) >= 200);
    doomed.child.kill("SIGKILL");
    await doomed.ended;
    assert.equal((await activeJobs()).length, 1);
    await Promise.all([worker(), worker()]);
    await assertEqualToLocal(run, file("killed.jsonl"));
  });

  for (const [event, upset] of [
    ["killed and restarted", (redis) => redis.kill().then(() => setTimeout(1500).then(redis.start))],
    ["emptied", (redis) => redis.client.flushall()],
  ]) {
    test(`1,000 jobs survive a Redis that is ${event}`, async (context) => {
      const { redis, batch, worker } = await cluster(context);
      await Promise.all([worker(), worker()]);
      const run = batch([...THOUSAND_JOBS, "--out", file(`${event}.jsonl`)]);
      await waitFor("200 results", () => lineCount(run) >= 200);
      assert.ok((await redis.client.llen("tamis:jobs:wait")) > 0);
      await upset(redis);
      await assertEqualToLocal(run, file(`${event}.jsonl`));
    });
  }

  test("a job that kills every worker costs only its own result", async (context) => {
    const { redis, batch, worker, activeJobs } = await cluster(context);
    const run = batch(longJob(600));
    for (let deaths = 0; deaths < 4; deaths++) {
      const doomed = await worker(1);
      await waitFor("the job to be taken", async () => {
        const [id] = await activeJobs();
        return id && Number(await redis.client.hget(`tamis:jobs:${id}`, "ats")) > deaths;
      });
      doomed.child.kill("SIGKILL");
    }
    await worker(1);
    assert.equal(await run.ended, 1);
    assert.match(run.out, /^\{.*"status":"error","cause":"crash".*each worker that took the job died\."\}\n$/);
    assert.equal(await batch([TANK]).ended, 0);
  });

  test("a solve that outlasts its lock several times over runs once, and SIGTERM lets it finish", async (context) => {
    const { batch, worker, untilActive, activeJobs, redis } = await cluster(context);
    const busy = await worker();
    const run = batch(longJob(8));
    await untilActive();
    await worker();
    await setTimeout(3000);
    assert.equal(await redis.client.hget(`tamis:jobs:${(await activeJobs())[0]}`, "ats"), "1");
    busy.child.kill("SIGTERM");
    assert.equal(await busy.ended, 0);
    await run.ended;
    assert.deepEqual(
      parseLines(run.out).map(({ status }) => status),
      ["time-limit"],
    );
  });

  test("a model is stored once, needs no shared disk, and an answer given twice is reported once", async (context) => {
    const { redis, batch, worker } = await cluster(context);
    const path = file("own.SIF", readFileSync(TANK));
    const args = [path, "--sweep", "VOLUME=10,20", "--starts", "5"];
    const expected = answers(parseLines((await runTamis(["batch", ...args, "--json"])).out));
    const run = batch(args);
    await waitFor("the jobs", async () => (await redis.client.llen("tamis:jobs:wait")) === 10);
    rmSync(path);
    assert.equal((await redis.client.keys("tamis:model:*")).length, 1);
    const queue = new Queue("jobs", { connection: redis.client, prefix: "tamis" });
    const [{ data }] = await queue.getWaiting();
    assert.doesNotMatch(JSON.stringify(data), /ENDATA/);
    await queue.addBulk([1, 2].map(() => ({ name: "solve", data, opts: { lifo: true, removeOnComplete: true } })));
    await queue.close();
    await worker();
    assert.equal(await run.ended, 0);
    assert.deepEqual(answers(parseLines(run.out)), expected);
    assert.deepEqual(await redis.client.keys("tamis:[ma]*"), []);
  });

  test("a worker runs no code that a job names, and outlives jobs that make no sense", async (context) => {
    const { redis, worker } = await cluster(context);
    await worker();
    const { digestOf } = await import("../../dist/batch/job.js");
    const { joinSections } = await import("../../dist/batch/model-container.js");
    const code = "process.exit(1)";
    const bytes = joinSections({ source: code });
    const job = { file: file("code.mjs", code), model: digestOf(bytes), parameters: {}, options: {}, start: 0 };
    await redis.client.set(`tamis:model:b:${job.model}`, bytes);
    const queue = new Queue("jobs", { connection: redis.client, prefix: "tamis" });
    await queue.add("solve", null);
    for (const [format, text, expected] of [
      [1, JSON.stringify({ ...job, hangLimit: 60 }), /must end in \.nl or \.SIF/],
      [1, "[]", /The job is damaged/],
      [2, "{}", /one version of Tamis/],
    ]) {
      await queue.add("solve", { format, batch: "b", number: 0, job: text });
      assert.match((await redis.client.blpop("tamis:answers:b", 60))[1], expected);
    }
    await queue.close();
  });

  test("an abort frees the worker and the queue for the next batch", async (context) => {
    const { redis, batch, worker, untilActive } = await cluster(context);
    await worker();
    const run = batch([...longJob(600), "--starts", "20"]);
    await untilActive();
    run.child.kill("SIGINT");
    assert.equal(await run.ended, 1);
    assert.equal(await redis.client.llen("tamis:jobs:wait"), 0);
    const [record] = await solveBatch([TANK], { queue: redis.url });
    assert.equal(record.status, "optimal");
  });

  test("a password works from the URL or the environment, and is never shown", async (context) => {
    const password = "open/sesame";
    const { redis, start } = await cluster(context, { password });
    const withPassword = (text) => redis.url.replace("//", `//:${text}@`);
    const worker = start(["worker", "--queue", withPassword(encodeURIComponent(password))]);
    const good = start(["batch", TANK, "--queue", redis.url], { TAMIS_REDIS_PASSWORD: password });
    assert.equal(await good.ended, 0, good.error);
    const wrong = start(["batch", TANK, "--queue", withPassword("wrong-sesame")]);
    const missing = start(["worker", "--queue", redis.url]);
    assert.deepEqual([await wrong.ended, await missing.ended], [2, 2]);
    assert.match(wrong.error, /Cannot connect to Redis at redis:\/\/127.0.0.1:\d+: WRONGPASS/);
    assert.match(missing.error, /NOAUTH/);

    await redis.kill();
    await waitFor("the worker to notice", () => worker.error.includes("Lost Redis"));
    worker.child.kill("SIGTERM");
    assert.equal(await worker.ended, 0);
    for (const { out, error } of [worker, good, wrong, missing]) assert.doesNotMatch(out + error, /sesame/);
  });

  test("a Redis that is down, mute or full is a clear error", async (context) => {
    const { redis } = await cluster(context, { settings: ["--maxmemory", "1"] });
    await assert.rejects(solveBatch([TANK], { queue: redis.url }), { name: "TamisError", message: /failed: OOM/ });
    await redis.kill();
    await assert.rejects(solveBatch([TANK], { queue: redis.url }), { name: "TamisError", message: /ECONNREFUSED/ });

    const mute = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
    context.after(() => mute.close());
    await once(mute, "listening");
    const { code, error } = await runTamis(["worker", "--queue", `redis://127.0.0.1:${mute.address().port}`]);
    assert.equal(code, 2);
    assert.match(error, /^tamis: Cannot connect to Redis at \S+ no answer in 5 s\n$/);
  });
});
