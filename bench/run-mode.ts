import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { type Selection, selectCases } from "./cases.js";
import { print, type RunFlags, runCases, withRunFlags, withSelection } from "./flags.js";
import { loadRecords, saveRecords } from "./record.js";
import { isSolved } from "./score.js";
import { compareRuns, listRecords, summarize } from "./summary.js";

interface ReportFlags {
  readonly against?: string;
  readonly list?: boolean;
}

/** So few problems are listed one by one without being asked. */
const FEW = 16;

export function defaultResultsPath(...parts: string[]): string {
  const name = parts
    .map((part) => basename(part).replace(/[^\w-]/g, "_"))
    .join("-")
    .slice(0, 100);
  return fileURLToPath(new URL(`results/${name}.jsonl`, import.meta.url));
}

function withReportFlags(command: Command): Command {
  return command
    .option("-a, --against <file>", "compare with an earlier results file")
    .option("-l, --list", "print a line per problem");
}

export function addRunMode(program: Command): void {
  const run = program.command("run", { isDefault: true }).description("solve problems and score the run (the default)");
  run.option("--confirm", "have ipopt-nl --check evaluate every optimal point");
  withReportFlags(withRunFlags(withSelection(run))).action(
    async (sources: string[], flags: RunFlags & Selection & ReportFlags & { confirm?: boolean }) => {
      const earlier = flags.against ? loadRecords(flags.against) : undefined;
      const records = await runCases(selectCases(sources, flags), flags, { confirm: flags.confirm });
      saveRecords(flags.out ?? defaultResultsPath(flags.method ?? "auto", ...sources), records);
      if (flags.list || records.length <= FEW) print(listRecords(records));
      print([...summarize(records), ...(earlier ? compareRuns(records, earlier) : [])]);
      if (records.some((record) => record.status === "optimal" && !isSolved(record))) process.exitCode = 1;
    },
  );

  const show = program.command("show").description("score a saved results file").argument("<file>");
  withReportFlags(show).action((file: string, flags: ReportFlags) => {
    const records = loadRecords(file);
    if (flags.list) print(listRecords(records));
    print([...summarize(records), ...(flags.against ? compareRuns(records, loadRecords(flags.against)) : [])]);
  });
}
