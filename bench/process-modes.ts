import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { readModelFile } from "../src/cli/model-file.js";
import type { Result } from "../src/problem/result.js";
import { formatTable } from "../src/report/table.js";
import { TamisError } from "../src/support/errors.js";
import { sharedPath } from "../test/support/reference-data.js";
import { beside } from "./beside.js";
import { type Case, type Selection, selectCases } from "./cases.js";
import { print, whole, withSelection } from "./flags.js";
import { asNlFile, inScratchFolder, type ProcessRun, runProcess } from "./peer.js";
import { shiftedMean } from "./score.js";
import { EXECUTABLE, fastest } from "./time-case.js";

const PYTHON = beside("../.cache/rivals/bin/python");

/** Banded problems, each with the N that gives 100,000 variables. */
const BANDED = { BROYDN3D: 100_000, DTOC5: 50_000, MCCORMCK: 100_000 };

interface Flags extends Selection {
  readonly repeats: number;
  readonly patience: number;
}

type Solver = (nlPath: string) => string[];

const tamis: Solver = (path) => [process.execPath, EXECUTABLE, "solve", path, "--json"];

/** The fastest run of each solver on the case as a .nl file. A solver that fails is not run again. */
function race(
  entry: Pick<Case, "path" | "parameters">,
  solvers: readonly Solver[],
  flags: Flags,
): Promise<ProcessRun[]> {
  return inScratchFolder(async (folder) => {
    const { path } = asNlFile(entry.path, await readModelFile(entry.path, { parameters: entry.parameters }), folder);
    return solvers.map((solver) => {
      const runs: ProcessRun[] = [];
      do runs.push(runProcess(solver(path), flags.patience, folder));
      while (runs.length < flags.repeats && runs[0].exitCode === 0);
      return fastest(runs);
    });
  });
}

async function compareRivals(sources: string[], flags: Flags): Promise<void> {
  if (!existsSync(PYTHON)) {
    throw new TamisError(
      'Run "python3 -m venv .cache/rivals && .cache/rivals/bin/pip install pounce-solver casadi" first.',
    );
  }
  const packages = execFileSync(PYTHON, ["-c", "import site; print(site.getsitepackages()[0])"], { encoding: "utf8" });
  const rivals: Record<string, Solver> = {
    // The native executable, so that Python's start does not count against it.
    POUNCE: (path) => [join(packages.trim(), "pounce/bin/pounce"), path, "print_level=0", "--no-sol"],
    CasADi: (path) => [PYTHON, beside("casadi-peer.py"), path],
  };
  const names = Object.keys(rivals);
  const ratios = names.map((): number[] => []);
  const rows = [["problem", "seconds", ...names.flatMap((name) => [name, "ratio"])]];
  for (const entry of selectCases(sources, flags)) {
    const [ours, ...theirs] = await race(entry, [tamis, ...Object.values(rivals)], flags);
    const cells = theirs.flatMap(({ seconds, exitCode }, k) => {
      if (exitCode !== 0 || ours.exitCode !== 0) return [exitCode === 0 ? seconds.toFixed(2) : "unsolved", "-"];
      ratios[k].push(ours.seconds / seconds);
      return [seconds.toFixed(2), (ours.seconds / seconds).toFixed(2)];
    });
    rows.push([entry.name, ours.exitCode === 0 ? ours.seconds.toFixed(2) : "unsolved", ...cells]);
  }
  const means = names.map(
    (name, k) => `${name}: ${shiftedMean(ratios[k], 0).toFixed(2)}× on the ${ratios[k].length} that both solve`,
  );
  print([...formatTable(rows), ...means]);
}

async function measureGrowth(flags: Flags): Promise<void> {
  const rows = [["problem", "variables", "status", "seconds", "per iteration", "MB", "time growth", "memory growth"]];
  for (const [name, size] of Object.entries(BANDED)) {
    let smaller: number[] | undefined;
    for (const N of [size, 10 * size]) {
      const [run] = await race({ path: sharedPath("cutest", "sif", `${name}.SIF`), parameters: { N } }, [tamis], flags);
      if (!run.answer) throw new TamisError(`${name} with N=${N} gave no result.`);
      const { x, status, seconds, iterations } = run.answer as unknown as Result;
      const costs = [seconds / iterations, run.megabytes];
      const growth = costs.map((cost, k) => (smaller ? (cost / smaller[k]).toFixed(1) : ""));
      rows.push([
        name,
        `${x.length}`,
        status,
        run.seconds.toFixed(2),
        costs[0].toFixed(3),
        costs[1].toFixed(0),
        ...growth,
      ]);
      smaller = costs;
    }
  }
  print(formatTable(rows));
}

/** Modes that time the built executable as a whole process. */
export function addProcessModes(program: Command): void {
  const withFlags = (command: Command): Command =>
    command
      .option("-r, --repeats <count>", "take the best of so many runs", whole, 3)
      .option("--patience <seconds>", "a run is killed after twice this and 5 more", whole, 30);
  withFlags(withSelection(program.command("rivals")))
    .description("time POUNCE and CasADi's Ipopt beside us on the same .nl files")
    .action(compareRivals);
  withFlags(program.command("growth"))
    .description("time banded problems with 100,000 and a million variables")
    .action(measureGrowth);
}
