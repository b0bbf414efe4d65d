import type { Verdict } from "../problem/check/final-check.js";
import type { Tolerances } from "../problem/check/stopping-test.js";
import { isSuccess } from "../problem/result.js";
import { isBetterVerdict } from "../solver/ranking.js";
import type { BatchRecord, Failure } from "./types.js";

type Answer = Exclude<BatchRecord, Failure>;

/** The jobs of one model with one method: all of its starts. */
export interface Group {
  readonly best: BatchRecord;
  readonly records: readonly BatchRecord[];
}

export const isAnswer = (record: BatchRecord): record is Answer => record.status !== "error";

export const senseOf = (answer: Answer): number => (answer.maximize ? -1 : 1);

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
