import { formatNumber, formatTable } from "../src/report/table.js";
import type { RunRecord } from "./record.js";
import { compareObjective, evaluationsOf, failureOf, isSolved, shiftedMean, shiftedRatio } from "./score.js";

const LISTED = 12;

const namesOf = (records: readonly RunRecord[]): string => records.map((record) => record.name).join(" ");
const totalSeconds = (records: readonly RunRecord[]): number =>
  records.reduce((sum, record) => sum + (record.cpuSeconds ?? 0), 0);

export function describeMeans(ours: readonly number[], theirs: readonly number[], other: string): string {
  const [mine, others] = [shiftedMean(ours), shiftedMean(theirs)];
  return `${mine.toFixed(2)} against ${other} ${others.toFixed(2)} = ${(mine / others).toFixed(3)}× on ${ours.length}`;
}

/** The records whose count exceeds the other side's by most, as "NAME ours/theirs". */
function largestExcesses(records: readonly RunRecord[], counts: (record: RunRecord) => [number, number]): string {
  const ratio = (record: RunRecord): number => shiftedRatio(...counts(record));
  return records
    .filter((record) => ratio(record) > 1)
    .sort((a, b) => ratio(b) - ratio(a))
    .slice(0, LISTED)
    .map((record) => `${record.name} ${counts(record).join("/")}`)
    .join(", ");
}

function againstIpopt(records: readonly RunRecord[]): string[] {
  const both = records.filter((record) => isSolved(record) && record.reference?.solved);
  if (both.length === 0) return [];
  const theirs = (record: RunRecord): number => record.reference?.evaluations ?? Number.NaN;
  const [better, worse] = ["better", "worse"].map((verdict) =>
    both.filter((record) => compareObjective(record, record.reference?.objective ?? Number.NaN) === verdict),
  );
  const wasters = largestExcesses(both, (record) => [evaluationsOf(record), theirs(record)]);
  return [
    `Mean evaluations ${describeMeans(both.map(evaluationsOf), both.map(theirs), "Ipopt's")} that both solve`,
    `Objective better on ${better.length}, worse on ${worse.length}${worse.length > 0 ? `: ${namesOf(worse)}` : ""}`,
    ...(wasters ? [`Most evaluations, ours/Ipopt's: ${wasters}`] : []),
  ];
}

function failuresByCause(records: readonly RunRecord[]): string[] {
  const groups = new Map<string, string[]>();
  for (const record of records) {
    const failure = failureOf(record);
    if (!failure) continue;
    const isExplained = failure === "crash" || failure === "bad-input";
    const detail = record.objection || (isExplained ? record.message.slice(0, 200) : "");
    const cause = detail ? `${failure} [${detail}]` : failure;
    groups.set(cause, [...(groups.get(cause) ?? []), record.name + (record.reference?.solved === false ? "*" : "")]);
  }
  if (groups.size === 0) return [];
  const lines = [...groups].map(([cause, names]) => `  ${cause} ${names.length}: ${names.join(" ")}`);
  return ["Failures (* Ipopt fails too)", ...lines.sort()];
}

/** The score of a run. Problems that the method refuses are counted apart. */
export function summarize(all: readonly RunRecord[]): string[] {
  const records = all.filter((record) => record.status !== "refused");
  const count = (predicate: (record: RunRecord) => unknown): number => records.filter(predicate).length;
  const headline = [`Solved ${count(isSolved)} of ${records.length}`];
  if (count((record) => record.reference)) headline.push(`Ipopt ${count((record) => record.reference?.solved)}`);
  if (count((record) => record.expected)) headline.push(`${count((record) => !failureOf(record))} end as expected`);
  if (all.length > records.length) headline.push(`${all.length - records.length} more refused`);
  if (count((record) => record.objection !== undefined)) {
    headline.push(`${count((record) => record.objection === "")} confirmed by ipopt-nl --check`);
  }
  const slowest = records.filter((record) => (record.cpuSeconds ?? 0) >= 0.5);
  slowest.sort((a, b) => totalSeconds([b]) - totalSeconds([a]));
  const times = slowest.slice(0, LISTED).map((record) => `${record.name} ${record.cpuSeconds?.toFixed(1)}`);
  return [
    headline.join("; "),
    ...againstIpopt(records),
    `CPU seconds ${totalSeconds(records).toFixed(1)}${times.length > 0 ? `: ${times.join(", ")}` : ""}`,
    ...failuresByCause(records),
  ];
}

/** What changed since an earlier run, on the problems that both ran. */
export function compareRuns(records: readonly RunRecord[], earlierRecords: readonly RunRecord[]): string[] {
  const byName = new Map(earlierRecords.map((record) => [record.name, record]));
  const earlier = (record: RunRecord): RunRecord => byName.get(record.name) as RunRecord;
  const common = records.filter((record) => byName.has(record.name));
  const gained = common.filter((record) => !failureOf(record) && failureOf(earlier(record)));
  const lost = common.filter((record) => failureOf(record) && !failureOf(earlier(record)));
  const lines = [
    `Since the earlier run: gained ${gained.length} [${namesOf(gained)}], lost ${lost.length} [${namesOf(lost)}]`,
  ];
  const both = common.filter((record) => isSolved(record) && isSolved(earlier(record)));
  if (both.length === 0) return lines;
  const before = both.map(earlier);
  const dearer = largestExcesses(both, (record) => [evaluationsOf(record), evaluationsOf(earlier(record))]);
  return [
    ...lines,
    `  evaluations ${describeMeans(both.map(evaluationsOf), before.map(evaluationsOf), "the earlier")}; ` +
      `CPU seconds ${totalSeconds(both).toFixed(1)} against ${totalSeconds(before).toFixed(1)}`,
    ...(dearer ? [`  dearer, now/before: ${dearer}`] : []),
  ];
}

/** A line per problem. */
export function listRecords(records: readonly RunRecord[]): string[] {
  const heading = "problem,status,n,m,objective,Ipopt's,violation,iter,evals,Ipopt's,cpu,attempts".split(",");
  const rows = records.map((record) => [
    record.name,
    record.status,
    ...[record.n, record.m, record.objective, record.reference?.objective].map((value) => formatNumber(value)),
    formatNumber(record.violation, 2),
    ...[record.iterations, evaluationsOf(record), record.reference?.evaluations].map((value) => formatNumber(value)),
    record.cpuSeconds?.toFixed(3) ?? "-",
    record.attempts?.join(" ") ?? record.message,
  ]);
  return formatTable([heading, ...rows], "llrrrrrrrrrl");
}
