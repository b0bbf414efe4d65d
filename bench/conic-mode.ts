import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { type ConicProblem, type Result, solveConic, TamisError } from "../src/index.js";
import { formatTable } from "../src/report/table.js";
import { PAPER_EXAMPLES, projectedGradient, randomFamily } from "../test/support/cone-programs.js";
import { beside } from "./beside.js";
import { print, whole } from "./flags.js";
import { inScratchFolder, ONE_THREAD } from "./peer.js";

const PYTHON = beside("../.cache/clarabel/bin/python");
/** The number of cones for each N in the paper's tables. */
const CONE_COUNTS: Record<string, number> = { 100: 20, 200: 20, 500: 50, 1000: 100, 2000: 100 };
const AGREEMENT = 1e-6;

interface Flags {
  readonly instances: number;
  readonly density: string;
}

type DenseProblem = ConicProblem & { readonly quadratic: readonly ArrayLike<number>[] };
type Timed<Answer> = Answer & { readonly seconds: number; readonly cpuSeconds: number };

interface Pair {
  readonly problem: DenseProblem;
  readonly ours: Timed<Result>;
  readonly peer: Timed<{ readonly status: string; readonly objective: number; readonly x: number[] }>;
}

/** Each side's time runs from the matrix in memory to the answer, so ours includes the checks of the input. */
function solveBoth(problem: DenseProblem, folder: string): Pair {
  const { quadratic, linear, cones } = problem;
  const entries = new Float64Array(linear.length ** 2);
  for (const [i, row] of quadratic.entries()) entries.set(row, i * linear.length);
  writeFileSync(join(folder, "quadratic.bin"), entries);
  writeFileSync(join(folder, "problem.json"), JSON.stringify({ linear, cones }));
  const command = [beside("clarabel-peer.py"), folder];
  const peer = JSON.parse(execFileSync(PYTHON, command, { encoding: "utf8", env: ONE_THREAD }));

  const [clock, usage] = [performance.now(), process.cpuUsage()];
  const result = solveConic(problem, { method: "conic-active-set" });
  const { user, system } = process.cpuUsage(usage);
  return {
    problem,
    ours: { ...result, seconds: (performance.now() - clock) / 1000, cpuSeconds: (user + system) / 1e6 },
    peer,
  };
}

function tableRow(name: string, pairs: readonly Pair[]): string[] {
  const mean = (of: (pair: Pair) => number): number => pairs.reduce((sum, pair) => sum + of(pair), 0) / pairs.length;
  const gaps = pairs.map(
    ({ ours, peer }) => Math.abs(ours.objective - peer.objective) / Math.max(1, Math.abs(peer.objective)),
  );
  const distances = pairs.map(({ ours, peer }) => Math.max(...ours.x.map((value, j) => Math.abs(value - peer.x[j]))));
  const residuals = (["ours", "peer"] as const).map((side) =>
    pairs.map((pair) => projectedGradient(pair.problem, pair[side].x)),
  );
  const agreed = pairs.filter(({ ours }, k) => ours.status === "optimal" && gaps[k] <= AGREEMENT).length;
  if (agreed < pairs.length) process.exitCode = 1;
  const [ourTime, peerTime] = [mean(({ ours }) => ours.cpuSeconds), mean(({ peer }) => peer.cpuSeconds)];
  return [
    name,
    `${agreed}/${pairs.length}`,
    ...[gaps, distances, ...residuals].map((errors) => Math.max(...errors).toExponential(0)),
    ...["gradientSteps", "newtonSteps"].map((key) => mean(({ ours }) => ours.statistics[key] ?? 0).toFixed(1)),
    ourTime.toFixed(3),
    peerTime.toFixed(3),
    (peerTime / ourTime).toFixed(1),
    (mean(({ peer }) => peer.seconds) / mean(({ ours }) => ours.seconds)).toFixed(1),
  ];
}

function compare(sizes: readonly string[], flags: Flags, folder: string): void {
  const rows = Object.entries(PAPER_EXAMPLES).map(([name, { problem }]) =>
    tableRow(name, [solveBoth(problem, folder)]),
  );
  for (const size of sizes) {
    for (const largestEigenvalue of [1, 50]) {
      for (const density of flags.density === "both" ? [0.1, 1] : [Number(flags.density)]) {
        const family = { size: Number(size), coneCount: CONE_COUNTS[size], density, largestEigenvalue };
        const pairs = Array.from({ length: flags.instances }, (_, k) =>
          solveBoth(randomFamily({ ...family, seed: k + 1 }), folder),
        );
        rows.push(tableRow(`N ${size}, table ${largestEigenvalue === 1 ? 2 : 3}, density ${density}`, pairs));
      }
    }
  }
  const heading = [
    "problem",
    "agree",
    "objective",
    "x",
    "residual",
    "Clarabel's",
    "gradient",
    "Newton",
    "CPU s",
    "Clarabel's",
    "CPU gain",
    "clock gain",
  ];
  print(formatTable([heading, ...rows], "l"));
}

export function addConicMode(program: Command): void {
  program
    .command("conic")
    .description("compare conic-active-set with Clarabel on the paper's examples and random families")
    .argument("[sizes...]", "the values of N", Object.keys(CONE_COUNTS))
    .option("-i, --instances <count>", "of each family", whole, 3)
    .addOption(new Option("-d, --density <share>", "of the matrices").choices(["0.1", "1", "both"]).default("both"))
    .action(async (sizes: string[], flags: Flags) => {
      const unknown = sizes.find((size) => !Object.hasOwn(CONE_COUNTS, size));
      if (unknown) throw new TamisError(`N must be one of ${Object.keys(CONE_COUNTS).join(", ")}, but is ${unknown}.`);
      if (!existsSync(PYTHON)) {
        throw new TamisError(
          'Run "python3 -m venv .cache/clarabel && .cache/clarabel/bin/pip install clarabel" first.',
        );
      }
      await inScratchFolder((folder) => compare(sizes, flags, folder));
    });
}
