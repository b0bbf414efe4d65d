import { basename } from "node:path";
import { type Command, Option } from "commander";
import { writeAtomically } from "../src/cli/files.js";
import { type Costs, performanceProfile } from "../src/report/performance-profile.js";
import { TamisError } from "../src/support/errors.js";
import { drawChart } from "./chart.js";
import { loadRecords, type RunRecord } from "./record.js";
import { evaluationsOf, isSolved } from "./score.js";

type Measure = "evaluations" | "seconds";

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
