import type { FitView } from "../views.js";
import { card, html, seriesLook, svg } from "./dom.js";
import { Plane } from "./plane.js";
import { linearScale } from "./scale.js";

/** The data with the fitted curve, and the residuals. */
export class FitPlot {
  private readonly curve = svg("svg", { class: "picture", role: "img", "aria-label": "The data and the fitted curve" });
  private readonly residuals = svg("svg", { class: "picture", role: "img", "aria-label": "The residuals" });
  private readonly count = html("span", { class: "readout" });
  readonly element = html(
    "div",
    { class: "row fit" },
    card("fit-curve", html("span", {}, "Data and fit", this.count), this.curve),
    card("fit-residuals", "Residuals", this.residuals),
  );

  show({ xLabel, yLabel, data, curve, residuals, rowCount }: FitView, index: number): void {
    this.element.setAttribute("style", seriesLook(index).style);
    this.count.textContent = `${data.length < rowCount ? `${data.length} of ` : ""}${rowCount} rows`;
    const x = {
      scale: linearScale(
        data.map(([value]) => value),
        0.04,
      ),
      label: xLabel,
    };
    const dots = data.length > 300 ? "data dense" : "data";

    const heights = [...data.map(([, value]) => value), ...data.map(([, value], k) => value - residuals[k][1])];
    const upper = new Plane(this.curve, x, { scale: linearScale(heights, 0.08), label: yLabel });
    upper.draw(upper.dots(data, dots), upper.line(curve, "fitted"));

    const sizes = residuals.flatMap(([, value]) => [value, -value]);
    const lower = new Plane(this.residuals, x, { scale: linearScale(sizes, 0.1), label: "observed − fitted" });
    const [, zero] = lower.place([0, 0]);
    const stems = residuals
      .filter((point) => point.every(Number.isFinite))
      .map((point) => `M${lower.place(point)}V${zero}`);
    lower.draw(
      data.length <= 300 && svg("path", { class: "stems", d: stems.join("") }),
      svg("path", { class: "fitted", d: `M0,${zero}H${lower.width}` }),
      lower.dots(residuals, dots),
    );
  }
}
