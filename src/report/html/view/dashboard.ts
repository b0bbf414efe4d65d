import type { Ending, Pair, ProblemView } from "../views.js";
import { ContourPlot } from "./contour-plot.js";
import { ConvergencePlots } from "./convergence-plots.js";
import { card, html, replaceChildren, watchWidth } from "./dom.js";
import { FilterPlot } from "./filter-plot.js";
import { tellingIteration } from "./filter-scene.js";
import { FitPlot } from "./fit-plot.js";
import { RunTable } from "./run-table.js";
import { sectionTable } from "./tables.js";
import { Timeline } from "./timeline.js";

/** Every plot and table about one problem. The playground and the reports both show this. */
export class Dashboard {
  private readonly runTable = new RunTable((index) => {
    this.selected = index;
    this.chosen = this.problem.runs[index].label;
    this.refresh();
  });
  private readonly timeline = new Timeline(() => this.refresh());
  private readonly contours: ContourPlot;
  private readonly filter = new FilterPlot();
  private readonly fit = new FitPlot();
  private readonly convergence = new ConvergencePlots();
  private readonly solutionTitle = html("span");
  private readonly tables = html("div", { class: "listings" });
  private readonly solution = card("solution", this.solutionTitle, this.tables);
  readonly element: HTMLElement;
  private problem: ProblemView = { title: "", runs: [] };
  private selected = 0;
  /** The method that the user last chose. */
  private chosen?: string;
  private tabulated?: Ending;
  private isDrawPending = false;

  constructor(onStart?: (start: Pair) => void) {
    this.contours = new ContourPlot(onStart);
    this.element = html(
      "div",
      { class: "dashboard", hidden: true },
      this.runTable.element,
      this.fit.element,
      html("div", { class: "row pictures" }, this.contours.element, this.filter.element),
      this.timeline.element,
      this.convergence.element,
      this.solution,
    );
    watchWidth(this.element, () => this.refresh());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.refresh());
  }

  /** Keeps to the method that was chosen before, if it runs on this problem too. */
  show(problem: ProblemView): void {
    if (problem !== this.problem) this.replace(problem);
    this.refresh();
  }

  /** The next problem opens with its first method chosen. */
  forgetChoice(): void {
    this.chosen = undefined;
  }

  /** Moves the slider to where the chosen method's filter or funnel is best seen at work. */
  showTellingIteration(): void {
    const iteration = tellingIteration(this.problem.runs[this.selected].frames);
    if (iteration === undefined) return;
    this.timeline.chosen = iteration;
    this.refresh();
  }

  private replace(problem: ProblemView): void {
    this.selected = Math.max(
      0,
      problem.runs.findIndex(({ label }) => label === this.chosen),
    );
    this.problem = problem;
    this.timeline.reset();
  }

  /** Draws again in the next frame, after the problem's view has grown or the colours have changed. */
  refresh(): void {
    this.element.ariaBusy = "true";
    if (this.isDrawPending) return;
    this.isDrawPending = true;
    requestAnimationFrame(() => {
      this.isDrawPending = false;
      this.draw();
      this.element.ariaBusy = "false";
    });
  }

  private draw(): void {
    const { selected, timeline } = this;
    const { runs, landscape } = this.problem;
    const run = runs[selected];
    this.element.hidden = !run;
    if (!run) return;
    const last = runs.reduce((most, { frames }) => Math.max(most, frames.at(-1)?.iteration ?? 0), 0);
    const rejections = run.frames.filter(({ trials }) => trials.some(({ rejection }) => rejection));
    timeline.show(
      last,
      rejections.map((frame) => frame.iteration),
    );
    const { iteration } = timeline;
    const fit = run.ending?.fit ?? run.fit;
    const hasFilter = run.frames.some(
      ({ violation, trials }) => violation > 0 || trials.some((trial) => trial.violation > 0),
    );

    // Each picture measures itself, so all are shown or hidden before any is drawn.
    this.contours.element.hidden = !landscape;
    this.filter.element.hidden = !hasFilter;
    this.fit.element.hidden = !fit;
    // With no filter to show, the convergence plots take its place beside the contours.
    const predecessor = landscape && !hasFilter ? this.filter.element : timeline.element;
    if (predecessor.nextSibling !== this.convergence.element) predecessor.after(this.convergence.element);
    timeline.element.hidden = last === 0 || !(landscape || hasFilter);
    this.runTable.show(runs, selected);
    this.tabulate(run.label, run.ending);
    if (landscape) this.contours.show({ landscape, runs, selected, iteration });
    if (hasFilter) this.filter.show(run, selected, iteration);
    if (fit) this.fit.show(fit, selected);
    this.convergence.show(runs, selected, timeline.chosen);
  }

  private tabulate(label: string, ending: Ending | undefined): void {
    this.solution.hidden = !ending;
    if (!ending || ending === this.tabulated) return;
    this.tabulated = ending;
    const { sections, message } = ending;
    replaceChildren(
      this.solutionTitle,
      sections ? "Solution" : "No solution",
      html("span", { class: "readout" }, label),
    );
    replaceChildren(this.tables, ...(sections?.map(sectionTable) ?? [html("p", { class: "message" }, message)]));
  }
}
