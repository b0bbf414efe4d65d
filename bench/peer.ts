import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readNl } from "../src/formats/nl/read-nl.js";
import { writeNl } from "../src/formats/nl/write-nl.js";
import { writeSol } from "../src/formats/sol/write-sol.js";
import type { AlgebraicModel } from "../src/problem/problem.js";
import type { Result } from "../src/problem/result.js";
import { ipoptPath } from "../test/support/reference-data.js";
import { VIOLATION_LIMIT } from "./score.js";

export const ONE_THREAD = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", RAYON_NUM_THREADS: "1" };

/** What `ipopt-nl --check` finds in a .sol file. Null is a figure that could not be evaluated. */
export interface PeerCheck {
  readonly solveResultNum: number;
  readonly objective: number | null;
  readonly violation: number | null;
  readonly stationarity: number | null;
  readonly complementarity: number | null;
}

export async function inScratchFolder<Value>(work: (folder: string) => Value): Promise<Awaited<Value>> {
  const folder = mkdtempSync(join(tmpdir(), "tamis-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function checkSolFile(nlPath: string, solPath: string): PeerCheck {
  return JSON.parse(execFileSync(ipoptPath(), ["--check", nlPath, solPath], { encoding: "utf8", stdio: "pipe" }));
}

/** Where the peer's figures contradict a claim to be feasible with this objective. Empty if they do not. */
export function objectionTo(claimed: number, { objective, violation }: PeerCheck): string {
  if (violation === null || violation > VIOLATION_LIMIT) return `the peer finds a violation of ${violation}`;
  const agrees = objective !== null && Math.abs(objective - claimed) <= 1e-6 * Math.max(1, Math.abs(claimed));
  return agrees ? "" : `the peer finds an objective of ${objective}, not ${claimed}`;
}

/** The model's own file if that is a .nl file, and otherwise a conversion, with the order of its variables. */
export function asNlFile(path: string, model: AlgebraicModel, folder: string): { path: string; order?: Int32Array } {
  if (/\.nl$/i.test(path)) return { path };
  const { nl, variableOrder } = writeNl(model);
  writeFileSync(join(folder, "model.nl"), nl);
  return { path: join(folder, "model.nl"), order: variableOrder };
}

/** Has the AMPL Solver Library evaluate the model at the result's point, and gives its objection if it has one. */
export function confirm(path: string, model: AlgebraicModel, result: Result): Promise<string> {
  return inScratchFolder((folder) => {
    const file = asNlFile(path, model, folder);
    const x = file.order ? Array.from(file.order, (j) => result.x[j]) : result.x;
    const duals = result.constraints.map(() => 0);
    const solPath = join(folder, "model.sol");
    writeFileSync(solPath, writeSol(readNl(readFileSync(file.path)).header, { message: "Tamis", code: 0, x, duals }));
    return objectionTo(result.objective, checkSolFile(file.path, solPath));
  });
}

export interface ProcessRun {
  /** The JSON that it printed, or nothing if it was killed or printed none. */
  readonly answer?: Record<string, unknown>;
  readonly exitCode: number | null;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** Runs a program under GNU time, which reports its peak memory. */
export function runProcess(command: readonly string[], timeLimit: number, folder: string): ProcessRun {
  const report = join(folder, "usage");
  const limited = ["timeout", "--signal=KILL", String(2 * timeLimit + 5), ...command];
  const startTime = performance.now();
  const { stdout, status, error } = spawnSync("time", ["-q", "-f", "%M %U %S", "-o", report, ...limited], {
    encoding: "utf8",
    env: ONE_THREAD,
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - startTime) / 1000;
  if (error) throw new Error(`Whole processes are measured with GNU time, which could not be run: ${error.message}`);
  const [kilobytes, user, system] = readFileSync(report, "utf8").split(" ").map(Number);
  const answer = stdout.endsWith("}\n") ? JSON.parse(stdout) : undefined;
  return { answer, exitCode: status, seconds, cpuSeconds: user + system, megabytes: kilobytes / 1024 };
}

export function ipoptCommand(nlPath: string, timeLimit: number): string[] {
  return [ipoptPath(), nlPath, `max_cpu_time=${timeLimit}`];
}
