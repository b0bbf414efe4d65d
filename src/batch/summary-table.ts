import { formatNumber, formatTable } from "../report/table.js";
import { distinctMinima } from "../solver/multistart.js";
import { describeParameters, type Group, isAnswer, isSolved, senseOf } from "./groups.js";
import type { BatchRecord } from "./types.js";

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
