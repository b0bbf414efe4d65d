import type { ProblemData } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { Progress } from "../solver/progress.js";
import { type Chart, drawChart, escapeMarkup } from "./chart.js";
import { describeProblem, resultSections, type Section } from "./summary.js";

/** What a report keeps of each iteration. */
export type HistoryEntry = Pick<Progress, "iteration" | "objective" | "violation" | "stationarity">;

const MOST_ROWS = 1000;
const STYLE =
  "body{font:15px sans-serif;max-width:50rem;margin:2rem auto;padding:0 1rem}h1{font-size:1.3rem}" +
  "table{border-collapse:collapse;margin:1.5rem 0}td,th{padding:.2rem .7rem;border-bottom:1px solid #ddd;" +
  "text-align:right}.l{text-align:left}";

function table({ heading, rows, alignment, omitted }: Section): string {
  const line = (cells: readonly string[], tag: string): string => {
    const opening = (column: number): string => (alignment[column] === "l" ? `<${tag} class="l">` : `<${tag}>`);
    return `<tr>${cells.map((cell, column) => `${opening(column)}${escapeMarkup(cell)}</${tag}>`).join("")}</tr>\n`;
  };
  const body = (heading ? line(heading, "th") : "") + rows.map((row) => line(row, "td")).join("");
  return `<table>\n${body}</table>${omitted ? `<p>… and ${omitted} more.</p>` : ""}`;
}

/** A page with no scripts and no links to other files. */
export function htmlPage(title: string, parts: readonly (Section | Chart)[]): string {
  return [
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<title>${escapeMarkup(title)}</title><style>${STYLE}</style></head><body><h1>${escapeMarkup(title)}</h1>`,
    ...parts.map((part) => ("series" in part ? drawChart(part) : table(part))),
    "</body></html>\n",
  ].join("\n");
}

export function solveReport(problem: ProblemData, result: Result, history: readonly HistoryEntry[]): string {
  const chart = (title: string, names: readonly (keyof HistoryEntry)[], isLogarithmic: boolean): Chart => ({
    title,
    x: { label: "iteration" },
    y: { label: names.join(" and "), isLogarithmic },
    series: names.map((name) => ({ name, points: history.map((entry) => [entry.iteration, entry[name]]) })),
  });
  const sections = resultSections(problem, result, MOST_ROWS);
  return htmlPage(describeProblem(problem), [
    ...sections.slice(-1),
    chart("Objective", ["objective"], false),
    chart("Convergence", ["violation", "stationarity"], true),
    ...sections.slice(0, -1),
  ]);
}
