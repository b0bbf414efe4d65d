import uPlot from "uplot";
import type { Series } from "../../performance-profile.js";
import { formatNumber } from "../../table.js";
import { card, html, seriesLook, watchWidth } from "./dom.js";
import { isDrawable, type Scale, tickLabel } from "./scale.js";

export interface Lines {
  readonly curves: readonly Series[];
  readonly x: Scale;
  readonly y: Scale;
  /** The curve that is drawn bolder, and whose values the pointer reads. */
  readonly selected: number;
  /** Where to draw an upright rule. */
  readonly marker?: number;
}

export interface LineChartOptions {
  readonly title: string;
  readonly xLabel: string;
  /** In pixels, unless a style sets --chart-height. */
  readonly height: number;
  readonly isStepped?: boolean;
  /** Only whole numbers are ticks of the x axis. */
  readonly isCount?: boolean;
}

const FONT = "11px system-ui, sans-serif";
const UNIT_RANGE: uPlot.Scale = { time: false, auto: false, range: [-0.02, 1.02] };

/** Curves on a uPlot canvas. It is handed shares of each axis, so that our scales serve it and the SVG pictures. */
export class LineChart {
  readonly element: HTMLElement;
  private readonly holder = html("div", { class: "chart", role: "img" });
  private readonly readout = html("span", { class: "readout" });
  private plot?: uPlot;
  private lines?: Lines;
  /** What the plot was made for. uPlot fixes these when it is made. */
  private layout = "";

  constructor(private readonly options: LineChartOptions) {
    this.holder.style.height = `var(--chart-height, ${options.height}px)`;
    this.holder.ariaLabel = `${options.title} against ${options.xLabel}`;
    this.element = card("line-chart", html("span", {}, options.title, this.readout), this.holder);
    watchWidth(this.holder, () => this.lines && this.show(this.lines));
  }

  show(lines: Lines): void {
    this.lines = lines;
    const { clientWidth: width, clientHeight: height } = this.holder;
    if (width === 0) return;
    const tables = lines.curves.map(({ points }) => new Map(points.filter((point) => point.every(isDrawable))));
    const xs = [...new Set(tables.flatMap((table) => [...table.keys()]))].sort((a, b) => a - b);
    const heights = tables.map((table) =>
      xs.map((x) => (table.has(x) ? lines.y.shareOf(table.get(x) as number) : null)),
    );
    const data: uPlot.AlignedData = [xs.map(lines.x.shareOf), ...heights];
    const layout = [width, height, tables.length, lines.selected, this.resolve("var(--muted)")].join();
    if (this.plot && layout === this.layout) {
      this.plot.setData(data);
      this.plot.redraw(true, true);
      return;
    }
    this.plot?.destroy();
    this.layout = layout;
    this.plot = new uPlot(this.settings(lines, width, height), data, this.holder);
  }

  /** A canvas cannot read the style sheet's variables. */
  private resolve(colour: string): string {
    this.holder.style.color = colour;
    return getComputedStyle(this.holder).color;
  }

  private settings({ curves, selected }: Lines, width: number, height: number): uPlot.Options {
    const { xLabel, isStepped, isCount } = this.options;
    const [muted, grid] = [this.resolve("var(--muted)"), this.resolve("var(--grid)")];
    const axis = (name: "x" | "y", count: number): uPlot.Axis => {
      const scale = (): Scale => (this.lines as Lines)[name];
      const ticks = (): number[] =>
        scale()
          .ticks(Math.max(2, Math.round(count)))
          .filter((tick) => name === "y" || !isCount || Number.isInteger(tick));
      return {
        font: FONT,
        stroke: muted,
        grid: { stroke: grid, width: 1 },
        ticks: { show: false },
        gap: 3,
        splits: () => ticks().map(scale().shareOf),
        values: () => ticks().map(tickLabel),
        size: () => (name === "x" ? 18 : 10 + 6.6 * Math.max(3, ...ticks().map((tick) => tickLabel(tick).length))),
      };
    };
    const series = curves.map((_, index): uPlot.Series => {
      const { colour, dash } = seriesLook(index);
      return {
        stroke: this.resolve(colour),
        dash,
        width: index === selected ? 2.5 : 1.4,
        spanGaps: true,
        points: { show: false },
        ...(isStepped && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
      };
    });
    return {
      width,
      height,
      padding: [6, 10, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      scales: { x: UNIT_RANGE, y: UNIT_RANGE },
      axes: [{ ...axis("x", width / 70), label: xLabel, labelFont: FONT, labelSize: 16 }, axis("y", height / 40)],
      series: [{}, ...series],
      hooks: { drawAxes: [(plot) => this.drawMarker(plot, muted)], setCursor: [(plot) => this.read(plot)] },
    };
  }

  private drawMarker(plot: uPlot, colour: string): void {
    const { x, marker } = this.lines as Lines;
    if (marker === undefined) return;
    plot.ctx.save();
    plot.ctx.fillStyle = colour;
    plot.ctx.fillRect(plot.valToPos(x.shareOf(marker), "x", true), plot.bbox.top, uPlot.pxRatio, plot.bbox.height);
    plot.ctx.restore();
  }

  private read({ cursor: { idx: index }, data }: uPlot): void {
    const { x, curves, selected } = this.lines as Lines;
    const at = typeof index === "number" ? data[0][index] : Number.NaN;
    const point = curves[selected]?.points.findLast((candidate) => x.shareOf(candidate[0]) === at);
    this.readout.textContent = point ? `${formatNumber(point[1], 5)} at ${formatNumber(point[0], 5)}` : "";
  }
}
