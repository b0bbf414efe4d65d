// The script of a report. It draws the data that the page holds.
import { type ProblemView, type ReportView, type RunView, reviveNumbers } from "../views.js";
import { Dashboard } from "./dashboard.js";
import { card, html, swatch } from "./dom.js";
import { LineChart } from "./line-chart.js";
import { linearScale, logarithmicScale } from "./scale.js";
import { cells, FIGURE_HEADINGS, figures, table } from "./tables.js";

const PAGE_LENGTH = 500;

/** The run that solved the problem with the fewest evaluations, or else the first. */
function leader({ runs }: ProblemView): RunView {
  const cost = ({ ending }: RunView): number => (ending?.status === "optimal" ? (ending.evaluations ?? 0) : Infinity);
  return runs.reduce((best, run) => (cost(run) < cost(best) ? run : best));
}

function tally(problems: readonly ProblemView[]): string {
  const counts = new Map<string | undefined, number>();
  for (const { ending } of problems.map(leader)) counts.set(ending?.status, (counts.get(ending?.status) ?? 0) + 1);
  return [...counts].map(([status, count]) => `${count} ${status}`).join(", ");
}

function overview(problems: readonly ProblemView[], onChoose: (problem: ProblemView) => void): HTMLElement {
  const body = html("tbody");
  const more = html("button", { type: "button" }, "Show more");
  const addPage = (): void => {
    for (const problem of problems.slice(body.rows.length, body.rows.length + PAGE_LENGTH)) {
      const run = leader(problem);
      const link = html("button", { type: "button", class: "link" }, problem.title);
      link.addEventListener("click", () => onChoose(problem));
      body.append(html("tr", {}, ...cells([link, run.label, ...figures(run)], "lll")));
    }
    more.hidden = body.rows.length === problems.length;
  };
  more.addEventListener("click", addPage);
  addPage();
  const title = html("span", {}, "Problems", html("span", { class: "readout" }, tally(problems)));
  const method = problems.some(({ runs }) => runs.length > 1) ? "fewest evaluations" : "method";
  return card("overview", title, table("Problems", ["problem", method, ...FIGURE_HEADINGS], "lll", body), more);
}

function profilePanel(profiles: ReportView["profiles"]): HTMLElement {
  const charts = profiles.map(({ measure, curves }) => {
    const chart = new LineChart({
      title: `Performance profile by ${measure}`,
      xLabel: `share of problems solved within this multiple of the fewest ${measure}`,
      height: 260,
      isStepped: true,
    });
    const x = logarithmicScale(
      curves.flatMap(({ points }) => points.map(([ratio]) => ratio)),
      1,
    );
    const draw = (): void => chart.show({ curves, x, y: linearScale([0, 1]), selected: -1 });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
    draw();
    return chart.element;
  });
  const key = profiles[0].curves.map(({ name }, index) => html("li", {}, swatch(index), name));
  return html(
    "div",
    { class: "profiles" },
    html("div", { class: "row" }, ...charts),
    html("ul", { class: "legend" }, ...key),
  );
}

const { title, problems, profiles }: ReportView = JSON.parse(
  document.getElementById("report")?.textContent ?? "",
  reviveNumbers,
);
const dashboard = new Dashboard();
const subtitle = html("h2", { class: "subtitle", tabindex: -1, hidden: problems.length < 2 }, problems[0]?.title);
const choose = (problem: ProblemView): void => {
  subtitle.textContent = problem.title;
  dashboard.show(problem);
  subtitle.focus();
};
document.body.append(
  html(
    "main",
    { class: "report" },
    html("header", {}, html("p", {}, "Tamis report"), html("h1", {}, title)),
    profiles.length > 0 && profilePanel(profiles),
    problems.length > 1 && overview(problems, choose),
    subtitle,
    dashboard.element,
  ),
);
if (problems.length > 0) dashboard.show(problems[0]);
