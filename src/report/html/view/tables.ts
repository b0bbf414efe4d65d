import type { Section } from "../../section.js";
import { formatNumber } from "../../table.js";
import type { Ending, RunView } from "../views.js";
import { type Child, html } from "./dom.js";

export const FIGURE_HEADINGS = ["status", "objective", "violation", "iterations", "evaluations", "time"];

/** A table that scrolls within its card when it is long or wide, by keyboard too. */
export function table(
  name: string,
  heading: readonly string[] | undefined,
  alignment: string,
  body: Element,
): HTMLElement {
  const cells = heading?.map((words, k) => html("th", { scope: "col", class: alignment[k] === "l" && "text" }, words));
  const contents = html("table", {}, cells && html("thead", {}, html("tr", {}, ...cells)), body);
  return html("div", { class: "scroller", role: "region", "aria-label": name, tabindex: 0 }, contents);
}

export function cells(contents: readonly Child[], alignment: string): HTMLElement[] {
  return contents.map((content, k) => html("td", { class: alignment[k] === "l" && "text" }, content));
}

export function sectionTable({ heading, rows, alignment, omitted }: Section): HTMLElement {
  const body = html("tbody", {}, ...rows.map((row) => html("tr", {}, ...cells(row, alignment))));
  return html(
    "div",
    { class: heading ? "listing" : "listing verdict" },
    table(heading?.[0] ?? "Verdict", heading, alignment, body),
    Boolean(omitted) && html("p", { class: "idea" }, `… and ${omitted} more.`),
  );
}

function badge(status: Ending["status"] | "running" | "waiting"): HTMLElement {
  const moods: Partial<Record<typeof status, string>> = {
    optimal: "good",
    acceptable: "good",
    running: "busy",
    waiting: "idle",
    aborted: "idle",
    refused: "idle",
  };
  return html("span", { class: `badge ${moods[status] ?? "bad"}` }, status);
}

/** What goes under `FIGURE_HEADINGS`. A run that has no result shows its latest iteration. */
export function figures({ ending, frames }: RunView): Child[] {
  const latest = frames.at(-1);
  const { objective = latest?.objective, violation = latest?.violation, iterations = latest?.iteration } = ending ?? {};
  const seconds = ending?.seconds;
  return [
    badge(ending?.status ?? (latest ? "running" : "waiting")),
    formatNumber(objective),
    formatNumber(violation, 2),
    formatNumber(iterations),
    formatNumber(ending?.evaluations),
    seconds === undefined
      ? "-"
      : seconds < 1
        ? `${formatNumber(1000 * seconds, 2)} ms`
        : `${formatNumber(seconds, 3)} s`,
  ];
}
