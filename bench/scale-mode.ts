import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import type { Command } from "commander";
import type { BatchRecord, solveBatch } from "../src/node.js";
import { answers, startTamis, waitFor } from "../test/support/batches.js";
import { type Selection, selectCases } from "./cases.js";
import { print, whole, withSelection } from "./flags.js";
import { median } from "./score.js";

interface Flags extends Selection {
  readonly only?: string;
  readonly rounds: number;
  readonly jobs: number;
}

const TIME_LIMIT = 10;
const TANK = fileURLToPath(new URL("../examples/tank.SIF", import.meta.url));

/** From the build, because threads load plain JavaScript. */
async function builtSolveBatch(): Promise<typeof solveBatch> {
  return (await import(new URL("../dist/node.js", import.meta.url).href)).solveBatch;
}

const secondsOf = (record: BatchRecord): number => (record.status === "error" ? 0 : record.seconds);

function cpuSecondsSince(start: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** Each run starts its own threads, so their start and their warming up are in the time. */
async function measureThreads(sources: string[], flags: Flags): Promise<void> {
  const solve = await builtSolveBatch();
  const inputs = selectCases(sources, flags).map(({ path, parameters }) => ({ file: path, parameters }));
  const timed = async (workers: number) => {
    const [startTime, startUsage] = [performance.now(), process.cpuUsage()];
    const records = await solve(inputs, { workers, timeLimit: TIME_LIMIT });
    return { records, wall: (performance.now() - startTime) / 1000, cpu: cpuSecondsSince(startUsage) };
  };
  const ratios: number[] = [];
  for (let round = 0; round < flags.rounds; round++) {
    const [one, two] = [await timed(1), await timed(2)];
    ratios.push(one.wall / two.wall);
    const pairs = one.records.map((record, k) => [record, two.records[k]]);
    // These take the same time however fast the threads are, and stop at a different point each time.
    const finished = pairs.filter((pair) => pair.every((record) => secondsOf(record) < TIME_LIMIT));
    const differing = finished.filter(([a, b]) => !isDeepStrictEqual(answers([a]), answers([b])));
    const longest = Math.max(...one.records.map(secondsOf));
    print([
      `${inputs.length} problems: one thread ${one.wall.toFixed(2)} s (CPU ${one.cpu.toFixed(2)} s), two threads ` +
        `${two.wall.toFixed(2)} s (CPU ${two.cpu.toFixed(2)} s), longest solve ${longest.toFixed(2)} s, ` +
        `${pairs.length - finished.length} at the time limit, ${differing.length} other answers differ`,
      ...differing.map(([{ file, status }]) => `  ${file}: ${status}`),
    ]);
  }
  print([`Two threads are ${median(ratios).toFixed(2)}× as fast as one (median of ${ratios.length}; target 1.6×).`]);
}

/** By CPU time, which other work on the machine disturbs far less than it does the clock. */
async function measureQueue({ jobs }: Flags): Promise<void> {
  const solve = await builtSolveBatch();
  const redis = await (await import("../test/support/redis-server.js")).startRedis();
  const worker = startTamis(["worker", "--queue", redis.url, "--workers", "1"]);
  const totals = async (): Promise<number[]> => {
    const names = ["used_cpu_user", "used_cpu_sys", "total_net_input_bytes", "total_net_output_bytes"];
    const [user, system, input, output] = await Promise.all(names.map(redis.figure));
    return [user + system, input + output];
  };
  try {
    await waitFor("the worker", () => worker.error.includes("Serving"));
    // Loads the libraries and Redis's scripts.
    await solve([TANK], { queue: redis.url, starts: 100 });
    const [before, startUsage] = [await totals(), process.cpuUsage()];
    const records = await solve([TANK], { queue: redis.url, starts: jobs });
    const batchSeconds = cpuSecondsSince(startUsage) / jobs;
    const [redisSeconds, bytes] = (await totals()).map((total, k) => (total - before[k]) / jobs);
    const cost = (seconds: number): string =>
      `${(1000 * seconds).toFixed(3)} ms of CPU, so one core serves ${Math.round(1 / seconds)} jobs a second`;
    print([
      `${records.filter(({ status }) => status !== "error").length} of ${jobs} jobs answered. For each job:`,
      `  Redis, append-only file on: ${cost(redisSeconds)}`,
      `  The batch's own process:    ${cost(batchSeconds)}`,
      `  Traffic to and from Redis:  ${Math.round(bytes)} bytes`,
    ]);
  } finally {
    worker.child.kill("SIGKILL");
    await redis.remove();
  }
}

export function addScaleMode(program: Command): void {
  const command = program
    .command("scale")
    .description("time a batch on one and two threads, and measure what a job costs a Redis");
  withSelection(command)
    .addOption(command.createOption("--only <part>", "leave out the other part").choices(["threads", "queue"]))
    .option("--rounds <count>", "of the threads' comparison", whole, 3)
    .option("--jobs <count>", "to send through Redis", whole, 5000)
    .action(async (sources: string[], flags: Flags) => {
      if (flags.only !== "queue") await measureThreads(sources, flags);
      if (flags.only !== "threads") await measureQueue(flags);
    });
}
