import type { RunRecord } from "./record.js";

export const VIOLATION_LIMIT = 1e-6;
const COUNT_SHIFT = 10;
export const OBJECTIVE_MARGIN = 1e-4;

/** `optimal`, and confirmed by the benchmark's own evaluation. */
export function isSolved({ status, violation, objective, objection }: RunRecord): boolean {
  return status === "optimal" && violation <= VIOLATION_LIMIT && Number.isFinite(objective) && !objection;
}

/** Why a run counts as a failure, if it does. */
export function failureOf(record: RunRecord): string | undefined {
  if (record.status === "optimal" && !isSolved(record)) return "FALSE OPTIMAL";
  return (record.expected ?? ["optimal"]).includes(record.status) ? undefined : record.status;
}

export function shiftedMean(values: readonly number[], shift = COUNT_SHIFT): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value + shift), 0) / values.length) - shift;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** How many times more `ours` is than `theirs`, in the terms of the shifted mean. */
export function shiftedRatio(ours: number, theirs: number): number {
  return (ours + COUNT_SHIFT) / (theirs + COUNT_SHIFT);
}

export function compareObjective({ objective, maximize }: RunRecord, reference: number): "better" | "worse" | "same" {
  const excess = (maximize ? -1 : 1) * (objective - reference);
  if (!(Math.abs(excess) > OBJECTIVE_MARGIN * Math.max(1, Math.abs(reference)))) return "same";
  return excess > 0 ? "worse" : "better";
}

export function evaluationsOf(record: RunRecord): number {
  return record.evaluations?.objective ?? Number.NaN;
}
