import type { Series } from "../../performance-profile.js";
import type { Pair, RunView } from "../views.js";
import { html } from "./dom.js";
import { LineChart } from "./line-chart.js";
import { isDrawable, linearScale, logarithmicScale, magnifyingScale } from "./scale.js";

const TITLES = { objective: "Objective", violation: "Violation", stationarity: "Stationarity" };
/** Rounding leaves nothing to see below this. */
const FLOOR = 1e-16;

/** Each run's objective, violation and stationarity against the iteration. */
export class ConvergencePlots {
  private readonly charts = (Object.keys(TITLES) as (keyof typeof TITLES)[]).map((measure) => ({
    measure,
    chart: new LineChart({ title: TITLES[measure], xLabel: "iteration", height: 150, isCount: true }),
  }));
  readonly element = html("div", { class: "row convergence" }, ...this.charts.map(({ chart }) => chart.element));

  show(runs: readonly RunView[], selected: number, marker: number | undefined): void {
    const x = linearScale([0, 1, ...runs.map(({ frames }) => frames.at(-1)?.iteration ?? 0)]);
    const drawn = this.charts.map(({ measure, chart }) => {
      const curves = runs.map(
        ({ label, frames }): Series => ({
          name: label,
          points: frames.map((frame): Pair => [frame.iteration, frame[measure]]),
        }),
      );
      const values = curves.flatMap(({ points }) => points.map(([, value]) => value)).filter(isDrawable);
      chart.element.hidden = values.every((value) => value === 0);
      const last = curves[selected]?.points.findLast(([, value]) => isDrawable(value))?.[1] ?? values[0];
      const y = measure === "objective" ? magnifyingScale(values, last, [0.04, 0.04]) : logarithmicScale(values, FLOOR);
      return { chart, lines: { curves, x, y, selected, marker } };
    });
    // Only now are the widths settled.
    for (const { chart, lines } of drawn) chart.show(lines);
  }
}
