import type { Verdict } from "../problem/check/final-check.js";
import type { Tolerances } from "../problem/check/stopping-test.js";
import { isSuccess } from "../problem/result.js";
import { formatNumber, formatTable } from "../report/table.js";
import { distinctMinima } from "../solver/multistart.js";
import { isBetterVerdict } from "../solver/ranking.js";
import type { BatchRecord, Failure } from "./types.js";

type Answer = Exclude<BatchRecord, Failure>;

/** The jobs of one model with one method: all of its starts. */
export interface Group {
  readonly best: BatchRecord;
  readonly records: readonly BatchRecord[];
}

const isAnswer = (record: BatchRecord): record is Answer => record.status !== "error";
const senseOf = (answer: Answer): number => (answer.maximize ? -1 : 1);

export function isSolved(record: BatchRecord): record is Answer {
  return isAnswer(record) && isSuccess(record.status);
}

/** Such as "N=100 ROOF=5". */
export function describeParameters({ parameters = {} }: BatchRecord): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
}

/** `records` are at their positions in the plan, with gaps if the batch was stopped. Ties go to the earlier start. */
export function groupStarts(
  records: readonly (BatchRecord | undefined)[],
  settings: Tolerances & { readonly starts: number },
): Group[] {
  const verdictOf = (answer: Answer): Verdict =>
    ({
      status: answer.status,
      violation: answer.violation,
      point: { objective: senseOf(answer) * answer.objective },
    }) as Verdict;
  const isBetter = (next: BatchRecord, best: BatchRecord): boolean =>
    isAnswer(next) && (!isAnswer(best) || isBetterVerdict(verdictOf(next), verdictOf(best), settings));
  const groups: Group[] = [];
  for (let first = 0; first < records.length; first += settings.starts) {
    const own = records.slice(first, first + settings.starts).filter((record) => record !== undefined);
    if (own.length === 0) continue;
    groups.push({ records: own, best: own.reduce((best, next) => (isBetter(next, best) ? next : best)) });
  }
  return groups;
}

function total(records: readonly BatchRecord[], field: "iterations" | "seconds"): number {
  return records.reduce((sum, record) => sum + (isAnswer(record) ? record[field] : 0), 0);
}

/** A row for each group, with the best of its starts. */
export function summaryTable(groups: readonly Group[]): string[] {
  const hasStarts = groups.some(({ best }) => best.start !== undefined);
  const heading = ["File", "method", "status", "objective", "violation", "iterations", "seconds"];
  if (hasStarts) heading.push("best start", "solved", "optima");
  const rows = groups.map(({ best, records }) => {
    const name = `${best.file} ${describeParameters(best)}`.trimEnd();
    if (!isAnswer(best)) return [name, best.requested ?? "", `error (${best.cause})`];
    const row = [
      name,
      best.requested ?? best.method,
      best.status,
      formatNumber(best.objective),
      formatNumber(best.violation, 2),
      String(total(records, "iterations")),
      total(records, "seconds").toFixed(3),
    ];
    if (!hasStarts) return row;
    const solved = records.filter(isSolved);
    const optima = distinctMinima(solved, senseOf(best));
    return [...row, String(best.start), `${solved.length}/${records.length}`, String(optima.length)];
  });
  return formatTable([heading, ...rows], "lll");
}
