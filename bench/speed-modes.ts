import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import type { Command } from "commander";
import { browserBundle } from "../test/support/browser-bundle.js";
import { beside } from "./beside.js";
import { print } from "./flags.js";
import { inScratchFolder } from "./peer.js";
import { median } from "./score.js";
import { EXECUTABLE } from "./time-case.js";

const START_ROUNDS = 30;

/** In a process of its own, so that nothing else has shaped the compiled code. */
function runScript(name: string, args: readonly string[] = []): void {
  const { status } = spawnSync(process.execPath, [...process.execArgv, beside(name), ...args], { stdio: "inherit" });
  process.exitCode = status ?? 1;
}

function measureStart(folder: string): void {
  const emptyScript = join(folder, "empty.cjs");
  writeFileSync(emptyScript, "");
  // Extra certificates would slow both processes by the same amount, and flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const milliseconds = (...args: string[]): number => {
    const startTime = performance.now();
    const { status, stderr } = spawnSync(process.execPath, args, { env });
    if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
    return performance.now() - startTime;
  };
  const rounds = Array.from({ length: START_ROUNDS }, () => [
    milliseconds(emptyScript),
    milliseconds(EXECUTABLE, "solve", beside("../examples/tank.SIF")),
  ]);
  const [empty, solve] = [0, 1].map((k) => median(rounds.map((round) => round[k])));
  print([
    `Empty Node process ${empty.toFixed(1)} ms, tamis solve ${solve.toFixed(1)} ms: ${(solve / empty).toFixed(2)}×`,
  ]);
}

async function measureWarmStart(): Promise<void> {
  const { log } = console;
  console.log = () => {};
  const { control } = await import(pathToFileURL(beside("../examples/predictive-controller.mjs")).href);
  const times = (isWarm: boolean): number[] =>
    control(isWarm).history.map(({ seconds }: { seconds: number }) => 1000 * seconds);
  const rounds = Array.from({ length: 10 }, () => {
    const cold = times(false);
    return [cold[0], median(cold), median(times(true))];
  });
  console.log = log;
  const [first, cold, warm] = [0, 1, 2].map((k) => Math.min(...rounds.map((round) => round[k])));
  print([
    `The median warm solve takes ${warm.toFixed(2)} ms:`,
    `${(warm / first).toFixed(2)}× the first plan's cold solve, and ${(warm / cold).toFixed(2)}× the median tick's`,
  ]);
}

async function measureBundle(): Promise<void> {
  for (const names of ["*", "{ minimize }"]) {
    const { bundle } = await browserBundle(names);
    print([`import ${names}: ${Math.round(gzipSync(bundle.contents, { level: 9 }).length / 1000)} kB gzipped`]);
  }
}

export function addSpeedModes(program: Command): void {
  program
    .command("kernels")
    .description("time the SIMD kernel against a plain loop")
    .action(() => runScript("kernels.ts"));
  program
    .command("derivatives")
    .description("time generated derivatives against the interpreter")
    .argument("[problem...]", "a CUTEst name and its parameters, as in LUKVLE1 N=100000")
    .action((args: string[]) => runScript("derivatives.ts", args));
  program
    .command("warm")
    .description("time warm-started solves of the predictive-controller example against cold ones")
    .action(measureWarmStart);
  program.command("bundle").description("measure the main entry as a minified browser bundle").action(measureBundle);
  program
    .command("start")
    .description("time the built executable on a tiny file against an empty Node process")
    .action(() => inScratchFolder(measureStart));
}
