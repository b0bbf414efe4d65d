import type { Command } from "commander";
import { collect, splitAssignment } from "../src/cli/model-flags.js";
import { optionsFromText } from "../src/cli/text-options.js";
import { formatNumber, formatTable } from "../src/report/table.js";
import { TamisError } from "../src/support/errors.js";
import { type Case, namePattern } from "./cases.js";
import { numberIn, type Row } from "./csv.js";
import { print, type RunFlags, runCases, whole, withRunFlags } from "./flags.js";
import { cellOf, isSolvedInPaper, keyOf, type PaperRow, readPaper } from "./papers.js";
import { type RunRecord, saveRecords } from "./record.js";
import { defaultResultsPath } from "./run-mode.js";
import { isSolved } from "./score.js";
import { describeMeans } from "./summary.js";

interface Flags extends RunFlags {
  readonly names?: string;
  readonly maxSize?: number;
  readonly variant?: string;
  readonly columnOption?: string[];
  readonly statistic?: string[];
  readonly brief?: boolean;
}

export type Rerun = PaperRow & { readonly record: RunRecord };
type Counts = Readonly<Record<string, (record: RunRecord) => number | undefined>>;

const values = ({ evaluations }: RunRecord): number | undefined =>
  evaluations && Math.max(evaluations.objective, evaluations.constraints);
const gradients = ({ evaluations }: RunRecord): number | undefined =>
  evaluations && Math.max(evaluations.gradient, evaluations.jacobian);
const quadraticPrograms = ({ statistics }: RunRecord): number | undefined => statistics?.qpSolves;

/** Our count for each name that a table gives a column. */
const COUNTS: Counts = {
  iterations: (record) => record.iterations,
  f_evals: (record) => record.evaluations?.objective,
  c_evals: (record) => record.evaluations?.constraints,
  g_evals: (record) => record.evaluations?.gradient,
  jac_evals: (record) => record.evaluations?.jacobian,
  evaluations: values,
  gradient_evaluations: gradients,
  qps: quadraticPrograms,
  qp_solves: quadraticPrograms,
};

const hasOtherSize = ({ row, record }: Rerun): boolean => numberIn(row.n) > 0 && numberIn(row.n) !== record.n;

function table(reruns: readonly Rerun[], counts: Counts, variant?: string): string[] {
  const hasObjective = reruns[0].row.objective !== undefined;
  const heading = ["problem", "n", "status", "paper", ...Object.keys(counts).flatMap((column) => [column, "paper"])];
  const rows = reruns.map((rerun) => {
    const { row, label, record } = rerun;
    return [
      label,
      formatNumber(record.n) + (hasOtherSize(rerun) ? ` (${row.n})` : ""),
      record.status,
      isSolvedInPaper(row, variant) ? "solved" : "failed",
      ...Object.entries(counts).flatMap(([column, ours]) => [
        formatNumber(ours(record)),
        cellOf(row, column, variant) || "-",
      ]),
      formatNumber(record.objective, 6),
      ...(hasObjective ? [formatNumber(numberIn(cellOf(row, "objective", variant)), 6)] : []),
    ];
  });
  return formatTable([[...heading, "objective", ...(hasObjective ? ["paper"] : [])], ...rows], "lrll");
}

export function summarizePaper(reruns: readonly Rerun[], counts: Counts, variant?: string): string[] {
  const theirs = reruns.filter(({ row }) => isSolvedInPaper(row, variant));
  const both = theirs.filter(({ record }) => isSolved(record));
  const others = reruns.filter(({ row, record }) => isSolved(record) && !isSolvedInPaper(row, variant));
  const missed = theirs
    .filter(({ record }) => !isSolved(record))
    .map(({ label, record }) => `${label} (${record.status})`);
  const means = Object.entries(counts).flatMap(([column, ours]) => {
    const pairs = both
      .filter((rerun) => !hasOtherSize(rerun))
      .map(({ row, record }) => [ours(record) ?? Number.NaN, numberIn(cellOf(row, column, variant))])
      .filter(([mine, published]) => mine >= 0 && published >= 0);
    const [mine, published] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    return pairs.length > 0 ? [`Mean ${column} ${describeMeans(mine, published, "the paper's")}`] : [];
  });
  const resized = both.filter(hasOtherSize).length;
  return [
    `Solved ${both.length} of the ${theirs.length} that the paper solved, and ${others.length} of the ${reruns.length - theirs.length} that it did not`,
    ...means,
    ...(resized > 0 ? [`The means leave out ${resized} whose size differs from the paper's`] : []),
    ...(missed.length > 0 ? [`Not solved: ${missed.join(", ")}`] : []),
  ];
}

function countsFor(row: Row, statistics: readonly string[] = []): Counts {
  const extra = statistics.map((text) => splitAssignment(text, "--statistic"));
  const named = extra.map(([column, name]) => [column, (record: RunRecord) => record.statistics?.[name]]);
  return Object.fromEntries([...Object.entries(COUNTS), ...named].filter(([column]) => (column as string) in row));
}

async function rerunPaper(id: string, flags: Flags): Promise<void> {
  const method = flags.method ?? id;
  const names = flags.names && namePattern(flags.names);
  const rows = readPaper(id, ({ problem = "", n }) => {
    return (
      !(numberIn(n) > (flags.maxSize ?? Infinity)) && (!names || names.test(problem) || names.test(keyOf(problem)))
    );
  });
  const available = rows.filter(({ entry }) => entry);
  const missing = new Set(rows.filter(({ entry }) => !entry).map(({ row }) => row.problem));
  const notFound = missing.size > 0 ? [`Not in CUTEst or bench/problems/: ${[...missing].join(", ")}`] : [];
  if (available.length === 0) throw new TamisError(notFound[0] ?? "No row matches the selection.");
  if (flags.variant && !Object.keys(rows[0].row).some((column) => column.startsWith(`${flags.variant}_`))) {
    throw new TamisError(`No column starts with "${flags.variant}_". They are ${Object.keys(rows[0].row).join(", ")}.`);
  }

  const optionColumns = (flags.columnOption ?? []).map((text) => splitAssignment(text, "--column-option"));
  const cases = available.map(({ row, entry }): Case => {
    const pairs = optionColumns.map(([column, option]): [string, string] => [option, row[column] ?? ""]);
    return { ...(entry as Case), options: optionsFromText(pairs, { method }) };
  });
  const records = await runCases(cases, { ...flags, method });
  saveRecords(flags.out ?? defaultResultsPath("paper", id), records);
  const reruns = available.map((row, k) => ({ ...row, record: records[k] }));
  const counts = countsFor(rows[0].row, flags.statistic);
  print([
    ...(flags.brief ? [] : table(reruns, counts, flags.variant)),
    ...summarizePaper(reruns, counts, flags.variant),
    ...notFound,
  ]);
}

export function addPaperMode(program: Command): void {
  withRunFlags(program.command("paper").description("rerun a paper's table, and print ours beside theirs"))
    .argument("<id>", "the method whose table it is")
    .option("-n, --names <list>", "such as HS71,BT*")
    .option("--max-size <count>", "of the table's n", whole)
    .option("--variant <prefix>", "compare with the columns that start so, such as nonmonotone or s_rule")
    .option("--column-option <column=key>", "set an option from a column of the table; repeatable", collect)
    .option("--statistic <column=name>", "compare a column with one of the method's statistics; repeatable", collect)
    .option("-b, --brief", "leave out the table")
    .action(rerunPaper);
}
