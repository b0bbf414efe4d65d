import { spawnSync } from "node:child_process";
import { readModelFile, readNlFile } from "../src/cli/model-file.js";
import { TEXT_OPTIONS } from "../src/cli/text-options.js";
import type { AlgebraicModel } from "../src/problem/problem.js";
import type { Result } from "../src/problem/result.js";
import type { SolveOptions } from "../src/solver/options.js";
import { beside } from "./beside.js";
import { asNlFile, inScratchFolder, ipoptCommand, ONE_THREAD, type ProcessRun, runProcess } from "./peer.js";
import { type PeerRun, type RunRecord, recordWithoutResult } from "./record.js";
import { optionsOf, recordOf, solveModel, type Task } from "./solve-case.js";

export const EXECUTABLE = beside("../dist/bin/tamis.cjs");

/** A run longer than this is not repeated in a warm process: neither warming up nor noise matters to it. */
const LONG_SECONDS = 1;

export function fastest<Run extends { readonly seconds: number }>(runs: readonly Run[]): Run {
  return runs.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

function ipoptSolveTime(nlPath: string, timeLimit: number): PeerRun {
  const [program, ...args] = ipoptCommand(nlPath, timeLimit);
  const timeout = Math.ceil(1000 * (timeLimit + 5));
  const { stdout } = spawnSync(program, args, { encoding: "utf8", env: ONE_THREAD, timeout, killSignal: "SIGKILL" });
  const { status, solveSeconds = Infinity } = stdout.endsWith("}\n") ? JSON.parse(stdout) : { status: "killed" };
  return { solved: status === "Solve_Succeeded", seconds: solveSeconds };
}

/** The solve alone, compilation included, beside Ipopt's solve alone. */
function timeWarm(task: Task, nlPath: string, model: AlgebraicModel, repeats: number): RunRecord {
  const best = <Run extends { readonly seconds: number }>(run: () => Run): Run => {
    const runs = [run()];
    while (runs.length < repeats && runs[0].seconds < LONG_SECONDS) runs.push(run());
    return fastest(runs);
  };
  const { result, ...times } = best(() => solveModel(task, model));
  const peer = best(() => ipoptSolveTime(nlPath, task.options.timeLimit as number));
  return { ...recordOf(task.entry, model, result), ...times, peer };
}

function flagsFor({ methodOptions, ...options }: SolveOptions): string[] {
  const general = Object.entries(options).filter(([name]) => Object.hasOwn(TEXT_OPTIONS, name));
  return [...general, ...Object.entries(methodOptions ?? {})].flatMap(([name, value]) => [
    "--option",
    `${name}=${value}`,
  ]);
}

/** Both solvers on the same .nl file, each the best of `repeats` runs. */
export function timeCase(task: Task, kind: "warm" | "process", repeats: number): Promise<RunRecord> {
  const { entry } = task;
  return inScratchFolder(async (folder) => {
    const { path } = asNlFile(entry.path, await readModelFile(entry.path, { parameters: entry.parameters }), folder);
    const model = await readNlFile(path);
    if (kind === "warm") return timeWarm(task, path, model, repeats);

    const timeLimit = task.options.timeLimit as number;
    const command = [process.execPath, EXECUTABLE, "solve", path, "--json", ...flagsFor(optionsOf(task))];
    const ours: ProcessRun[] = [];
    const theirs: ProcessRun[] = [];
    // In turns, so that a busy spell of the machine hits both.
    for (let round = 0; round < repeats; round++) {
      ours.push(runProcess(command, timeLimit, folder));
      theirs.push(runProcess(ipoptCommand(path, timeLimit), timeLimit, folder));
    }
    const { answer, ...usage } = fastest(ours);
    const { answer: peerAnswer, ...peerUsage } = fastest(theirs);
    const record = answer
      ? recordOf(entry, model, answer as unknown as Result)
      : recordWithoutResult(entry, "crash", "the executable printed no result");
    return { ...record, ...usage, peer: { solved: peerAnswer?.status === "Solve_Succeeded", ...peerUsage } };
  });
}
