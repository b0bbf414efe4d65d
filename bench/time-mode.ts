import { existsSync } from "node:fs";
import type { Command } from "commander";
import { formatTable } from "../src/report/table.js";
import { TamisError } from "../src/support/errors.js";
import { ipoptPath } from "../test/support/reference-data.js";
import { type Selection, selectCases } from "./cases.js";
import { print, type RunFlags, runCases, whole, withRunFlags, withSelection } from "./flags.js";
import { type PeerRun, type RunRecord, saveRecords } from "./record.js";
import { defaultResultsPath } from "./run-mode.js";
import { isSolved, median, shiftedMean } from "./score.js";
import { EXECUTABLE } from "./time-case.js";

interface Flags extends RunFlags, Selection {
  readonly wholeProcess?: boolean;
  readonly repeats: number;
  readonly list?: boolean;
}

const peerOf = (record: RunRecord): PeerRun => record.peer ?? { solved: false, seconds: Number.NaN };
const timeRatio = (record: RunRecord): number => record.seconds / peerOf(record).seconds;
const cpuRatio = (record: RunRecord): number => Number(record.cpuSeconds) / Number(peerOf(record).cpuSeconds);

function table(records: readonly RunRecord[]): string[] {
  const fixed = (value: number | undefined, digits: number): string => (value ? value.toFixed(digits) : "-");
  const rows = records.map((record) => [
    record.name,
    record.status + (peerOf(record).solved ? "" : " (Ipopt fails)"),
    fixed(record.seconds, 4),
    fixed(peerOf(record).seconds, 4),
    fixed(timeRatio(record), 2),
    fixed(cpuRatio(record), 2),
    fixed(record.megabytes, 0),
    fixed(peerOf(record).megabytes, 0),
  ]);
  return formatTable(
    [["problem", "status", "seconds", "Ipopt's", "ratio", "CPU ratio", "MB", "Ipopt's"], ...rows],
    "ll",
  );
}

export function summarizeTimes(records: readonly RunRecord[]): string[] {
  const both = records.filter((record) => isSolved(record) && peerOf(record).solved);
  const solved = `Solved ${records.filter(isSolved).length} of ${records.length}; Ipopt ${records.filter((record) => peerOf(record).solved).length}`;
  if (both.length === 0) return [solved];
  const describe = (ratios: number[]): string =>
    `median ${median(ratios).toFixed(3)}×, geometric mean ${shiftedMean(ratios, 0).toFixed(3)}×`;
  const slowest = both.toSorted((a, b) => timeRatio(b) - timeRatio(a)).slice(0, 10);
  const lines = [
    solved,
    `Time against Ipopt's on the ${both.length} that both solve: ${describe(both.map(timeRatio))}`,
    `Largest ratios: ${slowest.map((record) => `${record.name} ${timeRatio(record).toFixed(2)}`).join(", ")}`,
  ];
  if (both[0].megabytes === undefined) return lines;
  const heavy = both.filter((record) => Number(record.megabytes) > 2 * Number(peerOf(record).megabytes) + 100);
  return [
    ...lines,
    `Processor time: ${describe(both.map(cpuRatio))}`,
    `Peak memory above twice Ipopt's plus 100 MB: ${heavy.map((record) => record.name).join(" ") || "none"}`,
  ];
}

export function addTimeMode(program: Command): void {
  withRunFlags(withSelection(program.command("time").description("time Ipopt beside us on the same .nl files")))
    .option("-p, --whole-process", "time the built executable from start to exit, with peak memory")
    .option("-r, --repeats <count>", "take the best of so many runs", whole, 3)
    .option("-l, --list", "print a line per problem")
    .action(async (sources: string[], flags: Flags) => {
      ipoptPath();
      if (flags.wholeProcess && !existsSync(EXECUTABLE)) throw new TamisError('Run "npm run build" first.');
      const timing = { kind: flags.wholeProcess ? "process" : "warm", repeats: flags.repeats } as const;
      const records = await runCases(selectCases(sources, flags), flags, { timing });
      saveRecords(flags.out ?? defaultResultsPath("time", flags.method ?? "auto", ...sources), records);
      print([...(flags.list || flags.wholeProcess ? table(records) : []), ...summarizeTimes(records)]);
    });
}
