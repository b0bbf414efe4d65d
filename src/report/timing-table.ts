import { formatTable } from "./table.js";

/** A table of the seconds in each phase, with their shares of the total. */
export function formatTiming(split: Readonly<Record<string, number>>): string {
  const total = Object.values(split).reduce((sum, seconds) => sum + seconds, 0);
  const rows = Object.entries({ ...split, total }).map(([phase, seconds]) => [
    phase,
    seconds.toFixed(3),
    `${Math.round((100 * seconds) / total)}%`,
  ]);
  return formatTable([["phase", "seconds", "share"], ...rows]).join("\n");
}
