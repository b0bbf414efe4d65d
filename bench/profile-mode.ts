import { basename } from "node:path";
import { type Command, Option } from "commander";
import { writeAtomically } from "../src/cli/files.js";
import { drawChart, type Series } from "../src/report/chart.js";
import { TamisError } from "../src/support/errors.js";
import { loadRecords, type RunRecord } from "./record.js";
import { evaluationsOf, isSolved } from "./score.js";

/** A solver's cost on each problem, which is infinite where it fails. */
export interface Costs {
  readonly name: string;
  readonly costs: readonly number[];
}

type Measure = "evaluations" | "seconds";

/**
 * For each solver, the share of the problems that it solves within a factor of the best one's cost, as a staircase.
 * Dolan and Moré, "Benchmarking optimization software with performance profiles", Math. Program. 91 (2002).
 */
export function performanceProfile(solvers: readonly Costs[]): Series[] {
  const best = solvers[0].costs.map((_, k) => Math.min(...solvers.map(({ costs }) => costs[k])));
  const ratios = solvers.map(({ costs }) =>
    costs
      .map((cost, k) => cost / best[k])
      .filter(Number.isFinite)
      .sort((a, b) => a - b),
  );
  const end = 10 ** Math.ceil(Math.log10(Math.max(2, ...ratios.flat())));
  return solvers.map(({ name }, s) => {
    const share = (count: number): number => count / best.length;
    const wins = ratios[s].filter((ratio) => ratio === 1).length;
    const steps = ratios[s].slice(wins).flatMap((ratio, k): [number, number][] => [
      [ratio, share(wins + k)],
      [ratio, share(wins + k + 1)],
    ]);
    return { name, points: [[1, share(wins)], ...steps, [end, share(ratios[s].length)]] };
  });
}

function costsOf(files: readonly string[], measure: Measure): Costs[] {
  const runs = files.map((file) => new Map(loadRecords(file).map((record) => [record.name, record])));
  const common = [...runs[0].values()].filter(({ name }) => runs.every((run) => run.has(name)));
  if (common.length === 0) throw new TamisError("The results files have no problem in common.");
  const ours = (record: RunRecord): number => {
    if (!isSolved(record)) return Infinity;
    return measure === "seconds" ? record.seconds : Math.max(1, evaluationsOf(record));
  };
  const ipopts = ({ peer, reference }: RunRecord): number => {
    if (measure === "seconds") return peer?.solved ? peer.seconds : Infinity;
    return reference?.solved ? Math.max(1, reference.evaluations) : Infinity;
  };
  const solvers = runs.map((run, k) => ({
    name: basename(files[k], ".jsonl"),
    costs: common.map(({ name }) => ours(run.get(name) as RunRecord)),
  }));
  const hasIpopt = common.some((record) => (measure === "seconds" ? record.peer : record.reference));
  return hasIpopt ? [...solvers, { name: "Ipopt", costs: common.map(ipopts) }] : solvers;
}

export function addProfileMode(program: Command): void {
  program
    .command("profile")
    .description("draw a performance profile of saved runs, and of Ipopt, as SVG")
    .argument("<files...>", "results files, whose names label the curves; Ipopt's seconds come from the time mode")
    .addOption(new Option("--measure <name>", "the cost").choices(["evaluations", "seconds"]).default("evaluations"))
    .requiredOption("--out <file.svg>", "where to write it")
    .action((files: string[], { measure, out }: { measure: Measure; out: string }) => {
      const solvers = costsOf(files, measure);
      const chart = drawChart({
        title: `Performance profile on ${solvers[0].costs.length} problems`,
        x: { label: `${measure}, as a multiple of the best solver's`, isLogarithmic: true },
        y: { label: "share of problems solved" },
        series: performanceProfile(solvers),
      });
      writeAtomically(out, chart);
    });
}
